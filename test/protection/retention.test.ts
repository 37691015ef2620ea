import 'reflect-metadata';
import { pino } from 'pino';
import { Retention } from '../../src/data-protection/retention/retention';
import { Runtime } from '../support/runtime';
import type { Database } from '../../src/database/database';
import { recordRow, saveRecords } from '../../src/import/queries';
import { ENTRY_COLUMNS, type EntryRow, toEntry } from '../../src/journal/journal';
import { writeMarker } from '../../src/database/markers';
import { cleanUp, onCleanUp } from '../support/cleanup';
import { freshDatabase } from '../support/database';
import { until } from '../support/until';
import { add, attach, connect, correlate, list, NEW } from './site';

const DAY_MS = 86_400_000;
let database: Database;
let kept: string[];

async function pass() {
  const logs: any[] = [];
  const log = pino({}, { write: (line) => logs.push(JSON.parse(line)) });
  const settings = {
    BRIDGE_RETENTION_DAYS: 1.5,
    BRIDGE_AUDIT_RETENTION_DAYS: 'never',
    BRIDGE_UPLOAD_MAX_AGE_HOURS: 72,
  };
  const retention = new Runtime(settings as any, { local: { hubCode: 'XA' } } as any, database, log).get(Retention);
  onCleanUp(() => retention.beforeApplicationShutdown());
  retention.wake();
  expect(await until('a pass', () => logs[0])).toMatchObject({ msg: 'retention removed' });
  await retention.beforeApplicationShutdown();
  const entries = (await database.query<EntryRow>(`SELECT ${ENTRY_COLUMNS} FROM journal`)).map(toEntry);
  kept = entries.filter(({ removed }) => !removed).map(({ content }) => content.toString());
}

const column = async (text: string) => (await database.query<object>(text)).map((row) => Object.values(row)[0]);

beforeAll(async () => {
  database = connect(await freshDatabase(), NEW);
  const age = (days: number, where: string) =>
    database.query(`UPDATE journal SET created_at = now() - ${days} * interval '1 day' WHERE ${where}`);
  // More than a batch of entries that stay comes first.
  const open = await add(database, 'open request', { patient: 'XA1', donor: 'XB1' });
  await correlate(database, open, 'XA1', 'XB1', 'open');
  await database.query(`INSERT INTO journal (queue, direction, type, partner, patient, state, content)
    SELECT queue, direction, type, partner, patient, state, content FROM journal, generate_series(1, 210)`);
  await attach(database, await add(database, 'its documents', { patient: 'XA1', donor: 'GRIDXB1' }), 'live');
  await add(database, 'another donor', { patient: 'XA1', donor: 'XB2' });

  for (const state of ['pending', 'waiting', 'held', 'done', 'refused', 'discarded'] as const) {
    const sourceId = await add(database, `source of ${state}`);
    await add(database, state, { queue: 'hub', sourceId, state });
    await attach(database, sourceId, state);
  }
  const late = await add(database, 'lately done', {
    queue: 'hub',
    sourceId: await add(database, 'source of lately done'),
  });
  await database.query("UPDATE journal SET finished_at = now() - interval '1 day' WHERE id = $1", [late]);

  const reservations = {
    standing: { until: '29990101' },
    endless: {},
    expired: { until: '20000101' },
    released: { released: true },
  };
  for (const [patient, reservation] of Object.entries(reservations)) {
    const id = await add(database, patient, { patient, donor: 'XB1' });
    await correlate(database, id, patient, 'XB1', 'answered');
    await list(database, 'pair', 'XB', `${patient}\nXB1`, { reservation: { requests: [id], ...reservation } });
  }
  for (const donor of ['young change', 'change since the import', 'change before the import'])
    await add(database, donor, { queue: 'upload', partner: '', donor });
  const record = { kind: 'donor', header: {}, elements: {} } as const;
  const imported = (id: string, days: number) => recordRow(id, record, { at: new Date(Date.now() - days * DAY_MS) });
  await saveRecords(database, [imported('change since the import', 11), imported('change before the import', 9)]);
  await age(10, 'true');
  await age(2, "donor = 'young change'");
  await add(database, 'new');

  await database.query(`INSERT INTO intake (key, created_at)
    SELECT kind || ' ' || days, now() - days * interval '1 day'
    FROM unnest('{http,spool,wmda,wmda-hash}'::text[]) AS kind, unnest('{29,31,41}'::integer[]) AS days`);
  await writeMarker(database, 'last poll', { at: new Date(Date.now() - 10 * DAY_MS) });
  await pass();
});
afterAll(cleanUp);

test('only unfinished, recent and live work, and what the upload builds on, keep their bodies', () => {
  const unfinished = ['pending', 'waiting', 'held', 'lately done'].flatMap((state) => [state, `source of ${state}`]);
  const live = ['open request', 'its documents', 'standing', 'endless'];
  expect(new Set(kept)).toEqual(new Set([...unfinished, ...live, 'young change', 'change since the import', 'new']));
});

test('attachments go with the bodies of their messages', async () => {
  expect(await column('SELECT size FROM attachment ORDER BY position')).toEqual(
    ['live', 'pending', 'waiting', 'held'].map(({ length }) => length),
  );
});

test("the intake forgets keys after 30 days, WMDA's counted to the last poll, and never a spool file", async () => {
  expect((await column('SELECT key FROM intake ORDER BY key')).join()).toBe(
    'http 29,spool 29,spool 31,spool 41,wmda 29,wmda 31,wmda-hash 29,wmda-hash 31',
  );
});

test('a request that has closed lets its messages go', async () => {
  await database.query("UPDATE correlation SET state = 'answered'");
  await pass();
  expect(kept).not.toContain('open request');
  expect(kept).not.toContain('its documents');
  expect(kept).toContain('standing');
});
