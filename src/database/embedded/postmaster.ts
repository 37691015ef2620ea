import { readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { errorCode } from '../../common/error-code';

export interface Postmaster {
  pid: number;
  port: number;
  ready: boolean;
}

const GONE = ['ENOENT', 'ESRCH'];

/** Any other error is thrown: not being able to look must never pass for "it is gone". */
function readIfThere(file: string): string {
  try {
    return readFileSync(file, 'utf8');
  } catch (error) {
    if (GONE.includes(errorCode(error) ?? '')) return '';
    throw error;
  }
}

function exists(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch {
    return false;
  }
}

/** After a reboot the pid may be another program's, and in a container a killed server may stay as a zombie. */
function serves(pid: number, data: string): boolean {
  if (!exists(pid)) return false;
  if (process.platform !== 'linux') return true;
  const folder = statSync(data);
  const status = readIfThere(`/proc/${pid}/status`);
  const marks = [/^Name:\s+postgres$/m, /^State:\s+[^ZX\s]/m, new RegExp(`^Uid:\\s+${folder.uid}\\s`, 'm')];
  if (!marks.every((mark) => mark.test(status))) return false;
  try {
    const working = statSync(`/proc/${pid}/cwd`);
    return working.dev === folder.dev && working.ino === folder.ino;
  } catch (error) {
    // A container's root may not look into another user's process.
    return !GONE.includes(errorCode(error) ?? '');
  }
}

/** The server that is running on a data folder, if its `postmaster.pid` tells the truth. */
export function findPostmaster(data: string): Postmaster | undefined {
  const lines = readIfThere(join(data, 'postmaster.pid')).split('\n');
  const pid = Number(lines[0]);
  if (!Number.isInteger(pid) || pid <= 0 || !serves(pid, data)) return undefined;
  return { pid, port: Number(lines[3]), ready: lines[7]?.trim() === 'ready' };
}
