import { execFileSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { query } from '../support/database';
import { pidFile, postmasterPid, Scratch, until } from './embedded-support';

const KEEP = `CREATE TABLE kept AS SELECT 'Müller' AS name`;
const READ = 'SELECT name FROM kept';
const KEPT = [{ name: 'Müller' }];

let scratch: Scratch;
let dataDir: string;

beforeEach(() => {
  scratch = new Scratch();
  dataDir = join(scratch.path, 'my data');
});
afterEach(() => scratch.remove());

/** A stopped database for the tests to copy, since initdb costs more than most of them. */
let original: Scratch;
beforeAll(async () => {
  original = new Scratch();
  const gateway = original.gateway(join(original.path, 'data'));
  await gateway.says();
  await gateway.stop();
});
afterAll(() => original.remove());

function startWithData(options = {}) {
  execFileSync('cp', ['-Rp', join(original.path, 'data'), dataDir]);
  return createWithData(options);
}

async function createWithData(options = {}) {
  const gateway = scratch.gateway(dataDir, undefined, options);
  const url = await gateway.says();
  await query(url, KEEP);
  return { gateway, url };
}

it('is durable, UTF-8, on loopback only and behind a password', async () => {
  const { gateway, url } = await createWithData();
  const rows = await query(url, 'SELECT name, setting FROM pg_settings');
  expect(Object.fromEntries(rows.map(({ name, setting }) => [name, setting]))).toMatchObject({
    fsync: 'on',
    synchronous_commit: 'on',
    server_encoding: 'UTF8',
    listen_addresses: '127.0.0.1',
    unix_socket_directories: '',
  });
  await expect(query(url.replace(/:\w+@/, ':wrong@'), READ)).rejects.toMatchObject({ code: '28P01' });
  expect(statSync(join(dataDir, 'postgres')).mode & 0o777).toBe(0o700);
  await gateway.stop();
  expect(existsSync(pidFile(dataDir))).toBe(false);
  expect(await query(await scratch.gateway(dataDir).says(), READ)).toEqual(KEPT);
});

it('adopts the server of a killed gateway, and stops it', async () => {
  const { gateway, url } = await startWithData();
  const pid = postmasterPid(dataDir);
  await gateway.kill();
  const next = scratch.gateway(dataDir);
  expect(await next.says()).toBe(url);
  expect(postmasterPid(dataDir)).toBe(pid);
  await next.stop();
  expect(existsSync(pidFile(dataDir))).toBe(false);
});

it('recovers what was committed when both are killed', async () => {
  const { gateway } = await startWithData();
  await gateway.kill();
  process.kill(postmasterPid(dataDir), 'SIGKILL');
  expect(await query(await scratch.gateway(dataDir).says(), READ)).toEqual(KEPT);
});

it('revives a killed server under the same URL', async () => {
  const { url } = await startWithData();
  process.kill(postmasterPid(dataDir), 'SIGKILL');
  await until(() => query(url, READ).catch(() => false));
  expect(await query(url, READ)).toEqual(KEPT);
});

it("starts in spite of a pid file that is empty, garbled, or names another folder's server", async () => {
  const otherDir = join(scratch.path, 'other');
  const [{ gateway }, otherUrl] = await Promise.all([startWithData(), scratch.gateway(otherDir).says()]);
  await gateway.stop();
  for (const stale of ['', '\0\0\0', `${process.pid}\n`, readFileSync(pidFile(otherDir), 'utf8')]) {
    writeFileSync(pidFile(dataDir), stale);
    const next = scratch.gateway(dataDir);
    expect(await query(await next.says(), READ)).toEqual(KEPT);
    await next.stop();
  }
  expect(await query(otherUrl, 'SELECT 1 AS up')).toEqual([{ up: 1 }]);
});

it('starts after a gateway was killed in the middle of initdb', async () => {
  const drafts = () => (existsSync(dataDir) ? readdirSync(dataDir).filter((name) => name.includes('draft')) : []);
  const first = scratch.gateway(dataDir);
  await until(() => drafts().some((name) => existsSync(join(dataDir, name, 'data', 'PG_VERSION'))));
  await first.kill();
  await (await createWithData()).gateway.stop();
  expect(await query(await scratch.gateway(dataDir).says(), READ)).toEqual(KEPT);
  expect(drafts()).toEqual([]);
});

it('refuses one of two gateways that start on one folder, and leaves the other alone', async () => {
  const [refusal, url] = (await Promise.all([1, 2].map(() => scratch.gateway(dataDir).says()))).sort();
  expect(refusal).toMatch(/^DATA_DIR_IN_USE: Another gateway is using .*my data.*BRIDGE_DATA_DIR/);
  expect(await query(url!, 'SELECT 1 AS up')).toEqual([{ up: 1 }]);
});

it('serves a gateway that drains after Ctrl-C', async () => {
  const { gateway, url } = await startWithData({ detached: true });
  const pid = postmasterPid(dataDir);
  // A terminal signals the whole process group.
  process.kill(-gateway.child.pid!, 'SIGINT');
  expect(await gateway.says()).toBe('draining');
  await query(url, 'SELECT pg_sleep(0.3)');
  expect(postmasterPid(dataDir)).toBe(pid);
});

it('says at once why Postgres does not start, and keeps the data', async () => {
  await (await startWithData()).gateway.stop();
  const version = join(dataDir, 'postgres', 'data', 'PG_VERSION');
  writeFileSync(version, '17\n');
  expect(await scratch.gateway(dataDir).says()).toMatch(/^EMBEDDED_POSTGRES_FAILED: .*incompatible.*server\.log/);
  expect(readFileSync(version, 'utf8')).toBe('17\n');
});

it('names the setting when the data folder is a file', async () => {
  writeFileSync(dataDir, '');
  expect(await scratch.gateway(dataDir).says()).toMatch(/^DATA_DIR_UNUSABLE: .*BRIDGE_DATA_DIR/);
});
