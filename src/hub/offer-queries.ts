import type { FailureSummary } from '../common/failure';
import type { Sql } from '../database/database';
import { readSpoolBatch, recordOfferNumbers } from './delivery-queries';
import { type Entry, ENTRY_COLUMNS, type EntryRow, toEntryOrDamaged } from '../journal/journal';

/** A pending message for the hub, without its content. It has a number once it has been offered. */
export interface Head {
  id: string;
  partner: string;
  size: number;
  number: number | null;
}

export const MOST_OFFERS = 500;

/**
 * A partner's next messages: those with a number first, so that an old entry that an operator has retried passes none
 * of them. Only a page's worth ever has a number, so the oldest few pages hold them all, however long the backlog.
 */
export function headsForHub(sql: Sql, partner: string, count: number): Promise<Head[]> {
  return sql.query<Head>(
    `SELECT * FROM (
       SELECT id, partner, octet_length(content) AS size, number::float8 FROM journal
       WHERE queue = 'hub' AND state = 'pending' AND partner = $1 ORDER BY id LIMIT $2
     ) AS oldest ORDER BY number NULLS LAST, id LIMIT $3`,
    [partner, 2 * MOST_OFFERS, count],
  );
}

/** Spool, HTTP and adapter share a partner's series, so that a change of transport gives no number twice. Gives the first. */
export async function numberOffers(sql: Sql, partner: string, ids: readonly string[], first: number): Promise<number> {
  const last = await readSpoolBatch(sql, partner);
  const next = Math.max(first, last ? last.lastNumber + 1 : 0);
  if (ids.length > 0) await recordOfferNumbers(sql, partner, ids, next);
  return next;
}

/** Entries for the hub from these partners, in any state and in the order of `ids`. */
export async function hubEntriesById(
  sql: Sql,
  ids: readonly string[],
  partners: readonly string[],
): Promise<{ entry: Entry; number: number | null }[]> {
  if (ids.length === 0) return [];
  const found = await sql.query<EntryRow & { number: number | null }>(
    `SELECT ${ENTRY_COLUMNS}, number::float8 FROM journal
     WHERE id = ANY($1::bigint[]) AND queue = 'hub' AND partner = ANY($2) ORDER BY array_position($1::bigint[], id)`,
    [ids, partners],
  );
  return found.map(({ number, ...row }) => ({ entry: toEntryOrDamaged(row), number }));
}

/** A partner's next message, with its number if it has been offered before. */
export async function nextOffer(
  sql: Sql,
  partner: string,
): Promise<{ entry: Entry; number: number | null } | undefined> {
  const ids = (await headsForHub(sql, partner, 1)).map(({ id }) => id);
  return (await hubEntriesById(sql, ids, [partner]))[0];
}

/** An operator can discard a message that the adapter command has failed at, but not while the command runs. */
export async function noteRunStarted(sql: Sql, id: string): Promise<void> {
  await sql.query('UPDATE journal SET in_flight = true WHERE id = $1', [id]);
}

export async function noteRunFailed(sql: Sql, id: string, { code, cause }: FailureSummary): Promise<void> {
  await sql.query("UPDATE journal SET in_flight = false, code = $2, cause = $3 WHERE id = $1 AND state = 'pending'", [
    id,
    code,
    cause,
  ]);
}
