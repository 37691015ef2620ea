import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { cleanUp } from '../support/cleanup';
import { type Statement, writeFml } from '../support/fml';
import { startGateway, type TestGateway } from '../support/gateway';
import { exampleJson, PAIR, patient, payer, typingRequest } from '../support/messages';
import { runCli } from '../support/program';
import { until } from '../support/until';
import { startWmda, type Wmda } from '../support/wmda';

/** Each case has a patient of its own, with a request that is held because its partner has no mapping yet. */
const CASES = ['SINGLE', 'LATE', 'STOP', 'FAULTY', 'BULK', 'WANTED'];
const XC = { HUB_SND: 'XA', HUB_RCV: 'XC' };
const DONOR = { D_ID: 'XC1', D_GRID: '9993000000000000120' };

let wmda: Wmda;
let gateway: TestGateway;

const send = (...statements: Statement[]) => gateway.api.postFml(writeFml(statements));
const find = async (filters: string) =>
  (await gateway.api.get(`/api/v1/messages?queue=translate&${filters}`)).body.items;
const one = (filters: string): Promise<any> => until(filters, async () => (await find(filters))[0]);
const retry = async (filters: string) => gateway.api.call('POST', `/api/v1/messages/${(await one(filters)).id}/retry`);
const cli = (...words: string[]) => runCli(['messages', ...words], gateway.env);
const names = (name: string) => ({ ...XC, ...DONOR, P_ID: `XA${name}`, REF_CODE: name });
const cancel = (name: string, more = {}) => ({ type: 'REQ_CAN', ...names(name), REQ_TYPE: 'TYP', ...more });
const request = (name: string) => `type=TYP_REQ&refCode=${name}`;
const CANCELLED = { status: 409, body: { code: 'CANCELLED_SINCE' } };

function partnerAsksAndCancels(): void {
  const { originalMessage } = exampleJson('sample-request.from-match-connect.json');
  const { receivingRegistry, patient, donor } = originalMessage;
  const meta = { sendingRegistry: 9993, referenceMessageId: crypto.randomUUID() };
  wmda.inject(9991, 'sampleRequestRetrieve', originalMessage, meta);
  const message = { referenceMessageId: meta.referenceMessageId, requestType: 'sampleRequest', reason: 'PDC' };
  const cancellation = { message, receivingRegistry, patient: { wmdaId: patient.wmdaId }, donor };
  wmda.inject(9991, 'requestCancellationRetrieve', cancellation, { sendingRegistry: 9993 });
}

beforeAll(async () => {
  wmda = await startWmda({ registries: [{ ion: 9991 }, { ion: 9992 }, { ion: 9993 }] });
  gateway = await startGateway({ wmda });
  await send(
    payer(XC),
    ...CASES.flatMap((name) => [patient({ ...XC, P_ID: `XA${name}` }), typingRequest(names(name))]),
    ...[cancel('SINGLE'), cancel('BULK'), cancel('FAULTY', { REG_SND: '9000' })],
    { type: 'PAT_STAT', ...XC, P_ID: 'XASTOP', P_NEW_STAT: 'STP', REASON_CHNG: 'PDC' },
    { type: 'PAT_STAT', ...XC, P_ID: 'XAWANTED', P_NEW_STAT: 'PRE' },
  );
  // Here only the request's address is unknown, so its cancellation is translated and finds nothing.
  const byOtherIon = { HUB_SND: 'XA', REG_RCV: '9994', REF_CODE: 'MISSED' };
  await send(typingRequest(byOtherIon), { type: 'REQ_CAN', ...PAIR, HUB_SND: 'XA', HUB_RCV: 'XB', REF_CODE: 'MISSED' });
  partnerAsksAndCancels();
  await one('type=cancellation&state=held');
  await one('type=REQ_CAN&refCode=MISSED&state=refused');
  const partners = join(gateway.env.BRIDGE_MAPPINGS_DIR!, 'partners');
  writeFileSync(join(partners, 'XC.yaml'), 'hubCode: XC\nion: 9993\nmatchLists: false\n');
  writeFileSync(join(partners, 'XB.yaml'), 'hubCode: XB\nion: 9992\notherIons: [9994]\n');
  await gateway.restart();
  await one(`${request('LATE')}&partner=XC`);
});

afterAll(cleanUp);

test.each([
  ['REQ_CAN', request('SINGLE'), 'type=REQ_CAN&refCode=SINGLE'],
  ['STP', request('STOP'), 'type=PAT_STAT&patient=XASTOP'],
  ["a partner's cancellation", 'type=sampleRequest', 'type=cancellation'],
])('a request is not retried past %s, which withdraws it when it is retried', async (_, asked, cancellation) => {
  const { body } = await gateway.api.get(`/api/v1/messages/${(await one(asked)).id}`);
  expect(body).toMatchObject({ actions: ['discard'], noRetry: expect.stringContaining('has cancelled it') });
  expect(await retry(asked)).toMatchObject(CANCELLED);
  expect((await retry(cancellation)).status).toBe(200);
  await one(`${asked}&code=WITHDRAWN`);
  expect(await one(cancellation)).toMatchObject({ state: 'done' });
});

test('a cancellation that comes after the mapping is mended withdraws the held request', async () => {
  await send(cancel('LATE'));
  await one(`${request('LATE')}&code=WITHDRAWN`);
});

test('a request whose cancellation was refused is not retried', async () => {
  expect(await retry(request('MISSED'))).toMatchObject(CANCELLED);
});

test('the conversation of a request that is held says where to look', async () => {
  const { code, stderr } = await cli('conversation', 'WANTED');
  expect(code).toBe(1);
  expect(stderr).toContain('messages list --ref-code');
});

test('a retry of all sends only the request that is still wanted', async () => {
  const { stdout } = await cli('retry', '--code', 'PARTNER_UNKNOWN', '--partner', 'XC', '--json');
  expect(JSON.parse(stdout).skipped).toMatchObject([{ code: 'CANCELLED_SINCE' }, { code: 'CANCELLED_SINCE' }]);
  await one(`${request('BULK')}&code=WITHDRAWN`);
  await one('type=REQ_CAN&refCode=FAULTY&state=refused');
  expect(await retry(request('FAULTY'))).toMatchObject(CANCELLED);
  await one(`${request('WANTED')}&state=done`);
  const { items } = (await gateway.api.get('/api/v1/correlations')).body;
  expect(items).toMatchObject([{ refCode: 'WANTED', state: 'open' }]);
});
