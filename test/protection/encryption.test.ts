import 'reflect-metadata';
import { pino } from 'pino';
import { rekey } from '../../src/cli/protection/run-rekey';
import { loadMappings } from '../../src/config/load-mappings';
import { readSettings } from '../../src/config/settings';
import { protectionSettings } from '../../src/config/settings/protection';
import type { Database } from '../../src/database/database';
import { PROTECTED } from '../../src/database/encryption/columns';
import { Keyring } from '../../src/database/encryption/keyring';
import { checkKeys, writersKeys } from '../../src/database/encryption/keys-in-use';
import { pack, packJson, unpack, unpackJson, useKeyring } from '../../src/database/encryption/stored-form';
import { recordRow, saveRecords } from '../../src/import/queries';
import { readAttachment } from '../../src/journal/attachments';
import { markSearchesDue } from '../../src/journal/facts';
import { Translator } from '../../src/journal/translator';
import { saveProgress } from '../../src/match-lists/queries';
import { cleanUp, onCleanUp } from '../support/cleanup';
import { freshDatabase, query } from '../support/database';
import { ROOT } from '../support/program';
import { Runtime } from '../support/runtime';
import { until } from '../support/until';
import { dump, holding } from './dump';
import { add, attach, connect, list, NEW, OLD } from './site';

const NAME = 'Plantedname';
afterAll(cleanUp);

/** One value in each protected column. */
async function fill(database: Database) {
  await attach(database, await add(database, NAME, { context: { NAME } }), NAME);
  await list(database, 'hubPatient', 'XA', 'XA1', { NAME });
  const record = { kind: 'donor', header: {}, elements: { NAME } } as const;
  await saveRecords(database, [recordRow('1', record, { at: new Date() })]);
  await markSearchesDue(database, ['XA1']);
  await saveProgress(database, { patient: 'XA1', version: 1, dueAt: new Date() }, undefined, { NAME } as any);
}

/** Ends one process, and starts the next. */
async function restart(last: Database, key?: string, old?: string[]) {
  await last.close();
  const others = 'SELECT FROM pg_stat_activity WHERE datname = current_database() AND pid <> pg_backend_pid()';
  await until('its connections to end', async () => (await query(last.url, others)).length === 0);
  return connect(last.url, key, old);
}

async function additions(database: Database, options = {}) {
  const lines: string[] = [];
  await checkKeys(database);
  await rekey(database, options, (line) => lines.push(line));
  return lines.join('\n');
}

test('every bytea column of the schema is in the table of protected columns, under its primary key', async () => {
  const url = await freshDatabase();
  const found = await query(
    url,
    `SELECT table_name::text AS name, json_agg(column_name ORDER BY ordinal_position) AS columns,
       (SELECT pg_get_constraintdef(oid) FROM pg_constraint WHERE conrelid = table_name::text::regclass AND contype = 'p') AS key
     FROM information_schema.columns WHERE table_schema = 'public' AND udt_name IN ('bytea', '_bytea') GROUP BY table_name`,
  );
  const listed = Object.values(PROTECTED).map((table) => ({ ...table, key: `PRIMARY KEY (${table.key.join(', ')})` }));
  expect(new Set(found)).toEqual(new Set(listed));
});

test('a value is sealed anew each time, and a change to any of its bytes is noticed', () => {
  useKeyring(new Keyring());
  const plain = packJson('Jürgen');
  expect(plain).toEqual(Buffer.from('\0"Jürgen"'));
  useKeyring(new Keyring(NEW));
  expect(unpackJson(plain)).toBe('Jürgen');
  expect(new Set(Array.from({ length: 1200 }, () => packJson(NAME).toString('hex'))).size).toBe(1200);
  expect(unpack(pack(Buffer.alloc(0)))).toHaveLength(0);
  const sealed = packJson(NAME);
  expect(unpackJson(sealed)).toBe(NAME);
  for (let at = 0; at < sealed.length; at++) {
    const changed = Buffer.from(sealed);
    changed[at]! ^= 2;
    expect(() => unpack(changed)).toThrow(/changed after it was written|key that this process lacks/);
  }
});

test('the settings refuse a short key and 0 days, and quote neither', () => {
  const read = (env: Record<string, string>) => readSettings(protectionSettings, env);
  expect(read({})).toEqual({ BRIDGE_RETENTION_DAYS: 90, BRIDGE_AUDIT_RETENTION_DAYS: 'never' });
  expect(read({ BRIDGE_RETENTION_DAYS: '.5', BRIDGE_ENCRYPTION_OLD_KEYS: `${OLD},\n${NEW}` })).toMatchObject({
    BRIDGE_RETENTION_DAYS: 0.5,
    BRIDGE_ENCRYPTION_OLD_KEYS: [OLD, NEW],
  });
  expect(() => read({ BRIDGE_RETENTION_DAYS: '0' })).toThrow(/never/);
  expect(() => read({ BRIDGE_ENCRYPTION_KEY: 'hunter2' })).toThrow(/^(?!.*hunter2).*32 or more/s);
});

test('rekey takes plain rows to a key, to the next key and back, and says when the old key can go', async () => {
  let database = connect(await freshDatabase());
  const { url } = database;
  await fill(database);
  await database.query(
    `INSERT INTO directory SELECT 'donor', 'XA', n, NULL, '\\x007b7d' FROM generate_series(1, 1100) n`,
  );
  const clear = (await dump(url, unpack)).sort();
  const content = async () => (await dump(url, unpack)).filter((value) => !value.startsWith('marker')).sort();
  expect(holding(await dump(url), NAME)).toHaveLength(
    Object.values(PROTECTED).flatMap(({ columns }) => columns).length,
  );

  database = await restart(database, OLD);
  await expect(additions(database, { check: true })).rejects.toThrow('Some rows are not yet under key');
  expect(await additions(database)).toContain('directory: rewrote 1101 of 1101 rows');
  expect(holding(await dump(url), NAME)).toEqual([]);

  for (const key of [undefined, NEW]) {
    database = await restart(database, key);
    await expect(checkKeys(database)).rejects.toThrow(/lacks .* BRIDGE_ENCRYPTION_OLD_KEYS/);
  }
  database = await restart(database, NEW, [OLD]);
  expect(await additions(database)).toContain('BRIDGE_ENCRYPTION_OLD_KEYS can go now');
  database = await restart(database, NEW);
  expect(await additions(database, { check: true })).toContain('Everything is stored under key');
  expect(await content()).toEqual(clear);

  database = await restart(database, undefined, [NEW]);
  await expect(additions(database)).rejects.toThrow('add --plain');
  await additions(database, { plain: true });
  database = await restart(database);
  await checkKeys(database);
  expect(await content()).toEqual(clear);
});

test('a key that wrote nothing is not asked for again', async () => {
  const mistaken = connect(await freshDatabase(), OLD);
  await checkKeys(mistaken);
  await expect(checkKeys(await restart(mistaken, NEW))).resolves.toBeUndefined();
});

test('rekey waits for replicas with the old key, keeps a concurrent change, and names a damaged row', async () => {
  const replica = connect(await freshDatabase(), OLD);
  await fill(replica);
  let database = connect(replica.url, NEW, [OLD]);
  await expect(additions(database)).rejects.toThrow('still writes under key');
  await replica.close();
  await until('the replica to leave', async () => (await writersKeys(database)).length === 1);

  const lines: string[] = [];
  let running: Promise<void> | undefined;
  await database.transaction(async (sql) => {
    await sql.query('UPDATE journal SET content = $1', [pack(Buffer.from('changed meanwhile'))]);
    running = rekey(database, {}, (line) => lines.push(line));
    await until('a pass', () => lines.includes('journal: rewrote 0 of 1 rows'));
  });
  await running;
  database = await restart(database, NEW);
  expect(holding(await dump(database.url, unpack), 'journal.content')).toEqual(['journal.content: changed meanwhile']);
  expect((await readAttachment(database, 'file-1'))?.fileName).toBe(`${NAME}.pdf`);

  await database.query("UPDATE attachment SET content = content || '\\x00'::bytea");
  await expect(additions(database, { check: true })).rejects.toThrow('attachment ["file-1"]');
});

test('a replica that meets a key it lacks holds nothing, and goes on once it has the key', async () => {
  const database = connect(await freshDatabase(), NEW);
  await list(database, 'hubPatient', 'XA', 'XA1', { fields: {}, patientId: '99911', partners: {} });
  useKeyring(new Keyring(OLD));
  const status = 'PAT_STAT: HUB_SND = "XA", HUB_RCV = "XB", P_ID = "XA1", P_NEW_STAT = "SUS";';
  await add(database, status, { state: 'pending' });
  const mappings = loadMappings(`${ROOT}/mappings`);
  const runtime = new Runtime({ BRIDGE_WAIT_MS: 1000 } as any, mappings, database, pino({ enabled: false }));
  const translator = runtime.get(Translator);
  onCleanUp(() => translator.beforeApplicationShutdown());
  const stateAfter = async (goal: () => Promise<unknown>) => {
    await until('the translator', () => (translator.wake(), goal()));
    return (await database.query<any>('SELECT state FROM journal WHERE id = 1'))[0].state;
  };
  const troubles = async () => (await runtime.troubles.current()).map(({ code }) => code).join();
  expect(await stateAfter(async () => !!(await troubles()))).toBe('pending');
  expect(await troubles()).toBe('ENCRYPTION_KEY_MISSING');
  useKeyring(new Keyring(NEW, [OLD]));
  expect(await stateAfter(async () => !(await troubles()))).toBe('done');
});
