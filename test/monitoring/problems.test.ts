import { Registry } from 'prom-client';
import { readFigures } from '../../src/monitoring/health/figures';
import { problemsOf } from '../../src/monitoring/health/problems';
import { withoutIds } from '../../src/monitoring/health/public-names';
import { gaugesOf } from '../../src/monitoring/metrics/gauges';
import { MessageCounts } from '../../src/monitoring/metrics/message-counts';
import { Database } from '../../src/database/database';
import { writeMarker } from '../../src/database/markers';
import { cleanUp } from '../support/cleanup';
import { freshDatabase } from '../support/database';

const mappings: any = {
  partners: [
    { hubCode: 'XB', transport: 'spool' },
    { hubCode: 'XC', transport: 'http' },
  ],
};
const ago = (seconds: number) => new Date(Date.now() - seconds * 1000).toISOString();
let database: Database;

beforeAll(async () => void (database = new Database(await freshDatabase())));
beforeEach(async () => {
  await database.query('DELETE FROM journal; DELETE FROM marker');
  await writeMarker(database, 'last poll', { at: ago(1) });
});
afterAll(() => database.close().then(cleanUp));

async function add(age: number, more: object = {}): Promise<void> {
  const usual = { queue: 'wmda', direction: 'outbound', type: 'text', partner: 'XB', lane: 'lane', state: 'pending' };
  const row = { ...usual, created_at: ago(age), ...more };
  const places = Object.keys(row).map((_, at) => `$${at + 1}`);
  await database.query(`INSERT INTO journal (${Object.keys(row)}) VALUES (${places})`, Object.values(row));
}

async function situation(more: object = {}) {
  const figures = await readFigures(database);
  return { figures, troubles: [], mappings, pollMs: 30_000, startedAt: 0, now: Date.now(), ...more };
}
async function problems(more?: object) {
  const { faults, warnings } = problemsOf(await situation(more));
  return { faults: faults.map(({ text }) => text), warnings: warnings.map(({ text }) => text) };
}
const NONE = { faults: [], warnings: [] };

test('fresh work, and changes that wait for their DIFF file, are no problem', async () => {
  await add(5);
  await add(5, { queue: 'translate', state: 'waiting', code: 'DONOR_UNKNOWN' });
  await add(3000, { queue: 'upload', state: 'waiting', code: 'AWAITING_UPLOAD' });
  expect(await problems()).toEqual(NONE);
});

test('a backlog that stands is reported within a minute, with the failure of its first entry', async () => {
  await add(55, { attempts: 3, code: 'WMDA_SERVER_ERROR' });
  await add(10);
  expect((await problems()).faults).toEqual([
    expect.stringMatching(/not moving: 2 messages of partner XB pending for WMDA.*WMDA_SERVER_ERROR.*Tell WMDA/),
  ]);
  expect(await gaugesOf(await situation()).metrics()).toContain('stalled_messages{queue="wmda",partner="XB"} 2\n');
});

test("an old backlog that moves is not stalled, but another partner's progress does not count", async () => {
  await add(600, { state: 'done', finished_at: ago(2) });
  await add(600);
  await add(600, { partner: 'XC' });
  expect((await problems()).faults).toEqual([expect.stringMatching(/not moving: 1 message of partner XC/)]);
});

test('a hub that fetches by HTTP has a quarter of an hour', async () => {
  await add(600, { queue: 'hub', partner: 'XC' });
  expect(await problems()).toEqual(NONE);
  await database.query('UPDATE journal SET created_at = $1', [ago(1000)]);
  expect((await problems()).faults).toEqual([expect.stringContaining('hub fetches and confirms')]);
});

test('held messages are grouped by code and partner, and a long wait is a warning', async () => {
  for (const queue of ['translate', 'upload']) await add(300, { queue, state: 'held', code: 'DONOR_CONTRADICTION' });
  await add(10, { partner: 'XC', state: 'held', code: 'DONOR_CONTRADICTION' });
  await add(55, { queue: 'translate', state: 'waiting', code: 'DONOR_UNKNOWN' });
  expect(await problems()).toEqual({
    faults: [
      expect.stringMatching(/^2 messages of partner XB held with DONOR_CONTRADICTION; the oldest came 5 minutes ago/),
      expect.stringMatching(
        /^1 message of partner XC held with .*messages list --state held --code DONOR_CONTRADICTION`/,
      ),
    ],
    warnings: [expect.stringMatching(/^1 message of partner XB waiting with DONOR_UNKNOWN.*link-donor/)],
  });
});

test('polls that have stopped show within a minute, but not just after a start or under a slow beat', async () => {
  await writeMarker(database, 'last poll', { at: ago(58) });
  expect((await problems()).faults).toEqual([expect.stringMatching(/^No poll of WMDA has succeeded for \d+ seconds/)]);
  expect(await problems({ startedAt: Date.now() - 5000 })).toEqual(NONE);
  expect(await problems({ pollMs: 120_000 })).toEqual(NONE);
});

test('a gap is a fault for a day, and a doubt a warning until it is cleared', async () => {
  await add(60, { state: 'done', in_doubt: true, finished_at: ago(50) });
  await writeMarker(database, 'sequence gaps', { count: 3, latest: [{ from: 7, to: 9, at: ago(50) }] });
  expect(await problems()).toEqual({
    faults: [expect.stringMatching(/7 to 9.*Ask WMDA/)],
    warnings: [expect.stringMatching(/^1 message in doubt/)],
  });
  await database.query('UPDATE journal SET in_doubt = false');
  const later = Date.now() + 25 * 3_600_000;
  expect(await problems({ now: later, startedAt: later })).toEqual(NONE);
});

test("a trouble comes with its remedy, and a key of WMDA's does not become a label", async () => {
  const troubles = [
    { subject: 'hub-delivery XB', code: 'SPOOL_UNWRITABLE', cause: 'It is full.', since: ago(5) },
    { subject: 'wmda-retrieve madeUp', code: 'WMDA_KEY_NOT_RETRIEVED', cause: 'It stays.', since: ago(5) },
  ];
  expect((await problems({ troubles })).faults[0]).toMatch(/^hub-delivery XB .*It is full\. Free space/);
  const text = await gaugesOf(await situation({ troubles })).metrics();
  expect(text).toContain('troubles{subject="hub-delivery XB",code="SPOOL_UNWRITABLE"} 1\n');
  expect(text).toContain('troubles{subject="wmda-retrieve",code="WMDA_KEY_NOT_RETRIEVED"} 1\n');
});

test.each([
  [
    'WMDA answered searches/patientSearches/4711 with HTTP 500.',
    'WMDA answered searches/patientSearches/… with HTTP 500.',
  ],
  [
    'The call to host:81/api/v2/searches/12/donors?wmdaId=7 broke off.',
    'The call to host:81/api/v2/searches/…/donors… broke off.',
  ],
])('the ids in a path are left out of a trouble: %s', (cause, shown) => {
  expect(withoutIds({ subject: 'match-lists search', code: 'WMDA_TIMEOUT', cause, since: '' }).cause).toBe(shown);
});

test('an entry that is woken and held again counts once, and its wait not at all', async () => {
  const registry = new Registry();
  const counts = new MessageCounts(registry, mappings);
  const entry = { id: '1', queue: 'translate', direction: 'inbound', type: 'x', partner: 'XB', code: 'DONOR_UNKNOWN' };
  for (const state of ['waiting', 'held', 'held']) counts.count({ entry: { ...entry, state }, event: state });
  expect((await registry.getMetricsAsJSON())[0]?.values).toMatchObject([
    { value: 1, labels: { outcome: 'held', type: 'unknown', partner: 'XB' } },
  ]);
});
