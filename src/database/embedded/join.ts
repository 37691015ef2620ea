import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { isCode } from '../../common/codes';
import { errorCode } from '../../common/error-code';
import { Failure } from '../../common/failure';
import { type EmbeddedPostgres, embeddedUrl, startEmbeddedPostgres } from './';
import { lockFile } from './file-lock';
import { findPostmaster } from './postmaster';

const PATIENCE_MS = 120_000;

async function isInUse(dataDir: string): Promise<boolean> {
  const file = join(dataDir, 'postgres.lock');
  if (!existsSync(file)) return false;
  const unlock = await lockFile(file, 0);
  unlock?.();
  return !unlock;
}

async function attempt(dataDir: string): Promise<EmbeddedPostgres | undefined> {
  if (!(await isInUse(dataDir))) return startEmbeddedPostgres(dataDir);
  const home = join(dataDir, 'postgres');
  const running = findPostmaster(join(home, 'data'));
  return running?.ready ? { url: embeddedUrl(home)(running.port), stop: () => Promise.resolve() } : undefined;
}

/** For a command: joins the server of the gateway that is using the folder, and leaves it running; else starts one. */
export async function joinEmbeddedPostgres(dataDir: string): Promise<EmbeddedPostgres> {
  for (const deadline = performance.now() + PATIENCE_MS; performance.now() < deadline; await sleep(200)) {
    try {
      const postgres = await attempt(dataDir);
      if (postgres) return postgres;
    } catch (error) {
      // A gateway that started in the same moment is joined on the next try.
      if (isCode(errorCode(error), 'DATA_DIR_IN_USE')) continue;
      if (error instanceof Failure || !errorCode(error)) throw error;
      const cause = `The embedded Postgres in ${dataDir} cannot be joined (${errorCode(error)}).`;
      throw new Failure('DATA_DIR_UNUSABLE', `${cause} Run the command as the gateway's user.`);
    }
  }
  const remedy = "Run the command on the gateway's machine, and in its container.";
  throw new Failure('DATA_DIR_IN_USE', `A gateway is using ${dataDir}, but its Postgres is not in sight. ${remedy}`);
}
