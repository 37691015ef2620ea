import type { Sql } from '../database/database';
import { readMarker, writeMarker } from '../database/markers';

/**
 * The clock of the times that are stored with searches. It counts on the monotonic clock, and never begins behind where
 * it last stood, so that setting the time of day neither fails a search nor stalls one.
 */

const MARKER = 'match-lists clock';
const NOTE_EVERY_MS = 1000;

let origin = performance.timeOrigin;
let notedAt = 0;

/** In milliseconds, from about 1970. */
export const steadyNow = (): number => Math.floor(origin + performance.now());

export async function resumeClock(sql: Sql): Promise<void> {
  const stood = (await readMarker<{ at: number }>(sql, MARKER))?.at ?? 0;
  origin += Math.max(stood - steadyNow(), 0);
}

/** Call it before a step, which may store times. */
export async function noteClock(sql: Sql): Promise<void> {
  if (steadyNow() - notedAt < NOTE_EVERY_MS) return;
  notedAt = steadyNow();
  await writeMarker(sql, MARKER, { at: notedAt });
}
