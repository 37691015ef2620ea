import type { Sql } from '../../database/database';
import { unpackIfSound } from '../../database/encryption/stored-form';
import { lockTranslation } from '../../journal/translate-queue';

/** The numbers that messages for the hub were given. A number never changes its entry or its cut. */

/** Anyone can forge an acknowledgement, so for this long the hub can still say otherwise. */
const DOUBTED = "(acknowledged_at IS NULL OR acknowledged_at > now() - interval '7 days')";

/** For retention: whether the hub may yet ask for the journal row `entry`. */
export const MAY_BE_ASKED_FOR = `SELECT FROM ecs_sent WHERE entry_id = entry.id AND ${DOUBTED} OFFSET 0`;

export interface Cut {
  number: number;
  partBytes: number;
  parts: number;
}

export interface Sent extends Cut {
  ageMs: number;
}

const CUT = 'ecs_sent.number::float8 AS number, part_bytes AS "partBytes", parts';
const SENT = `${CUT}, extract(epoch FROM now() - ecs_sent.created_at)::float8 * 1000 AS "ageMs"`;

/** False if it has been discarded meanwhile. Without the code of a refusal, it cannot be discarded from here on. */
export async function beginAttempt(sql: Sql, entryId: string): Promise<boolean> {
  await lockTranslation(sql);
  const begun = await sql.query(
    "UPDATE journal SET code = NULL, cause = NULL WHERE id = $1 AND state = 'pending' RETURNING id",
    [entryId],
  );
  return begun.length > 0;
}

/** Gives the entry the next number, at least `least.number`, unless it has one. */
export async function numberEntry(sql: Sql, partner: string, entryId: string, least: Cut): Promise<Cut> {
  await sql.query(
    `INSERT INTO ecs_sent (partner, number, entry_id, part_bytes, parts)
     SELECT $1, greatest(max(number) + 1, $3), $2, $4, $5 FROM ecs_sent WHERE partner = $1
     ON CONFLICT (entry_id) DO NOTHING`,
    [partner, entryId, least.number, least.partBytes, least.parts],
  );
  const [cut] = await sql.query<Cut>(`SELECT ${CUT} FROM ecs_sent WHERE entry_id = $1`, [entryId]);
  await sql.query(
    'UPDATE journal SET attempts = attempts + 1, first_attempt_at = coalesce(first_attempt_at, now()) WHERE id = $1',
    [entryId],
  );
  return cut!;
}

/** The highest number that was given, and the highest that a mail server has taken. */
export async function lastNumbers(sql: Sql, partner: string, first: number): Promise<{ given: number; sent: number }> {
  const [last = { number: 0, pending: false }] = await sql.query<{ number: number; pending: boolean }>(
    `SELECT number::float8 AS number, EXISTS (SELECT FROM journal WHERE id = entry_id AND state = 'pending') AS pending
     FROM ecs_sent WHERE partner = $1 ORDER BY ecs_sent.number DESC LIMIT 1`,
    [partner],
  );
  return { given: Math.max(last.number, first - 1), sent: Math.max(last.number - Number(last.pending), first - 1) };
}

/** `content` is missing once retention or an erasure has taken it, or if it is damaged. */
export async function readSent(
  sql: Sql,
  partner: string,
  number: number,
): Promise<(Cut & { entryId: string; acknowledged: boolean; discarded: boolean; content?: Buffer }) | undefined> {
  const [row] = await sql.query<
    Cut & { entryId: string; acknowledged: boolean; discarded: boolean; content: Buffer | null }
  >(
    `SELECT ${CUT}, entry_id AS "entryId", acknowledged_at IS NOT NULL AS acknowledged,
       (SELECT state = 'discarded' FROM journal WHERE id = entry_id) AS discarded,
       (SELECT content FROM journal WHERE id = entry_id) AS content
     FROM ecs_sent WHERE partner = $1 AND number = $2`,
    [partner, number],
  );
  return row && { ...row, content: row.content ? unpackIfSound(row.content) : undefined };
}

export async function acknowledge(sql: Sql, partner: string, upTo: number): Promise<void> {
  await sql.query(
    'UPDATE ecs_sent SET acknowledged_at = now() WHERE partner = $1 AND number <= $2 AND acknowledged_at IS NULL',
    [partner, upTo],
  );
}

/** The hub says that it lacks these after all. */
export async function unacknowledge(sql: Sql, partner: string, from: number, to: number): Promise<void> {
  await sql.query(
    `UPDATE ecs_sent SET acknowledged_at = NULL
     WHERE partner = $1 AND number BETWEEN $2 AND $3 AND acknowledged_at IS NOT NULL AND ${DOUBTED}`,
    [partner, from, to],
  );
}

/** Lowest first, and without one that is still on its way. */
export function unacknowledged(sql: Sql, partner: string, limit: number): Promise<Sent[]> {
  return sql.query(
    `SELECT ${SENT} FROM ecs_sent WHERE partner = $1 AND acknowledged_at IS NULL
       AND (SELECT state FROM journal WHERE id = entry_id) <> 'pending' ORDER BY ecs_sent.number LIMIT $2`,
    [partner, limit],
  );
}
