import type { Sql } from '../database/database';
import { type Entry, ENTRY_COLUMNS, type EntryRow, toEntryOrDamaged } from '../journal/journal';
import { readMarker, writeMarker } from '../database/markers';
import { type BatchLimit, oldestPending, type Ordering, withPending } from '../journal/pending';

const ORDERING: Ordering = { queue: 'hub', by: 'partner' };

export const partnersWithPending = (sql: Sql): Promise<string[]> => withPending(sql, ORDERING);

export function nextForHub(sql: Sql, partner: string, limit: BatchLimit): Promise<Entry[]> {
  return oldestPending(sql, ORDERING, partner, limit);
}

export interface Numbered {
  entry: Entry;
  number: number;
}

/** The last batch that was given numbers in a partner's `from_XX`. */
export interface SpoolBatch {
  /** Tells its staged files from those of an attempt that never committed. */
  token: string;
  ids: string[];
  lastNumber: number;
}

const batchMarker = (partner: string): string => `spool-batch ${partner}`;

export function readSpoolBatch(sql: Sql, partner: string): Promise<SpoolBatch | undefined> {
  return readMarker<SpoolBatch>(sql, batchMarker(partner));
}

async function giveNumbers(sql: Sql, ids: readonly string[], numbers: readonly number[]): Promise<void> {
  await sql.query(
    `UPDATE journal SET number = given.number, attempts = attempts + 1,
       first_attempt_at = coalesce(first_attempt_at, now())
     FROM unnest($1::bigint[], $2::bigint[]) AS given (id, number) WHERE journal.id = given.id`,
    [ids, numbers],
  );
}

export async function recordSpoolBatch(sql: Sql, partner: string, token: string, batch: Numbered[]): Promise<void> {
  const ids = batch.map(({ entry }) => entry.id);
  const numbers = batch.map(({ number }) => number);
  const [last] = await Promise.all([readSpoolBatch(sql, partner), giveNumbers(sql, ids, numbers)]);
  const lastNumber = Math.max(last?.lastNumber ?? 0, ...numbers);
  await writeMarker(sql, batchMarker(partner), { token, ids, lastNumber } satisfies SpoolBatch);
}

/** For HTTP and adapter. The marker names none of the entries, or a later spool would take them for delivered. */
export async function recordOfferNumbers(
  sql: Sql,
  partner: string,
  ids: readonly string[],
  first: number,
): Promise<void> {
  await giveNumbers(
    sql,
    ids,
    ids.map((_, at) => first + at),
  );
  await moveNumbersPast(sql, partner, first + ids.length - 1);
}

/** Those of a batch whose delivery began and was not recorded. */
export async function unfinishedOf(sql: Sql, { ids }: SpoolBatch): Promise<Numbered[]> {
  const found = await sql.query<EntryRow>(
    `SELECT ${ENTRY_COLUMNS}, number FROM journal
     WHERE id = ANY($1) AND state = 'pending' AND number IS NOT NULL ORDER BY number`,
    [ids],
  );
  return found.map(({ number, ...row }) => ({ entry: toEntryOrDamaged(row), number: Number(number) }));
}

/** Lets a held entry start afresh when an operator retries it. */
export async function dropNumbers(sql: Sql, ids: readonly string[]): Promise<void> {
  if (ids.length > 0) await sql.query('UPDATE journal SET number = NULL WHERE id = ANY($1)', [ids]);
}

/** The next number follows this one, unless a higher one has been given. A batch that was under way is forgotten. */
export async function moveNumbersPast(sql: Sql, partner: string, used: number): Promise<void> {
  const lastNumber = Math.max((await readSpoolBatch(sql, partner))?.lastNumber ?? 0, used);
  await writeMarker(sql, batchMarker(partner), { token: '', ids: [], lastNumber } satisfies SpoolBatch);
}
