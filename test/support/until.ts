import { setTimeout as pause } from 'node:timers/promises';

type Found<T> = Exclude<T, undefined | null | false>;

/** Asks until the answer is something other than undefined, null or false, and returns it. */
export async function until<T>(
  what: string | (() => string),
  ask: () => T | Promise<T>,
  timeoutMs = 30_000,
): Promise<Found<T>> {
  const deadline = Date.now() + timeoutMs;
  for (;;) {
    const answer = await ask();
    if (answer !== undefined && answer !== null && answer !== false) return answer as Found<T>;
    if (Date.now() > deadline) throw new Error(`Gave up waiting for ${typeof what === 'string' ? what : what()}`);
    await pause(20);
  }
}
