import { chmod, lstat, mkdir, open, stat } from 'node:fs/promises';
import type { ErrorCode } from './codes';
import { Failure } from './failure';

/** The file system's code for an error, such as ENOSPC. Node's errors fail `instanceof` across contexts. */
export function systemCode(error: unknown): string | undefined {
  const { syscall, code } = (error ?? {}) as NodeJS.ErrnoException;
  return syscall ? code : undefined;
}

/** Gives an error of the file system a code of ours, and throws any other. A file's name may be a patient's. */
export function spoolFailure(error: unknown, code: ErrorCode, what: string): Failure {
  const reason = systemCode(error);
  if (!reason) throw error;
  return new Failure(code, `${what} (${reason}).`);
}

/** For `catch`: a file that is not there gives `undefined`. */
export function ifMissing(error: unknown): undefined {
  if (systemCode(error) !== 'ENOENT') throw error;
  return undefined;
}

/** For `catch`: whatever the file system refuses gives `undefined`. */
export function ifRefused(error: unknown): undefined {
  if (!systemCode(error)) throw error;
  return undefined;
}

export async function exists(path: string): Promise<boolean> {
  return (await lstat(path).catch(ifMissing)) !== undefined;
}

/** For `catch`. SMB and Azure Files refuse `chmod`; the mount's options set the mode there. */
export function ifModeIsFixed(error: unknown): undefined {
  if (!['EPERM', 'EACCES', 'ENOTSUP', 'EOPNOTSUPP', 'ENOSYS', 'EINVAL'].includes(systemCode(error) ?? '')) throw error;
  return undefined;
}

/** The hub often runs as another user of our group, and must write in a folder that we make. */
export async function makeSharedFolder(path: string): Promise<void> {
  if (await mkdir(path, { recursive: true })) await chmod(path, (await stat(path)).mode | 0o770).catch(ifModeIsFixed);
}

/** Makes a folder's new and renamed names outlast a power cut. */
export async function syncFolder(path: string): Promise<void> {
  const folder = await open(path, 'r');
  try {
    await folder.sync();
  } catch (error) {
    // Some network file systems have no such call.
    if (!['EINVAL', 'ENOTSUP'].includes(systemCode(error) ?? '')) throw error;
  } finally {
    await folder.close();
  }
}
