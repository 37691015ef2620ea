import type { Sql } from './database';
import { type Entry, ENTRY_COLUMNS, type EntryRow, toEntry } from './journal';
import { readMarker, writeMarker } from './markers';

const PENDING = "queue = 'hub' AND state = 'pending'";

/** The partners with messages for the hub. It hops through the index, so a backlog costs nothing. */
export async function partnersWithPending(sql: Sql): Promise<string[]> {
  const found = await sql.query<{ partner: string }>(
    `WITH RECURSIVE hop (partner) AS (
       SELECT min(partner) FROM journal WHERE ${PENDING}
       UNION ALL
       SELECT (SELECT min(partner) FROM journal WHERE ${PENDING} AND partner > hop.partner)
       FROM hop WHERE hop.partner IS NOT NULL
     )
     SELECT partner FROM hop WHERE partner IS NOT NULL`,
  );
  return found.map(({ partner }) => partner);
}

/** A partner's oldest messages for the hub: at least one, and beyond that within the limits. */
export async function nextForHub(sql: Sql, partner: string, limit: { count: number; bytes: number }): Promise<Entry[]> {
  const found = await sql.query<EntryRow>(
    `SELECT ${ENTRY_COLUMNS} FROM (
       SELECT *, sum(octet_length(content)) OVER (ORDER BY id) - octet_length(content) AS before
       FROM (SELECT * FROM journal WHERE ${PENDING} AND partner = $1 ORDER BY id LIMIT $2) AS oldest
     ) AS journal WHERE before < $3 ORDER BY id`,
    [partner, limit.count, limit.bytes],
  );
  return found.map(toEntry);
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
  await writeMarker(sql, batchMarker(partner), {
    token: '',
    ids: [],
    lastNumber: first + ids.length - 1,
  } satisfies SpoolBatch);
}

/** Those of a batch whose delivery began and was not recorded. */
export async function unfinishedOf(sql: Sql, { ids }: SpoolBatch): Promise<Numbered[]> {
  const found = await sql.query<EntryRow>(
    `SELECT ${ENTRY_COLUMNS}, number FROM journal
     WHERE id = ANY($1) AND state = 'pending' AND number IS NOT NULL ORDER BY number`,
    [ids],
  );
  return found.map(({ number, ...row }) => ({ entry: toEntry(row), number: Number(number) }));
}

/** Lets a held entry start afresh when an operator retries it. */
export async function dropNumbers(sql: Sql, ids: readonly string[]): Promise<void> {
  if (ids.length > 0) await sql.query('UPDATE journal SET number = NULL WHERE id = ANY($1)', [ids]);
}
