import { setTimeout as pause } from 'node:timers/promises';
import { Client } from 'pg';
import { Database } from '../../src/database/database';
import { openDataSource } from '../../src/database/migrate';
import { checkSuitability } from '../../src/database/suitability';
import { cleanUp, onCleanUp } from '../support/cleanup';
import { emptyDatabase, freshDatabase, query } from '../support/database';
import { startGateway, type TestGateway } from '../support/gateway';
import { startWmda, type Wmda } from '../support/wmda';
import { DEBIAN_POSTGRES, debianDatabase } from './debian-postgres';
import { PGBOUNCER, throughPooler } from './pooler';
import { arrived, sendRequest, warn } from './requests';
import { isWell, reports } from './status';

const SERVER = process.env.BRIDGE_TEST_POSTGRES_URL!;
const nameOf = (url: string) => new URL(url).pathname.slice(1);
const setDefault = (url: string, setting: string) => query(SERVER, `ALTER DATABASE ${nameOf(url)} SET ${setting}`);
const withPooler = PGBOUNCER ? test : test.skip;

afterAll(cleanUp);

function open(url: string): Database {
  const database = new Database(url);
  onCleanUp(() => database.close());
  return database;
}

describe("with a hospital's settings, on Debian's PostgreSQL behind PgBouncer where those are installed", () => {
  let wmda: Wmda;
  let gateway: TestGateway;
  let url: string;

  beforeAll(async () => {
    wmda = await startWmda();
    url = await (DEBIAN_POSTGRES ? debianDatabase() : freshDatabase());
    for (const setting of [
      "lock_timeout = '500ms'",
      "statement_timeout = '1s'",
      "DateStyle = 'German, DMY'",
      "default_transaction_isolation = 'serializable'",
    ])
      await query(url, `ALTER DATABASE ${nameOf(url)} SET ${setting}`);
    gateway = await startGateway({
      wmda,
      env: { DATABASE_URL: PGBOUNCER ? await throughPooler(url, 'session') : url },
    });
  });

  test('a message waits for a locked table, and is not held', async () => {
    const other = new Client(url);
    await other.connect();
    await other.query('BEGIN; LOCK TABLE directory');
    sendRequest(gateway, 'R1');
    await pause(2500);
    await other.end();
    warn(wmda, await arrived(wmda, 'R1'), 'Answered');
    await gateway.hub.next('WARNING', { REMARK: 'Answered' });
    const entries = await gateway.api.messages();
    expect(entries.filter(({ state, createdAt }) => state === 'held' || !Date.parse(createdAt))).toEqual([]);
  });
});

test('a read-only database is one steady fault, which ends by itself', async () => {
  const [wmda, url] = [await startWmda(), await freshDatabase()];
  const gateway = await startGateway({ wmda, env: { DATABASE_URL: url } });
  const sessions = async () =>
    Number(
      (await query(SERVER, 'SELECT sessions FROM pg_stat_database WHERE datname = $1', [nameOf(url)]))[0].sessions,
    );
  await setDefault(url, 'default_transaction_read_only = on');
  await query(SERVER, 'SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE datname = $1', [nameOf(url)]);
  await reports(gateway, 'DATABASE_DOWN');
  sendRequest(gateway, 'R1');
  await pause(2000);

  const [before, logged] = [await sessions(), gateway.logs().length];
  for (let look = 0; look < 20; look++) {
    expect((await gateway.api.get('/health/status')).body.status).toBe('degraded');
    await pause(200);
  }
  expect((await sessions()) - before).toBeLessThan(15);
  expect(gateway.logs().slice(logged)).toEqual([]);

  await setDefault(url, 'default_transaction_read_only = off');
  await arrived(wmda, 'R1');
  await isWell(gateway);
});

withPooler.each(['transaction', 'statement'] as const)('PgBouncer in %s mode is refused', async (mode) => {
  await expect(openDataSource(await throughPooler(await freshDatabase(), mode))).rejects.toMatchObject({
    code: 'DATABASE_UNSUITABLE',
    message: expect.stringContaining('session mode'),
  });
});

withPooler('a pool that is too small is refused, and a steady fault once the database has data', async () => {
  const small = await throughPooler(await emptyDatabase(), 'session', 8);
  const cause = expect.stringMatching(/^Only 8 connections .* Allow 25 for each replica/);
  await expect(openDataSource(small)).rejects.toMatchObject({ code: 'DATABASE_UNSUITABLE', message: cause });

  const url = await freshDatabase();
  await (await openDataSource(url)).destroy();
  const env = { DATABASE_URL: await throughPooler(url, 'session', 18) };
  const gateway = await startGateway({ wmda: await startWmda(), env });
  const { status, problems } = (await gateway.api.get('/health/status')).body;
  expect([status, problems]).toEqual(['degraded', [expect.stringMatching(/Only \d+ connections/)]]);
  await gateway.restart('SIGTERM', { DATABASE_URL: url });
  await isWell(gateway);
});

withPooler('the connections of a running replica count towards the pool', async () => {
  const pooled = await throughPooler(await emptyDatabase(), 'session');
  const running = await Promise.all([...'abcdefghijkl'].map((worker) => open(pooled).lead(worker)));
  const flaws = await checkSuitability(pooled, 10_000);
  for (const lead of running) await lead?.release();
  expect(JSON.stringify(flaws)).not.toContain('connections');
});

test("a user's connection limit that is too low is refused", async () => {
  const url = new URL(await emptyDatabase());
  await query(url.href, "CREATE ROLE limited LOGIN PASSWORD 'made-up' CONNECTION LIMIT 10");
  await expect(
    openDataSource(Object.assign(url, { username: 'limited', password: 'made-up' }).href),
  ).rejects.toMatchObject({ code: 'DATABASE_UNSUITABLE', message: expect.stringContaining('Only 10 connections') });
});

test('a database in Latin-1 is refused while it is empty, and opens with a warning once it has data', async () => {
  const name = 'in_latin_1';
  await query(SERVER, `CREATE DATABASE ${name} ENCODING LATIN1 LOCALE_PROVIDER libc LOCALE 'C' TEMPLATE template0`);
  const url = Object.assign(new URL(SERVER), { pathname: name }).href;
  await expect(openDataSource(url)).rejects.toMatchObject({ message: expect.stringContaining('--encoding UTF8') });

  await query(url, 'CREATE TABLE journal ()');
  const warnings: string[] = [];
  // The table stands in for an earlier release's, so the migration that follows the warning fails.
  await expect(openDataSource(url, undefined, [], ({ cause }) => warnings.push(cause))).rejects.toMatchObject({
    code: 'MIGRATION_FAILED',
  });
  expect(warnings).toEqual([expect.stringContaining('LATIN1')]);
});

test('a gateway in another schema has locks of its own', async () => {
  const url = await emptyDatabase();
  await query(url, 'CREATE SCHEMA staging');
  const staging = new URL(url);
  staging.searchParams.set('options', '-csearch_path=staging');
  const leads = [];
  for (const one of [url, staging.href, url]) leads.push(await open(one).lead('translate'));
  for (const lead of leads) await lead?.release();
  expect(leads.map(Boolean)).toEqual([true, true, false]);
});

test('a deadlock is a passing fault, which leaves the connection in use', async () => {
  const database = open(await emptyDatabase());
  const lock = (first: number, second: number) =>
    database
      .transaction(async (sql) => {
        await sql.query('SELECT pg_advisory_xact_lock($1), pg_sleep(0.5)', [first]);
        await sql.query('SELECT pg_advisory_xact_lock($1)', [second]);
        return 'done';
      })
      .catch(({ code }) => code);
  await Promise.all([database.query('SELECT pg_sleep(0.1)'), database.query('SELECT pg_sleep(0.1)')]);
  expect((await Promise.all([lock(1, 2), lock(2, 1)])).sort()).toEqual(['DATABASE_BUSY', 'done']);
});
