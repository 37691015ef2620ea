import type { Fault } from '../../src/sandbox';
import { Api } from '../support/api';
import { cleanUp } from '../support/cleanup';
import { startGateway, type TestGateway } from '../support/gateway';
import { PAIR, patient, payer, typingRequest } from '../support/messages';
import { until } from '../support/until';
import { startWmda, type Wmda } from '../support/wmda';

const POST = 'extendedTypingRequestRequest';
const RETRIEVE = 'MessageResponseRetrieve';

let wmda: Wmda;
let gateway: TestGateway;
let logged = 0;
let calls: { path: string; at: number }[] = [];
/** A request that the partner can send warnings about. */
let known: string;

const copies = (refCode: string) => wmda.posted.filter(({ body }: any) => body.request?.requestId === refCode);
const logs = () => gateway.logs().slice(logged);
const outages = () => logs().flatMap(({ msg, code }) => (msg.startsWith('outage') ? `${msg} ${code}` : []));
const callsTo = (wanted: string) => calls.filter(({ path }) => path === wanted);
const status = async () => (await gateway.api.get('/health/status')).body;
const spent = () => until('the faults to be used up', () => wmda.faults.list().length === 0);

/** Sends a typing request, and gives its entry for WMDA once that is done. */
function request(REF_CODE: string, changes = {}): Promise<any> {
  gateway.hub.send(typingRequest({ REF_CODE, ...changes }));
  return until(`${REF_CODE} to be delivered`, async () =>
    (await gateway.api.messages('done')).find(
      ({ queue, refCode }) => queue === 'wmda' && refCode === REF_CODE && copies(REF_CODE).length > 0,
    ),
  );
}

function respond(referenceMessageId: string, responseType: string, remark: string) {
  const organisationResponse = { referenceMessageId, responseType, remark, retrievedAtUtc: '2027-01-11T10:00:00Z' };
  return wmda.send(9992, 'MessageResponseRequest', { receivingRegistry: 9991, organisationResponse });
}

const warn = (remark: string) => respond(known, 'warning', remark).messageSequenceNumber;

/** The hub gets these warnings, each once and in this order. */
async function expectWarnings(...remarks: string[]): Promise<void> {
  await until('an empty queue', () => wmda.unread(9991) === 0);
  await gateway.hub.next('WARNING', { REMARK: remarks.at(-1)! });
  await gateway.api.settled();
  expect(gateway.hub.received().flatMap(({ REMARK = '' }) => (remarks.includes(REMARK) ? REMARK : []))).toEqual(
    remarks,
  );
}

beforeAll(async () => {
  wmda = await startWmda();
  wmda.hooks.before = ({ path }) => void calls.push({ path, at: Date.now() });
  const env = { WMDA_TIMEOUT_MS: '1500', BRIDGE_RETRY_MS: '20', BRIDGE_RETRY_MAX_MS: '100' };
  gateway = await startGateway({ wmda, env });
  gateway.hub.send(payer(), patient());
  known = (await request('KNOWN')).referenceMessageId;
  warn('first');
  await expectWarnings('first');
});
beforeEach(() => {
  wmda.faults.clear();
  logged = gateway.logs().length;
  calls = [];
});
afterAll(cleanUp);

test('faults are set, listed and cleared over HTTP', async () => {
  const sandbox = new Api(wmda.url);
  const set = (fault: object) =>
    sandbox.call('POST', '/sandbox/faults', JSON.stringify(fault), { 'content-type': 'application/json' });
  expect((await set({ name: 'gremlin' })).status).toBe(400);
  expect((await set({ name: 'forbidden', path: 'availableMessages' })).status).toBe(200);
  expect((await sandbox.get('/sandbox/faults')).body.items).toMatchObject([{ name: 'forbidden' }]);
  await until('three refused polls', () => outages().length > 0 && callsTo('token').length > 2);
  expect((await status()).troubles).toMatchObject([{ code: 'WMDA_FORBIDDEN' }]);
  expect((await gateway.api.get('/health/ready')).status).toBe(200);

  expect((await sandbox.call('DELETE', '/sandbox/faults')).body).toEqual({ items: [] });
  await until('the end of the outage', () => outages().length > 1);
  expect(outages()).toEqual(['outage started WMDA_FORBIDDEN', 'outage ended WMDA_FORBIDDEN']);
});

describe('a post', () => {
  test.each<[string, Fault, boolean, string]>([
    ['EXPIRED', { name: 'tokenExpiry', count: 1 }, false, ''],
    ['401', { name: 'unauthorized', count: 4 }, false, 'WMDA_UNAUTHORIZED'],
    ['403', { name: 'forbidden', count: 2 }, false, 'WMDA_FORBIDDEN'],
    ['503', { name: 'serverError', status: 503, count: 2 }, false, 'WMDA_UNAVAILABLE'],
    ['502', { name: 'serverError', count: 1 }, true, ''],
    ['HUNG', { name: 'hang', count: 1 }, true, ''],
  ])('%s arrives once after %j; in doubt: %s', async (refCode, fault, inDoubt, outage) => {
    wmda.faults.add({ ...fault, path: POST });
    expect(await request(refCode)).toMatchObject({ inDoubt });
    expect(copies(refCode)).toHaveLength(1);
    expect(callsTo(POST)).toHaveLength(fault.count! + 1);
    expect(outages()).toEqual(outage ? [`outage started ${outage}`, `outage ended ${outage}`] : []);
  });

  test('waits as long as Retry-After says', async () => {
    wmda.faults.add({ name: 'rateLimit', retryAfter: 1, count: 1, path: POST });
    expect(await request('429')).toMatchObject({ inDoubt: false });
    const [first, second] = callsTo(POST);
    expect(second!.at - first!.at).toBeGreaterThanOrEqual(1000);
    expect(copies('429')).toHaveLength(1);
  });

  test('outlasts an outage of the login, which is logged once at each end', async () => {
    wmda.faults.add({ name: 'loginOutage' });
    wmda.faults.add({ name: 'tokenExpiry', count: 1 });
    await until('the token to expire', () => wmda.faults.list().length === 1);
    const delivered = request('LOGIN');
    await until('several logins', () => callsTo('token').length > 5);
    expect(copies('LOGIN')).toEqual([]);
    wmda.faults.clear();
    expect(await delivered).toMatchObject({ inDoubt: false });
    await until('the end of the outage', () => outages().length > 1);
    expect(outages()).toEqual(['outage started WMDA_LOGIN_FAILED', 'outage ended WMDA_LOGIN_FAILED']);
    expect(copies('LOGIN')).toHaveLength(1);
  });
});

describe('a lost reply', () => {
  test('the request goes twice; a deny of one copy is a warning, and the result counts under the first id', async () => {
    const P_ID = 'XA000200';
    gateway.hub.send(patient({ P_ID }));
    wmda.faults.add({ name: 'lostReply', count: 1, path: POST });
    const entry = await request('TWICE', { P_ID });
    const [first, second] = copies('TWICE') as any[];
    expect(copies('TWICE').map(({ body }) => body)).toEqual([first.body, first.body]);
    expect(entry).toMatchObject({ inDoubt: true, referenceMessageId: second.meta.referenceMessageId });

    respond(second.meta.referenceMessageId, 'deny', 'Duplicate');
    expect((await gateway.hub.next('WARNING', { REF_CODE: 'TWICE' })).REMARK).toContain('Duplicate');
    expect(await gateway.api.messages('held')).toMatchObject([{ code: 'DENIED_IN_DOUBT' }]);

    const hla = {
      a: { dna: { field1: '01:01', field2: '24:02' } },
      b: { dna: { field1: '08:01', field2: '07:02' } },
      drb1: { dna: { field1: '03:01', field2: '15:01' } },
    };
    const { referenceMessageId } = first.meta;
    wmda.send(9992, 'extendedTypingDonorResponseRequest', {
      response: { referenceMessageId, hlaNomenclatureVersion: '3', hla },
      receivingRegistry: 9991,
      patient: { wmdaId: first.body.patient.wmdaId },
      donor: { grid: PAIR.D_GRID, dateOfBirth: '1990-12-31', sex: 'F', hla, donorRegistryIon: 9992, status: 'AV' },
    });
    expect(await gateway.hub.next('TYP_RES')).toMatchObject({ REF_CODE: 'TWICE', P_ID, D_DNA_A2: '24:02' });
    expect(await gateway.api.correlations({ referenceMessageId })).toMatchObject([{ refCode: 'TWICE' }]);
    expect(gateway.hub.types()).not.toContain('MSG_DEN');
  });

  test('a deny under the first id names no patient or donor, so it is held and closes nothing', async () => {
    const P_ID = 'XA000202';
    gateway.hub.send(patient({ P_ID }));
    wmda.faults.add({ name: 'lostReply', count: 1, path: POST });
    await request('FIRST', { P_ID });
    respond(copies('FIRST')[0]!.meta.referenceMessageId, 'deny', 'Duplicate');
    const held = await until('a held deny', async () =>
      (await gateway.api.messages('held')).find(({ code }) => code !== 'DENIED_IN_DOUBT'),
    );
    expect(held).toMatchObject({ code: 'MESSAGE_UNKNOWN' });
    expect(gateway.hub.types()).not.toContain('MSG_DEN');
  });

  test('a patient is created once, and the request names that one', async () => {
    const P_ID = 'XA000201';
    await gateway.api.settled();
    const before = wmda.patients.length;
    wmda.faults.add({ name: 'lostReply', count: 1, path: 'patients' });
    gateway.hub.send(patient({ P_ID }));
    expect(await request('CREATED', { P_ID })).toMatchObject({ inDoubt: false });
    await spent();
    expect(wmda.patients).toHaveLength(before + 1);
    expect(copies('CREATED')).toMatchObject([{ body: { patient: { wmdaId: wmda.patients.at(-1)!.wmdaId } } }]);
  });
});

describe('the queue', () => {
  test.each<Fault>([
    { name: 'oneMessage', count: 2 },
    { name: 'redelivery', count: 4 },
    { name: 'lostReply', count: 3 },
    { name: 'serverError', count: 3 },
  ])('gives each message once and in order in spite of $name', async (fault) => {
    wmda.faults.add({ ...fault, path: RETRIEVE });
    const remarks = [1, 2, 3].map((number) => `${fault.name} ${number}`);
    remarks.forEach(warn);
    await expectWarnings(...remarks);
    expect(wmda.faults.list()).toEqual([]);
  });

  test('a gap is recovered into its place', async () => {
    wmda.faults.add({ name: 'gap', count: 1, path: RETRIEVE });
    ['in the gap', 'after the gap'].forEach(warn);
    await expectWarnings('in the gap', 'after the gap');
    expect(callsTo('recoverMessages')).not.toEqual([]);
    expect((await status()).sequenceGaps.count).toBe(0);
  });

  test('a gap that cannot be recovered is reported once', async () => {
    wmda.faults.add({ name: 'loss', count: 1, path: RETRIEVE });
    const [lost] = ['lost', 'after the loss'].map(warn);
    await expectWarnings('after the loss');
    expect(callsTo('recoverMessages')).not.toEqual([]);
    expect(logs().filter(({ code }) => code === 'WMDA_SEQUENCE_GAP')).toMatchObject([{ from: lost, to: lost }]);
    expect((await status()).sequenceGaps.count).toBe(1);
  });

  test('numbers that go back lose nothing', async () => {
    wmda.faults.add({ name: 'rewind', count: 1, path: RETRIEVE });
    expect(['again 1', 'again 2'].map(warn)).toEqual([1, 2]);
    await expectWarnings('again 1', 'again 2');
    expect(logs().filter(({ code }) => code === 'WMDA_SEQUENCE_GAP')).toEqual([]);
  });
});
