import { readFileSync } from 'node:fs';
import { performance } from 'node:perf_hooks';
import { setTimeout as sleep } from 'node:timers/promises';

const PATIENCE_MS = 120_000;
/** Linux counts CPU time in hundredths of a second. */
const TICK_MS = 10;

export const now = () => performance.now();

export async function until(what, ask, everyMs = 5) {
  const deadline = now() + PATIENCE_MS;
  while (!(await ask())) {
    if (now() > deadline) throw new Error(`Gave up waiting for ${what}.`);
    await sleep(everyMs);
  }
}

export function percentile(values, share) {
  return values.toSorted((a, b) => a - b)[Math.ceil(values.length * share) - 1];
}

export const median = (values) => percentile(values, 0.5);

/** Empty for a process that has just ended. */
function readProc(pid, name) {
  try {
    return readFileSync(`/proc/${pid}/${name}`, 'utf8');
  } catch (error) {
    if (['ENOENT', 'ESRCH'].includes(error.code)) return '';
    throw error;
  }
}

/** User and system time of a process, and of the children that it has seen end. */
export function cpuMs(pid) {
  const times = readProc(pid, 'stat').split(') ').at(-1).split(' ').slice(11, 15);
  return times.reduce((sum, ticks) => sum + Number(ticks) * TICK_MS, 0);
}

export function childrenOf(pids, parent) {
  return pids.filter((pid) => readProc(pid, 'stat').split(') ').at(-1).split(' ')[1] === String(parent));
}

export function peakMiB(pid) {
  return Number(/VmHWM:\s+(\d+)/.exec(readProc(pid, 'status'))[1]) / 1024;
}
