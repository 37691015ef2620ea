import { execFile } from 'node:child_process';
import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { lockFile } from '../../src/database/embedded/file-lock';

/** Builds `dist`, one jest run at a time. With BRIDGE_TEST_SKIP_BUILD set, type errors do not stop the tests. */
export async function build(root: string): Promise<void> {
  const cache = join(root, 'node_modules', '.cache');
  mkdirSync(cache, { recursive: true });
  const unlock = await lockFile(join(cache, 'emdis-bridge-build.lock'), 300_000);
  if (!unlock) throw new Error('Another jest run has been building dist for five minutes.');
  const lenient = Boolean(process.env.BRIDGE_TEST_SKIP_BUILD);
  const args = [require.resolve('typescript/bin/tsc'), '-p', root, ...(lenient ? ['--noCheck'] : [])];
  try {
    await promisify(execFile)(process.execPath, args, { cwd: root });
  } catch (error) {
    const { stdout, stderr } = error as { stdout: string; stderr: string };
    const remedy = 'Set BRIDGE_TEST_SKIP_BUILD=1 to test in spite of type errors.';
    if (!lenient) throw new Error(`tsc failed. ${remedy}\n${stdout}${stderr}`, { cause: error });
  } finally {
    unlock();
  }
}
