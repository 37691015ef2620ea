import { cleanUp } from '../support/cleanup';
import { startGateway, type TestGateway } from '../support/gateway';
import { donor, exampleJson, lab, PAIR, patient, payer, sampleRequest, typingRequest } from '../support/messages';
import type { ScriptedPartner } from '../support/partner';
import { until } from '../support/until';
import { startWmda } from '../support/wmda';

const SAMPLE_REQUEST = exampleJson('sample-request.from-match-connect.json').originalMessage;
const THEIRS = { P_ID: 'XBP77', D_ID: 'XA815', D_GRID: '9991000000000081535' };

let hub: TestGateway['hub'];
let api: TestGateway['api'];
let partner: ScriptedPartner;

beforeAll(async () => {
  const wmda = await startWmda();
  partner = wmda.partner;
  ({ hub, api } = await startGateway({ wmda, env: { BRIDGE_WAIT_MS: '1000' } }));
  hub.send(payer(), patient());
  await api.settled();
});
afterAll(cleanUp);

/** Sends a request and waits for its `acknowledge`. */
async function ask(path: string, request: object): Promise<string> {
  const id = await partner.send(path, { ...SAMPLE_REQUEST, request });
  expect(await partner.responseTo(id)).toMatchObject({ responseType: 'acknowledge' });
  return id;
}

const askForSample = (requestId: string) => ask('sampleRequestRequest', { ...SAMPLE_REQUEST.request, requestId });
const reply = (type: string, MSG_CODE: string, ids = {}) =>
  hub.send({ type, MSG_CODE, ...ids, ORG_DEN: 'XA', REMARK: 'Odd' });
const entry = (state: string, code: string) =>
  until(`a ${state} entry with ${code}`, async () => (await api.messages(state)).find((one) => one.code === code));

test('a denied PAT_UPD is written again, and a denied text denies the generic request that it was', async () => {
  const patient = { ...SAMPLE_REQUEST.patient, dateOfBirth: '1984-03-01' };
  for (const denied of ['PAT_UPD', 'TXT_MSG']) {
    const request = { requestId: denied, reason: 'Work-up' };
    const id = await partner.send('genericRequestRequest', { ...SAMPLE_REQUEST, request, patient });
    await partner.responseTo(id);
    await hub.next('PAT_UPD', { P_BIRTH_DATE: '19840301' });
    reply('MSG_DEN', denied, { P_ID: 'XBP77' });
    expect(await partner.responseTo(id)).toMatchObject({ responseType: 'deny' });
  }
});

test("the hub's WARNING and MSG_DEN find the one message that fits", async () => {
  const [first, second] = [await askForSample('S1'), await askForSample('S2')];
  reply('WARNING', 'SMP_REQ', { REF_CODE: 'S2' });
  expect(await partner.responseTo(second)).toMatchObject({
    responseType: 'warning',
    remark: expect.stringContaining('SMP_REQ: Odd'),
  });
  reply('WARNING', 'SMP_REQ', { ...THEIRS, REF_CODE: 'S1' });
  expect(await partner.responseTo(first)).toMatchObject({ responseType: 'warning' });

  reply('MSG_DEN', 'NEW_ADD');
  expect(await partner.responseTo(first)).toMatchObject({ responseType: 'deny' });
  const third = await askForSample('S3');
  expect(hub.types().slice(-3)).toEqual(['NEW_ADD', 'NEW_ADD', 'SMP_REQ']);
  reply('MSG_DEN', 'SMP_REQ', { REF_CODE: 'S3' });
  expect(await partner.responseTo(third)).toMatchObject({ responseType: 'deny' });
});

test('a cancellation withdraws a waiting request, a deadline refuses another, and STP cancels the rest', async () => {
  hub.send(sampleRequest({ REF_CODE: 'W1' }));
  await until('the request to wait', async () => (await api.messages('waiting')).length > 0);
  hub.send(
    { type: 'REQ_CAN', ...PAIR, REF_CODE: 'W1', REQ_TYPE: 'BLS' },
    sampleRequest({ REF_CODE: 'W2' }),
    typingRequest(),
  );
  await entry('done', 'WITHDRAWN');
  expect(await hub.next('MSG_DEN')).toMatchObject({ REF_CODE: 'W2' });
  const { referenceMessageId } = (await partner.next('extendedTypingRequestRetrieve')).metaInformation;

  hub.send(lab(), { type: 'PAT_STAT', P_ID: PAIR.P_ID, P_NEW_STAT: 'STP', REASON_CHNG: 'PDC' });
  const { message } = (await partner.next('requestCancellationRetrieve')).originalMessage;
  expect(message).toEqual({ referenceMessageId, requestType: 'extendedTypingRequest', reason: 'PDC' });
  expect(await partner.received('sampleRequestRetrieve')).toEqual([]);
});

test('a request that is held for its donor goes on when the hub names the donor', async () => {
  const D_GRID = '9990000000000007727';
  const request = { ...SAMPLE_REQUEST.request, requestId: 'H1' };
  await partner.send('sampleRequestRequest', {
    ...SAMPLE_REQUEST,
    request,
    donor: { donorType: 'adult', donorId: D_GRID },
  });
  await entry('held', 'DONOR_UNKNOWN');
  hub.send(donor({ P_ID: 'XBP77', D_ID: 'XA77', D_GRID, DON_POOL: '9991' }));
  expect(await hub.next('SMP_REQ', { REF_CODE: 'H1' })).toMatchObject({ D_ID: 'XA77', D_GRID });
});
