import {
  cpSync,
  existsSync,
  mkdirSync,
  readdirSync,
  renameSync,
  mkdtempSync,
  rmSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { setTimeout as pause } from 'node:timers/promises';
import { SpoolMark } from '../../src/hub/spool/mark';
import { cleanUp, onCleanUp, tempFolder } from '../support/cleanup';
import { createDatabase, freshDatabase, query } from '../support/database';
import { startGateway, type TestGateway } from '../support/gateway';
import { runCli } from '../support/program';
import { until } from '../support/until';
import { IONS, startWmda, type Wmda } from '../support/wmda';
import { arrived, copiesOf, sendRequest, warn } from './requests';
import { isWell, reports } from './status';

/** The tests are one story, about one gateway. */

let wmda: Wmda;
let gateway: TestGateway;
let first: any;
let spool: string;
let legacy: string;

const recover = () => runCli(['recover'], gateway.env);
const heldAs = async (code: string) => (await gateway.api.messages('held')).filter((entry) => entry.code === code);

/** Leaves an empty mount point, and gives the function that mounts the folder again. */
function unmount(root: string): () => void {
  renameSync(root, `${root}.away`);
  mkdirSync(root, { recursive: true });
  return () => {
    rmSync(root, { recursive: true });
    renameSync(`${root}.away`, root);
  };
}

beforeAll(async () => {
  wmda = await startWmda();
  legacy = join(tempFolder(), 'ecs');
  gateway = await startGateway({ wmda, env: { BRIDGE_LEGACY_SPOOL_DIR: legacy } });
  spool = gateway.hub.spool;
  sendRequest(gateway, 'R1');
  first = await arrived(wmda, 'R1');
  await gateway.api.settled();
});
afterAll(cleanUp);

test('an unmounted spool gets no file, and its messages stay at WMDA until it is back', async () => {
  const mount = unmount(spool);
  await reports(gateway, 'SPOOL_MARK_MISSING');
  await pause(500);
  warn(wmda, first, 'While away');
  await pause(1500);
  expect([gateway.hub.received(), wmda.unread(IONS.XA)]).toEqual([[], 1]);
  mount();
  await gateway.hub.next('WARNING', { REMARK: 'While away' });
  await isWell(gateway);
});

test("the old ECS's unmounted folders stop nothing else", async () => {
  const mount = unmount(legacy);
  await reports(gateway, 'SPOOL_MARK_MISSING');
  sendRequest(gateway, 'R2');
  warn(wmda, await arrived(wmda, 'R2'), 'Beside it');
  await gateway.hub.next('WARNING', { REMARK: 'Beside it' });
  mount();
  await isWell(gateway);
});

test('a copy of the spool that was left under the mount point is not taken for it', async () => {
  await gateway.stop();
  cpSync(spool, `${spool}.copy`, { recursive: true });
  await gateway.start();
  warn(wmda, first, 'Before');
  await gateway.hub.next('WARNING', { REMARK: 'Before' });
  const mount = unmount(spool);
  renameSync(`${spool}.copy`, spool);
  await reports(gateway, 'SPOOL_MARK_MISSING');
  await pause(500);
  warn(wmda, first, 'Beside a copy');
  await pause(1000);
  expect(wmda.unread(IONS.XA)).toBe(1);
  mount();
  await gateway.hub.next('WARNING', { REMARK: 'Beside a copy' });
  await isWell(gateway);
});

test('recover refuses while the gateway works', async () => {
  expect(await recover()).toMatchObject({ code: 1, stderr: expect.stringContaining('Stop every replica') });
});

test('an empty database takes nothing from the spool or from WMDA', async () => {
  const { DATABASE_URL } = gateway.env;
  await gateway.stop();
  const file = sendRequest(gateway, 'R3');
  warn(wmda, first, 'Kept');
  await gateway.start({ DATABASE_URL: await freshDatabase() });
  await reports(gateway, 'SPOOL_FOREIGN');
  await pause(1000);
  expect([existsSync(file), wmda.unread(IONS.XA), await gateway.api.messages()]).toEqual([true, 1, []]);

  await gateway.restart('SIGTERM', { DATABASE_URL });
  await arrived(wmda, 'R3');
  await gateway.hub.next('WARNING', { REMARK: 'Kept' });
});

test('an older copy does nothing until recover, and then repeats no post and no number', async () => {
  const url = new URL(gateway.env.DATABASE_URL!);
  wmda.faults.add({ name: 'rateLimit', path: 'extendedTypingRequestRequest' });
  sendRequest(gateway, 'R4');
  await until(
    'the post',
    async () => (await query(url.href, "SELECT FROM journal WHERE queue = 'wmda' AND ref_code = 'R4'"))[0],
  );
  await gateway.stop();
  const backup = await createDatabase(`backup_${url.pathname.slice(1)}`, url.pathname.slice(1));
  wmda.faults.clear();
  await gateway.start();
  await arrived(wmda, 'R4');
  warn(wmda, first, 'After the backup');
  await gateway.hub.next('WARNING', { REMARK: 'After the backup' });
  const filesBefore = gateway.hub.files.length;

  await gateway.stop();
  const mounts = [spool, legacy].map(unmount);
  await gateway.start({ DATABASE_URL: backup });
  await reports(gateway, 'SPOOL_MARK_MISSING');
  await pause(1000);
  for (const mount of mounts) mount();
  await reports(gateway, 'DATABASE_BEHIND');
  expect((await gateway.api.call('POST', '/api/v1/emdis', 'MSG_ACK: HUB_RCV = XB, ACK_ID = 1;')).status).toBe(503);
  await gateway.stop();
  expect(await recover()).toMatchObject({ code: 0, stdout: expect.stringContaining(`XB go on after ${filesBefore}.`) });
  expect((await recover()).stdout).toContain('The database has all that the spool knows of');

  await gateway.start();
  await gateway.hub.next('WARNING', { REMARK: 'After the backup' });
  expect(gateway.hub.files.map(({ name }) => Number.parseInt(name))).toEqual(gateway.hub.files.map((_, at) => at + 1));
  expect(await heldAs('RESTORED')).toMatchObject([{ type: 'typingRequest', refCode: 'R4', inDoubt: true }]);
  expect(copiesOf(wmda, 'R4')).toHaveLength(1);
});

test('recover takes a spool that is new on purpose, and holds nothing if another mark vouches for the database', async () => {
  await gateway.stop();
  rmSync(legacy, { recursive: true });
  expect((await recover()).stdout).toMatch(
    /ecs now belongs to this database\.\nIf that is an empty mount point.*\nThe database has all/,
  );
  expect(readdirSync(legacy)).toEqual(['.emdis-bridge']);
});

test('once recover has marked another folder as the spool, the former one is not served', async () => {
  const mount = unmount(legacy);
  await recover();
  mount();
  await gateway.start();
  await reports(gateway, 'SPOOL_MARK_MISSING');
});

(existsSync('/dev/shm') ? test : test.skip)(
  "a partner's folder that is mounted by itself has the mark, or a part of it",
  async () => {
    const root = tempFolder();
    const other = mkdtempSync(
      join(
        ['/dev/shm', '/var/tmp'].find((path) => statSync(path).dev !== statSync(root).dev)!,
        'spool-',
      ),
    );
    onCleanUp(() => rmSync(other, { recursive: true }));
    const folders = ['from_XB', 'to_XB'];
    for (const folder of folders) {
      mkdirSync(join(other, folder));
      symlinkSync(join(other, folder), join(root, folder));
    }
    const mark = new SpoolMark(root, folders);
    await mark.claim('one');
    await mark.setGeneration(3);
    expect([readdirSync(root), await mark.generation()]).toEqual([folders, 3]);
    for (const folder of folders) {
      const mount = unmount(join(other, folder));
      expect(await mark.generation()).toBeUndefined();
      mount();
    }
  },
);

test("a root that cannot be written has its mark in a partner's folder", async () => {
  const root = tempFolder();
  // Permissions do not stop the root user, but a file in the mark's place does.
  writeFileSync(join(root, '.emdis-bridge'), '');
  expect(await new SpoolMark(root, ['from_XB', 'to_XB']).claim('one')).toBe(true);
  expect(await new SpoolMark(root, ['from_XC', 'from_XB']).database()).toBe('one');
  expect(existsSync(join(root, 'to_XB'))).toBe(false);
});
