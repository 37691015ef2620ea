import { spawn } from 'node:child_process';
import { errorCode } from '../../common/error-code';
import { Failure } from '../../common/failure';

/** A list of what passes, since secrets also come under names that the gateway does not declare, such as PGPASSWORD. */
const PASSED_ON = /^(PATH|HOME|USER|LOGNAME|TMPDIR|TZ|LANG|LC_\w+|ADAPTER_\w+)$/;

export const commandEnvironment = (): NodeJS.ProcessEnv =>
  Object.fromEntries(Object.entries(process.env).filter(([name]) => PASSED_ON.test(name)));

function killGroup(pid: number): void {
  try {
    process.kill(-pid, 'SIGKILL');
  } catch {
    // It has just ended, or has become another user. Either way its exit is awaited.
  }
}

/** Runs the hub's program without a shell, and fails unless it exits with 0. Its output may name a patient, so none is read. */
export function runCommand(program: string, words: readonly string[], limitMs: number, what: string): Promise<void> {
  return new Promise((resolve, reject) => {
    // In a process group of its own, the time limit reaches its children, and the gateway's Ctrl-C does not reach it.
    const child = spawn(program, words, { env: commandEnvironment(), stdio: 'ignore', detached: true });
    let late = false;
    const limit = setTimeout(() => {
      late = true;
      if (child.pid) killGroup(child.pid);
    }, limitMs);
    child.once('error', (error) => {
      clearTimeout(limit);
      reject(new Failure('ADAPTER_NOT_STARTED', `${program} cannot be started (${errorCode(error)}).`));
    });
    child.once('exit', (status, signal) => {
      clearTimeout(limit);
      if (status === 0) resolve();
      else if (late) reject(new Failure('ADAPTER_TIMEOUT', `The command for ${what} was killed after ${limitMs} ms.`));
      else reject(new Failure('ADAPTER_FAILED', `The command for ${what} ended with ${signal ?? `status ${status}`}.`));
    });
  });
}
