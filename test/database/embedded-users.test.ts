import { execFileSync, spawnSync } from 'node:child_process';
import { existsSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { query } from '../support/database';
import { pidFile, Scratch } from './embedded-support';

const NOBODY = { uid: 65534, gid: 65534 };
const isRoot = process.getuid?.() === 0;
const asRoot = isRoot ? it : it.skip;
// Node itself may be installed in root's home.
const asNobody = isRoot && spawnSync(process.execPath, ['-v'], NOBODY).status === 0 ? it : it.skip;

let scratch: Scratch;
beforeEach(() => void (scratch = new Scratch()));
afterEach(() => scratch.remove());

/** Writes, is killed, adopts, stops and reads again. */
async function livesThrough(dataDir: string, install?: string, options = {}): Promise<void> {
  const first = scratch.gateway(dataDir, install, options);
  const url = await first.says();
  expect(url).toMatch(/^postgres:/);
  await query(url, 'DO $$ BEGIN CREATE TABLE kept AS SELECT 1 AS one; END $$');
  await first.kill();
  for (let round = 0; round < 2; round++) {
    const next = scratch.gateway(dataDir, install, options);
    expect(await query(await next.says(), 'SELECT one FROM kept')).toEqual([{ one: 1 }]);
    await next.stop();
    expect(existsSync(pidFile(dataDir))).toBe(false);
  }
}

it('runs where install scripts did not, from paths with spaces and shell signs', async () => {
  const install = scratch.install(scratch.folder('Program Files'), { scripts: false });
  await livesThrough(join(scratch.path, `Zoë's "data" $HOME`), install);
});

it('runs with the install folder and the data folder below a 0700 home, which stays closed', async () => {
  const home = scratch.folder('home', 0o700);
  const install = scratch.install(join(home, 'emdis bridge'), { scripts: true });
  await livesThrough(join(install, '.data'), install);
  expect(statSync(home)).toMatchObject({ mode: 0o40700, uid: process.getuid?.() });
  expect(statSync(join(install, '.data', 'postgres', 'data')).uid).not.toBe(0);
});

asRoot('takes over a database that root restored from a backup', async () => {
  const dataDir = join(scratch.path, 'data');
  await livesThrough(dataDir);
  execFileSync('chown', ['-R', '0:0', join(dataDir, 'postgres')]);
  expect(await query(await scratch.gateway(dataDir).says(), 'SELECT one FROM kept')).toEqual([{ one: 1 }]);
});

asNobody('runs as a plain user from a read-only installation, also after root has used the folder', async () => {
  const install = scratch.install(scratch.folder('opt'), { scripts: false });
  const dataDir = join(scratch.folder('shared', 0o777), 'data');
  await livesThrough(dataDir, install, NOBODY);
  for (const user of [{}, NOBODY]) {
    const gateway = scratch.gateway(dataDir, install, user);
    expect(await query(await gateway.says(), 'SELECT one FROM kept')).toEqual([{ one: 1 }]);
    await gateway.stop();
  }
});

asNobody("tells a plain user that the data folder is someone else's", async () => {
  const install = scratch.install(scratch.folder('opt'), { scripts: true });
  const gateway = scratch.gateway(scratch.folder('data'), install, NOBODY);
  expect(await gateway.says()).toMatch(/^DATA_DIR_UNUSABLE: .*EACCES.*BRIDGE_DATA_DIR/);
});
