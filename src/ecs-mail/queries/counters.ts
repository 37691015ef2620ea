import type { Sql } from '../../database/database';

/** One of a node's two runs of numbers from the hub. */
export interface Run {
  partner: string;
  series: 'message' | 'document';
}

export interface Counter {
  /** Everything up to this number is stored. */
  received: number;
  acksOwed: number;
  /** The highest number that unsigned evidence says was sent: a READY, or a bad copy's subject. */
  claimed: number;
  claimedMsAgo: number | null;
  askedMsAgo: number | null;
}

const RUN = 'partner = $1 AND series = $2';
const msAgo = (column: string): string => `extract(epoch FROM now() - ${column})::float8 * 1000`;

async function change(sql: Sql, { partner, series }: Run, set: string, ...values: number[]): Promise<void> {
  await sql.query(`UPDATE ecs_counter SET ${set} WHERE ${RUN}`, [partner, series, ...values]);
}

export async function startCounter(sql: Sql, { partner, series }: Run, first: number): Promise<void> {
  const start = 'INSERT INTO ecs_counter (partner, series, received) VALUES ($1, $2, $3) ON CONFLICT DO NOTHING';
  await sql.query(start, [partner, series, first - 1]);
}

export async function readCounter(sql: Sql, { partner, series }: Run): Promise<Counter> {
  const [counter] = await sql.query<Counter>(
    `SELECT received::float8, acks_owed AS "acksOwed", claimed::float8, ${msAgo('claimed_at')} AS "claimedMsAgo",
       ${msAgo('asked_at')} AS "askedMsAgo" FROM ecs_counter WHERE ${RUN}`,
    [partner, series],
  );
  return counter!;
}

/** Also owes the hub an acknowledgement. */
export function setReceived(sql: Sql, run: Run, number: number): Promise<void> {
  return change(sql, run, 'received = $3, acks_owed = acks_owed + 1', number);
}

/** One mail pays all that were owed when it was written. */
export function payAcks(sql: Sql, run: Run, count: number): Promise<void> {
  return change(sql, run, 'acks_owed = acks_owed - $3', count);
}

/** A claim that only repeats or raises an open one keeps that one's age. */
export function setClaimed(sql: Sql, run: Run, number: number): Promise<void> {
  const since = 'CASE WHEN claimed > received AND $3 >= claimed THEN claimed_at ELSE now() END';
  return change(sql, run, `claimed = $3, claimed_at = ${since}`, number);
}

export function noteAsked(sql: Sql, run: Run): Promise<void> {
  return change(sql, run, 'asked_at = now()');
}

/** True the first time. By it, a mail that could not be deleted is reported once. */
export async function isFirstReport(sql: Sql, partner: string, key: string): Promise<boolean> {
  const claim = 'INSERT INTO intake (key) VALUES ($1) ON CONFLICT DO NOTHING RETURNING 1';
  return (await sql.query(claim, [`ecs ${partner} ${key}`])).length > 0;
}
