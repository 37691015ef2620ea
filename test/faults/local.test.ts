import { existsSync, mkdirSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { cleanUp } from '../support/cleanup';
import { freshDatabase, query } from '../support/database';
import { writeFml } from '../support/fml';
import { startGateway, type TestGateway } from '../support/gateway';
import { SimulatedHub } from '../support/hub';
import { lineTo } from '../support/line';
import { patient, payer, typingRequest } from '../support/messages';
import { until } from '../support/until';
import { startWmda, type Wmda } from '../support/wmda';

let wmda: Wmda;
let gateway: TestGateway;
let database: string;
let line: Awaited<ReturnType<typeof lineTo>>;
let logged = 0;
let known: string;

const copies = (refCode: string) => wmda.posted.filter(({ body }: any) => body.request?.requestId === refCode);
const posted = (refCode: string): Promise<any> => until(`${refCode} at WMDA`, () => copies(refCode)[0]);
const outages = () =>
  gateway
    .logs()
    .slice(logged)
    .flatMap(({ msg, subject }) => (msg.startsWith('outage') ? `${msg} ${subject}` : []));
const fml = (...refCodes: string[]) =>
  writeFml(refCodes.map((REF_CODE) => typingRequest({ REF_CODE, HUB_SND: 'XA', HUB_RCV: 'XB' })));
const warnings = (remark: string) => gateway.hub.received().filter(({ REMARK }) => REMARK === remark);

function warn(remark: string, meta = {}): void {
  const organisationResponse = { referenceMessageId: known, responseType: 'warning', remark };
  wmda.inject(9991, 'MessageResponseRetrieve', { receivingRegistry: 9991, organisationResponse }, meta);
}

beforeAll(async () => {
  wmda = await startWmda({ registries: [{ ion: 9991 }, { ion: 9992 }, { ion: 9993 }] });
  database = await freshDatabase();
  line = await lineTo(database);
  gateway = await startGateway({
    wmda,
    env: { DATABASE_URL: line.url, BRIDGE_DATABASE_TIMEOUT_MS: '1500' },
    mappings: { 'partners/XC.yaml': 'hubCode: XC\nion: 9993\n' },
  });
  gateway.hub.send(payer(), patient(), typingRequest({ REF_CODE: 'KNOWN' }));
  known = (await posted('KNOWN')).meta.referenceMessageId;
});
beforeEach(async () => {
  await gateway.api.settled();
  logged = gateway.logs().length;
});
afterAll(cleanUp);

/** What the gateway sees of a restart: Postgres ends each session with 57P01, and then takes no connection. */
async function shutDown(): Promise<void> {
  await query(
    database,
    'SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE datname = current_database() AND pid <> pg_backend_pid()',
  );
  line.cut();
}

test.each([
  ['RESTART', shutDown],
  ['SILENCE', () => line.silence()],
])('after a %s of Postgres, what came meanwhile goes through once', async (name, fail) => {
  await fail();
  const file = gateway.hub.drop(fml(name));
  warn(name);
  const [ready, refused] = await Promise.all([gateway.api.get('/health/ready'), gateway.api.postFml(fml('UNSTORED'))]);
  expect([ready.status, refused.status]).toEqual([503, 503]);
  await until('the outage', () => outages().length > 0);
  expect((await gateway.api.get('/health/live')).status).toBe(200);
  expect([existsSync(file), wmda.unread(9991)]).toEqual([true, 1]);

  line.mend();
  await posted(name);
  await gateway.hub.next('WARNING', { REMARK: name });
  await gateway.api.settled();
  expect([copies(name).length, warnings(name).length, copies('UNSTORED').length]).toEqual([1, 1, 0]);
  // A connection that is still silent can time out after others work again, which counts as a short outage of its own.
  await until('the end of the outage', () => outages().at(-1) === 'outage ended database');
  expect([...new Set(outages())]).toEqual(['outage started database', 'outage ended database']);
});

test('messages for an unwritable spool wait, and the other direction goes on', async () => {
  const folder = join(gateway.hub.spool, 'from_XB');
  // Permissions do not stop root, but a file in the folder's place does.
  renameSync(folder, `${folder}.away`);
  writeFileSync(folder, '');
  warn('unwritable');
  await until('the outage', () => outages().length > 0);
  gateway.hub.drop(fml('MEANWHILE'));
  await posted('MEANWHILE');

  rmSync(folder);
  mkdirSync(folder, { recursive: true });
  await gateway.hub.next('WARNING', { REMARK: 'unwritable' });
  await gateway.api.settled();
  expect(warnings('unwritable')).toHaveLength(1);
  expect(outages()).toEqual(['outage started hub-delivery XB', 'outage ended hub-delivery XB']);
});

test('a NUL byte in FML becomes a space in text, and holds only the statement that it breaks', async () => {
  gateway.hub.drop(
    fml('NUL').replace('please hurry', 'please\0hurry') +
      fml('BROKEN').replace('REF_CODE', 'REF\0CODE') +
      fml('AFTER-NUL'),
  );
  expect((await posted('NUL')).body.request.remark).toContain('please hurry');
  await posted('AFTER-NUL');
  expect(await gateway.api.messages('held')).toMatchObject([{ code: 'FML_SYNTAX' }]);
  expect(outages()).toEqual([]);
});

test('a NUL in JSON becomes a space in text, and stops nothing in an id', async () => {
  warn('odd id', { referenceMessageId: 'a\0b' });
  warn('before\0after');
  await gateway.hub.next('WARNING', { REMARK: 'before after' });
  expect(outages()).toEqual([]);
});

describe('a message that Postgres refuses', () => {
  const notStored = async () => (await gateway.api.messages('held')).filter(({ code }) => code === 'NOT_STORED');
  const POISON_ID = '0b9d1c1e-7a52-4c0f-8a55-3f1f6f0e2d44';

  beforeAll(() =>
    query(
      database,
      `ALTER TABLE journal ADD CHECK (ref_code NOT LIKE 'POISON%'), ADD CHECK (reference_message_id <> '${POISON_ID}'),
         ADD CHECK (ref_code <> 'LATE-POISON' OR queue = 'translate')`,
    ),
  );

  test.each<[string, string, (text: string) => unknown]>([
    ['SPOOL', 'POISON-1', (text) => gateway.hub.drop(text)],
    ['HTTP', 'POISON-2', (text) => gateway.api.postFml(text)],
    ['TRANSLATED', 'LATE-POISON', (text) => gateway.hub.drop(text)],
  ])('%s: it is held with its bytes, and its neighbours go out', async (name, poison, hand) => {
    const before = (await notStored()).length;
    const other = fml(poison).replace('XA000123', `XA${name}`);
    await gateway.api.postFml(writeFml([patient({ P_ID: `XA${name}`, HUB_SND: 'XA', HUB_RCV: 'XB' })]));
    await hand(fml(`${name}-1`) + other + fml(`${name}-2`));
    await Promise.all([posted(`${name}-1`), posted(`${name}-2`)]);
    await gateway.api.settled();
    const held = await notStored();
    expect(held).toHaveLength(before + 1);
    const [{ content }] = await query(database, 'SELECT content FROM journal WHERE id = $1', [held[0].id]);
    expect(content.toString()).toContain(other.trim());
    expect(outages()).toEqual([]);
  });

  test('from WMDA: it is held, and the next one comes', async () => {
    const before = (await notStored()).length;
    warn('poison', { referenceMessageId: POISON_ID });
    warn('after poison');
    await gateway.hub.next('WARNING', { REMARK: 'after poison' });
    expect(await notStored()).toHaveLength(before + 1);
    expect(warnings('poison')).toEqual([]);
  });
});

test("a partner's large file holds up no other, keeps its place, and is stored once in spite of a break", async () => {
  const busy = new SimulatedHub(gateway.hub.spool, 'XA', 'XC');
  const rows = () =>
    query(database, "SELECT ref_code FROM journal WHERE queue = 'translate' AND partner = 'XC' ORDER BY id");
  // Storing the file takes as long as the test wants: its last statement waits for a row in `gate`.
  await query(
    database,
    `CREATE TABLE gate ();
     CREATE FUNCTION slow() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN
       WHILE NOT EXISTS (SELECT FROM gate) LOOP PERFORM pg_sleep(0.02); END LOOP; RETURN NEW; END $$;
     CREATE TRIGGER slow BEFORE INSERT ON journal FOR EACH ROW WHEN (NEW.ref_code = 'C29') EXECUTE FUNCTION slow()`,
  );
  const refCodes = Array.from({ length: 30 }, (_, index) => `C${index}`);
  busy.send(...refCodes.map((REF_CODE) => typingRequest({ REF_CODE, REMARK: 'x'.repeat(50_000) })));
  const later = busy.send(typingRequest({ REF_CODE: 'LATER' }));
  const sleepers = "FROM pg_stat_activity WHERE datname = current_database() AND wait_event = 'PgSleep'";
  await until('the file to be under way', async () => (await query(database, `SELECT ${sleepers}`)).length > 0);

  gateway.hub.drop(fml('QUIET'));
  await posted('QUIET');
  expect(await rows()).toEqual([]);

  await query(database, `SELECT pg_terminate_backend(pid) ${sleepers}`);
  await query(database, 'INSERT INTO gate DEFAULT VALUES');
  await until('the later file to be taken', () => !existsSync(later));
  expect((await rows()).map((row) => row.ref_code)).toEqual([...refCodes, 'LATER']);
});
