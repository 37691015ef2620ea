import { spawnSync } from 'node:child_process';
import { closeSync, constants, openSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { errorCode } from '../../common/error-code';
import { Failure } from '../../common/failure';

/** Where `open` itself can lock: O_EXLOCK, which Node passes on but does not name. */
const LOCKING_OPEN: Partial<Record<NodeJS.Platform, number>> = {
  darwin: 0x20 | constants.O_NONBLOCK,
  win32: 0x1000_0000,
};

function tryLock(file: string): number | undefined {
  const locking = LOCKING_OPEN[process.platform];
  let descriptor: number;
  try {
    descriptor = openSync(file, constants.O_RDONLY | constants.O_CREAT | constants.O_NOFOLLOW | (locking ?? 0), 0o644);
  } catch (error) {
    if (['EAGAIN', 'EBUSY'].includes(errorCode(error) ?? '')) return undefined;
    throw error;
  }
  if (locking) return descriptor;
  // Node has no flock(2). The lock belongs to the open file, so it stays ours when the command has ended.
  const { status, error } = spawnSync('flock', ['-n', '3'], { stdio: ['ignore', 'ignore', 'ignore', descriptor] });
  if (status === 0) return descriptor;
  closeSync(descriptor);
  if (status === 1) return undefined;
  const cause = `flock cannot lock ${file} (${errorCode(error) ?? status}).`;
  throw new Failure('EMBEDDED_POSTGRES_FAILED', `${cause} Install util-linux, and keep the folder on a local disk.`);
}

/**
 * Takes a lock that the kernel frees when this process ends in any way, and that holds between containers.
 * Gives the function that frees it, or nothing if it stays taken.
 */
export async function lockFile(file: string, patienceMs: number): Promise<(() => void) | undefined> {
  const deadline = performance.now() + patienceMs;
  for (;;) {
    const descriptor = tryLock(file);
    if (descriptor !== undefined) return () => closeSync(descriptor);
    if (performance.now() >= deadline) return undefined;
    await sleep(200);
  }
}
