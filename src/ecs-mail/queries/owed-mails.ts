import type { Sql } from '../../database/database';
import type { Run } from './counters';

/** A mail that a node owes. Unsigned mail can cause one, so equal ones merge, and each repeat waits twice as long. */
export interface OwedMail extends Run {
  /** Ask the hub for a number; send one that it asked for; or send one again unless it is acknowledged by then. */
  task: 'ask' | 'resend' | 'repeat';
  number: number;
  /** 0 for all parts. */
  part: number;
}

export interface Pace {
  /** The pause after the first time. */
  retryMs: number;
  delayMs?: number;
  /** How often it may be done before it has rested for an hour. */
  most?: number;
}

const REST = "interval '1 hour'";
const keyOf = ({ partner, task, series, number, part }: OwedMail): unknown[] => [partner, task, series, number, part];
const OWED_MAIL = 'partner = $1 AND task = $2 AND series = $3 AND number = $4 AND part = $5';

export async function oweMail(sql: Sql, owed: OwedMail, { retryMs, delayMs = 0, most }: Pace): Promise<void> {
  await sql.query(
    `INSERT INTO ecs_chore AS chore VALUES ($1, $2, $3, $4, $5, now() + $6::float8 * interval '1 ms')
     ON CONFLICT (partner, task, series, number, part) DO UPDATE SET due_at = greatest(excluded.due_at,
       chore.done_at + least($7::float8 * 2 ^ least(chore.times - 1, 22) * interval '1 ms', ${REST}))
     WHERE chore.due_at IS NULL AND ($8::integer IS NULL OR chore.times < $8)`,
    [...keyOf(owed), Math.max(delayMs, 0), retryMs, most],
  );
}

export async function dueMails(sql: Sql, partner: string, limit: number): Promise<OwedMail[]> {
  await sql.query(`DELETE FROM ecs_chore WHERE partner = $1 AND due_at IS NULL AND done_at < now() - ${REST}`, [
    partner,
  ]);
  return sql.query(
    `SELECT partner, task, series, number::float8 AS number, part FROM ecs_chore
     WHERE partner = $1 AND due_at <= now() ORDER BY due_at, ecs_chore.number, part LIMIT $2`,
    [partner, limit],
  );
}

export async function finishOwedMail(sql: Sql, owed: OwedMail): Promise<void> {
  const finish = `UPDATE ecs_chore SET due_at = NULL, times = times + 1, done_at = now() WHERE ${OWED_MAIL}`;
  await sql.query(finish, keyOf(owed));
}
