import { setTimeout as pause } from 'node:timers/promises';

type Found<T> = Exclude<T, undefined | null | false>;

/** Only a failing test waits this long, so it can be enough for a machine that is many times slower than usual. */
const PATIENCE_MS = 90_000;

/** Asks until the answer is something other than undefined, null or false, and returns it. */
export async function until<T>(
  what: string | (() => string),
  ask: () => T | Promise<T>,
  timeoutMs = PATIENCE_MS,
): Promise<Found<T>> {
  const start = Date.now();
  for (;;) {
    const answer = await ask();
    if (answer !== undefined && answer !== null && answer !== false) return answer as Found<T>;
    const waitedMs = Date.now() - start;
    if (waitedMs > timeoutMs) throw new Error(`Gave up waiting for ${typeof what === 'string' ? what : what()}`);
    // Asking takes processor time from the very work that is awaited.
    await pause(Math.min(20 + waitedMs / 8, 150));
  }
}
