import { erasePatient } from '../../src/data-protection/erasure/erase-patient';
import { Names } from '../../src/data-protection/erasure/names';
import { recordRow, saveRecords } from '../../src/import/queries';
import { unpack } from '../../src/database/encryption/stored-form';
import { cleanUp } from '../support/cleanup';
import { freshDatabase, query } from '../support/database';
import { startGateway, type TestGateway } from '../support/gateway';
import { donor, exampleJson, PAIR, patient, payer, typingRequest } from '../support/messages';
import { runCli } from '../support/program';
import { until } from '../support/until';
import { startWmda, type Wmda } from '../support/wmda';
import { dump, holding } from './dump';
import { add, attach, connect, correlate, list, NEW, OLD } from './site';

const CALLER = { name: 'test', role: 'operator' } as const;
afterAll(cleanUp);

describe('beside a running gateway', () => {
  let wmda: Wmda;
  let gateway: TestGateway;
  let url: string;
  const opened = () => dump(url, unpack);

  beforeAll(async () => {
    wmda = await startWmda();
    gateway = await startGateway({ wmda, env: { BRIDGE_ENCRYPTION_KEY: NEW } });
    url = gateway.env.DATABASE_URL!;
  });

  test("the hub's patient goes only by force, with a post under way, and the other patient's request stays", async () => {
    const { hub, api, env } = gateway;
    const database = connect(url, NEW);
    const other = { P_ID: `${PAIR.P_ID}4` };
    hub.send(
      payer(),
      patient({ P_LNAME: 'Erasedname', P_BIRTH_DATE: '19470813', P_DNA_A1: '68:987' }),
      typingRequest(),
    );
    hub.send(patient(other), typingRequest({ ...other, REF_CODE: 'OTHER' }));
    hub.send({ type: 'PAT_STAT', P_ID: PAIR.P_ID, P_NEW_STAT: 'ACT' });
    const sent = await wmda.partner.next(
      'extendedTypingRequestRetrieve',
      ({ request }) => request.requestId === 'XA27-T1',
    );
    await hub.next('MATCH_SUM');
    await api.settled();
    const words = ['Erasedname', '19470813', '1947-08-13', '68:987', 'XA27-T', `${PAIR.P_ID}"`, `${PAIR.P_ID}\\n`];
    words.push(`"wmdaId":${sent.originalMessage.patient.wmdaId}`);

    let release: (() => void) | undefined;
    wmda.hooks.after = ({ path }) =>
      path.endsWith('TypingRequestRequest')
        ? new Promise((resolve) => (release = () => resolve(undefined)))
        : undefined;
    hub.send(typingRequest({ REF_CODE: 'XA27-T2', ACK_ID: 'A1' }));
    await until('the post', () => release);
    await api.postFml(`PAT_UPD: P_ID = "${PAIR.P_ID}" = = P_LNAME "Erasedname";`);
    await until('the held message', async () => (await api.messages('held')).length > 0);
    const before = holding(await opened(), ...words).length;

    const refused = await runCli(['erase', PAIR.P_ID], env);
    expect(refused).toMatchObject({
      code: 1,
      stdout: expect.stringContaining('Open requests: XA27-T1 (XB), XA27-T2 (XB)'),
    });
    expect(await erasePatient(database, PAIR.P_ID, CALLER, { dryRun: true, force: true })).toMatchObject({
      done: false,
    });
    expect(holding(await opened(), ...words)).toHaveLength(before);

    const forced = await runCli(['erase', PAIR.P_ID, '--force'], env);
    expect(forced).toMatchObject({ code: 0, stdout: expect.stringMatching(/^Erased:.*WMDA.*spool files.*backups/s) });
    wmda.hooks.after = undefined;
    release!();
    hub.send(typingRequest({ ...other, REF_CODE: 'NEXT' }));
    await wmda.partner.next('extendedTypingRequestRetrieve', ({ request }) => request.requestId === 'NEXT');
    await api.settled();

    expect(holding(await opened(), ...words)).toEqual([]);
    expect(await query(url, 'SELECT FROM match_search UNION ALL SELECT FROM match_sent')).toEqual([]);
    expect(await api.messages('held')).toEqual([]);
    expect(await api.correlations({ refCode: 'OTHER' })).toMatchObject([{ state: 'open' }]);
    expect(await query(url, "SELECT subject FROM audit WHERE action = 'patient.erase'")).toMatchObject([
      { subject: { forced: true } },
    ]);

    // The lane is free for the same P_ID.
    hub.send(patient(), typingRequest({ REF_CODE: 'AGAIN' }));
    await wmda.partner.next('extendedTypingRequestRetrieve', ({ request }) => request.requestId === 'AGAIN');
  });

  test("a partner's patient goes with the messages that were refused before they had a P_ID", async () => {
    const { hub, api } = gateway;
    const request = exampleJson('sample-request.from-match-connect.json').originalMessage;
    request.patient.lastName = 'Partnername';
    await wmda.partner.send('sampleRequestRequest', request);
    const { P_ID, D_ID, REF_CODE } = await hub.next('SMP_REQ');
    const unfit = { ...request, requestId: 'unfit', patient: { ...request.patient, hla: undefined } };
    await wmda.partner.responseTo(
      wmda.inject(9991, 'sampleRequestRetrieve', unfit, { sendingRegistry: 9992 }).referenceMessageId,
    );
    hub.send(donor({ P_ID: P_ID!, D_ID: D_ID!, D_GRID: request.donor.grid, DON_POOL: '9991' }));
    hub.send({ type: 'NO_RES', P_ID: P_ID!, D_ID: D_ID!, REF_CODE: REF_CODE!, REQ_TYPE: 'BLS', REASON: 'OT' });
    await until('the rejection', async () => (await api.correlations({ refCode: REF_CODE }))[0].state === 'rejected');
    await api.settled();

    expect(await erasePatient(connect(url, NEW), P_ID!, CALLER)).toMatchObject({ done: true, wmdaIds: ['654321'] });
    expect(holding(await opened(), 'Partnername', P_ID!, '654321')).toEqual([]);
  });

  test('a gateway with the wrong key does not start, and says what to do', async () => {
    const { env } = await gateway.replica();
    const { code, stdout, stderr } = await runCli(['serve'], { ...env, BRIDGE_ENCRYPTION_KEY: OLD });
    expect([code, stdout + stderr]).toEqual([1, expect.stringContaining('Put it into BRIDGE_ENCRYPTION_KEY')]);
  });
});

test("the patient is taken out of donors' data and others' finished messages, and no other's work is lost", async () => {
  const database = connect(await freshDatabase(), NEW);
  const own = await add(database, 'own', { patient: 'XA1' });
  await attach(database, own, 'XA1 report');
  await correlate(database, own, 'XA1', 'XB1', 'answered');
  await list(database, 'pair', 'XB', 'XA1\nXB1', { reservation: { requests: [own] } });
  await list(database, 'donor', 'XA', 'XA9', { type: 'adult', fields: { D_STATUS: 'RS' }, statusFor: 'XA1' });
  const record = { kind: 'donor', header: {}, elements: { STATUS: 'RS', RSV_PAT: 'XA1' } } as const;
  await saveRecords(database, [recordRow('XA9', record, { at: new Date() })]);
  await add(database, '{"patient":"XA1","fields":{"D_STATUS":"RS"}}', {
    queue: 'upload',
    state: 'waiting',
    sourceId: own,
  });
  await add(database, 'TXT_MSG: P_ID = "XA2", TXT_LINE1 = "Sister of XA1.";', { patient: 'XA2' });
  await add(database, '{"donor":{"reservedPatientWmdaId":7001}}', { patient: 'XA2' });
  await add(database, '', { type: 'unknown', state: 'held', content: Buffer.from('P_ID="XA1" = =', 'utf16le') });
  const shared = await add(database, 'P_ID = "XA1" = P_ID = "XA2"', { type: 'unknown', state: 'held' });
  const namesake = 'DONOR_CB: P_ID = "XB5", D_ID = "XA1";';
  await add(database, namesake, { patient: 'XB5', donor: 'XA1' });
  const waiting = await add(database, 'answer', { patient: 'XA12', state: 'waiting' });
  await database.query("UPDATE journal SET wait_key = 'posts XB' WHERE id = $1", [waiting]);

  expect(await erasePatient(database, 'XA1', CALLER)).toMatchObject({ done: false, live: { reservations: ['XB1'] } });
  const erasure = await erasePatient(database, 'XA1', CALLER, { force: true });
  expect(erasure).toMatchObject({
    done: true,
    rows: { journal: 2, attachment: 1 },
    mentions: 2,
    donors: 3,
    left: [shared],
  });
  const values = await dump(database.url, unpack);
  expect(values.filter((value) => /XA1\b|:7001/.test(value)).sort()).toEqual([
    `journal.content: ${namesake}`,
    'journal.content: P_ID = "XA1" = P_ID = "XA2"',
    'journal.donor: "XA1"',
  ]);
  expect(values).toContain('journal.content: {"fields":{"D_STATUS":"RS"}}');
  expect(await database.query('SELECT state FROM journal WHERE id = $1', [waiting])).toEqual([{ state: 'pending' }]);
});

test.each([
  ['PAT_STAT /FIELDS P_ID, P_NEW_STAT: XA1, ACT: XA2, STP, surplus;', 'mentions'],
  ['PAT_STAT: P_ID = XA1; PAT_STAT /FIELDS P_ID, P_NEW_STAT: XA2, STP', 'mentions'],
  ['PAT_STAT: P_ID = XA1, P_NEW_STAT = "ACT', 'own'],
])("unreadable bytes are erased only if they are one patient's alone: %s", (text, ownership) => {
  expect(new Names('XA1', [], []).ownership(text, false, [])).toBe(ownership);
});
