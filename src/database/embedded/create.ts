import { randomBytes } from 'node:crypto';
import { mkdtemp, open, readdir, rename, rm, writeFile } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { Failure } from '../../common/failure';
import { handOver } from './account';
import type { Tools } from './tools';

export const USER = 'bridge';
const INITDB = ['-E', 'UTF8', '--locale=C', '-U', USER, '--auth=scram-sha-256', '--pwfile=password'];

async function syncFolder(folder: string): Promise<void> {
  if (process.platform === 'win32') return;
  const handle = await open(folder, 'r');
  await handle.sync().finally(() => handle.close());
}

/** Removes what an interrupted `createDatabase` left. Its initdb may still be writing; then the next start does it. */
export async function removeDrafts(home: string): Promise<void> {
  const drafts = (await readdir(dirname(home))).filter((name) => name.startsWith(`${basename(home)}.draft-`));
  await Promise.allSettled(drafts.map((name) => rm(join(dirname(home), name), { recursive: true, force: true })));
}

/** Makes the database under another name and then renames it, so that one that exists is always whole. */
export async function createDatabase(home: string, tools: Tools): Promise<void> {
  const draft = await mkdtemp(`${home}.draft-`);
  await writeFile(join(draft, 'password'), randomBytes(24).toString('hex'), { mode: 0o600, flush: true });
  if (tools.account) handOver(draft, tools.account);
  const { ok, output } = await tools.run(draft, 'initdb', INITDB);
  if (!ok) {
    await removeDrafts(home);
    throw new Failure('EMBEDDED_POSTGRES_FAILED', `initdb failed in ${dirname(home)}: ${output}`);
  }
  await syncFolder(draft);
  await rename(draft, home);
  await syncFolder(dirname(home));
}
