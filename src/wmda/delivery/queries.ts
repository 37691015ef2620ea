import type { ErrorCode } from '../../common/codes';
import type { Sql } from '../../database/database';
import { unpackJsonIfSound } from '../../database/encryption/stored-form';
import { type Column, rows } from '../../database/rows';
import { type Entry, ENTRY_COLUMNS, type EntryRow, toEntryOrDamaged } from '../../journal/journal';
import { setState } from '../../journal/states';

/** The oldest pending entry of a lane: the only one of that lane that may be sent. */
export interface Head<Context> {
  id: string;
  lane: string;
  partner: string;
  attempts: number;
  /** Absent while the entry is in flight or waits for its next try. */
  context?: Context;
}

/** An attempt that left its entry pending. Without a `failure`, the call was never made. */
export interface Postponement {
  id: string;
  failure?: { code: ErrorCode; cause: string; delayMs: number; inDoubt: boolean };
}

type HeadRow = Omit<Head<never>, 'context'> & { context: Buffer | null };

const PENDING = `queue = 'wmda' AND state = 'pending'`;

function firstHead(laneCondition: string): string {
  return `SELECT id, lane, partner, attempts,
      CASE WHEN NOT in_flight AND (retry_at IS NULL OR retry_at <= statement_timestamp()) THEN context END AS context
    FROM journal WHERE ${PENDING} AND ${laneCondition} ORDER BY lane, id LIMIT 1`;
}

/** A damaged entry is claimed like any other, and the last check holds it. */
function toHead<Context>({ context, ...head }: HeadRow): Head<Context> {
  return { ...head, context: context ? (unpackJsonIfSound<Context>(context) ?? ({} as Context)) : undefined };
}

/** The heads of the lanes from `lane` on, at one index probe each, however long the lanes are. */
export async function laneHeads<Context>(sql: Sql, lane: string, limit: number): Promise<Head<Context>[]> {
  const found = await sql.query<HeadRow>(
    `WITH RECURSIVE head AS (
       (${firstHead('lane >= $1')})
       UNION ALL SELECT next.* FROM head, LATERAL (${firstHead('lane > head.lane')}) next
     ) SELECT * FROM head LIMIT $2`,
    [lane, limit],
  );
  return found.map((row) => toHead(row));
}

/** For each partner, the head of the lane that holds its oldest entry. */
export async function partnerHeads<Context>(sql: Sql): Promise<Head<Context>[]> {
  const first = (condition: string): string =>
    `SELECT partner, lane FROM journal WHERE ${PENDING} AND ${condition} ORDER BY partner, id LIMIT 1`;
  const found = await sql.query<HeadRow>(
    `WITH RECURSIVE oldest AS (
       (${first('true')})
       UNION ALL SELECT next.* FROM oldest, LATERAL (${first('partner > oldest.partner')}) next
     ) SELECT head.* FROM oldest, LATERAL (${firstHead('lane >= oldest.lane')}) head`,
  );
  return found.map((row) => toHead(row));
}

/** Records an attempt for each entry that is still pending, and returns those in the given order. */
export async function claimEntries<Context extends object>(
  sql: Sql,
  ids: readonly string[],
): Promise<Entry<Context>[]> {
  if (ids.length === 0) return [];
  // `IS TRUE` keeps the planner on the primary key, away from the indexes that span the whole backlog.
  const claimed = await sql.query<EntryRow>(
    `UPDATE journal SET in_flight = true, attempts = attempts + 1, retry_at = NULL,
       first_attempt_at = coalesce(first_attempt_at, statement_timestamp())
     WHERE id = ANY($1::bigint[]) AND (state = 'pending' AND NOT in_flight) IS TRUE RETURNING ${ENTRY_COLUMNS}`,
    [ids],
  );
  return claimed.map((row) => toEntryOrDamaged<Context>(row)).sort((a, b) => ids.indexOf(a.id) - ids.indexOf(b.id));
}

const POSTPONEMENT: Column<Postponement>[] = [
  ['id', 'bigint', ({ id }) => id],
  ['tried', 'boolean', ({ failure }) => failure !== undefined],
  ['code', 'text', ({ failure }) => failure?.code],
  ['cause', 'text', ({ failure }) => failure?.cause],
  ['delay_ms', 'integer', ({ failure }) => failure?.delayMs],
  ['in_doubt', 'boolean', ({ failure }) => failure?.inDoubt ?? false],
];

/** Ends attempts without a result. One that was never made is taken off the count; doubt is never taken back. */
export async function postponeEntries(sql: Sql, postponements: readonly Postponement[]): Promise<void> {
  if (postponements.length === 0) return;
  const { table, values } = rows(POSTPONEMENT, postponements);
  await sql.query(
    `UPDATE journal SET in_flight = false, in_doubt = journal.in_doubt OR given.in_doubt,
       attempts = attempts - (NOT tried)::integer,
       first_attempt_at = CASE WHEN tried OR attempts > 1 THEN first_attempt_at END,
       retry_at = statement_timestamp() + delay_ms * interval '1 millisecond',
       code = coalesce(given.code, journal.code), cause = coalesce(given.cause, journal.cause)
     FROM ${table} WHERE journal.id = given.id`,
    values,
  );
}

/** Makes entries due that have not been tried again since that attempt, whatever Postgres's clock says. */
export async function endDelays(sql: Sql, delayed: readonly Pick<Entry, 'id' | 'attempts'>[]): Promise<void> {
  if (delayed.length === 0) return;
  await sql.query(
    `UPDATE journal SET retry_at = NULL FROM unnest($1::bigint[], $2::integer[]) AS given (id, attempts)
     WHERE journal.id = given.id AND journal.id = ANY ($1) AND journal.attempts = given.attempts AND retry_at IS NOT NULL`,
    [delayed.map(({ id }) => id), delayed.map(({ attempts }) => attempts)],
  );
}

/** The attempts that have no recorded end. */
export function entriesInFlight(sql: Sql): Promise<Pick<Entry, 'id' | 'sourceId' | 'attempts' | 'type' | 'partner'>[]> {
  return sql.query(
    `SELECT id, source_id AS "sourceId", attempts, type, partner FROM journal WHERE ${PENDING} AND in_flight`,
  );
}

export async function holdEntry(sql: Sql, id: string, code: ErrorCode, cause: string): Promise<void> {
  await sql.query(
    `UPDATE journal SET ${setState('endDelivery', 'held')}, in_flight = false, code = $2, cause = $3 WHERE id = $1`,
    [id, code, cause],
  );
}

/** Keeps what WMDA answered for an entry that it took but whose consequences could not be stored. */
export async function noteAccepted(sql: Sql, id: string, referenceMessageId: string | undefined): Promise<void> {
  await sql.query(
    'UPDATE journal SET in_doubt = true, reference_message_id = coalesce($2, reference_message_id) WHERE id = $1',
    [id, referenceMessageId],
  );
}
