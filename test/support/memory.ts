import { existsSync, statfsSync } from 'node:fs';

export const MEMORY = '/dev/shm';
const ROOM = 6 * 2 ** 30;

/** The tests make and remove a hundred databases, which takes a slow disk minutes. They kill processes, not the power. */
export function keepTempFilesInMemory(): void {
  if (process.env.TMPDIR || process.env.BRIDGE_TEST_ON_DISK || !existsSync(MEMORY)) return;
  const { bavail, bsize } = statfsSync(MEMORY);
  if (bavail * bsize >= ROOM) process.env.TMPDIR = MEMORY;
}
