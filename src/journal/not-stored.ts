import { Failure } from '../common/failure';
import type { Session, Sql } from '../database/database';
import { appendEntries, type NewEntry } from './journal';

/** Our own errors, an outage among them, are a `Failure`. */
const isRefusal = (error: unknown): boolean => !(error instanceof Failure);

/** Runs a transaction, and once more with `careful` if Postgres refuses it. Savepoints would slow every other one. */
export function withFallback<T>(session: Session, work: (sql: Sql, careful: boolean) => Promise<T>): Promise<T> {
  return session
    .transaction((sql) => work(sql, false))
    .catch((error: unknown) => {
      if (!isRefusal(error)) throw error;
      return session.transaction((sql) => work(sql, true));
    });
}

/** The bytes and their origin, without any name that was read from them. */
export function asHeld({ queue, direction, partner, content, context }: NewEntry): NewEntry {
  const cause = 'Postgres refused to store it under its names.';
  return { queue, direction, type: 'unknown', partner, content, context, state: 'held', code: 'NOT_STORED', cause };
}

/** Halves a chunk until it finds the entries that Postgres refuses. It holds those, and adds their ids to `held`. */
export async function appendOrHold(sql: Sql, chunk: NewEntry[], held: Set<string>): Promise<string[]> {
  await sql.query('SAVEPOINT chunk');
  const ids = await appendEntries(sql, chunk).catch(async (error: unknown) => {
    if (!isRefusal(error)) throw error;
    await sql.query('ROLLBACK TO chunk');
  });
  await sql.query('RELEASE chunk');
  if (ids) return ids;
  if (chunk.length === 1) {
    const only = await appendEntries(sql, chunk.map(asHeld));
    for (const id of only) held.add(id);
    return only;
  }
  const half = chunk.length >> 1;
  const first = await appendOrHold(sql, chunk.slice(0, half), held);
  return [...first, ...(await appendOrHold(sql, chunk.slice(half), held))];
}
