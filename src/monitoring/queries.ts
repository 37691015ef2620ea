import type { Sql } from '../database/database';

export interface Tally {
  count: number;
  oldestSeconds: number | null;
}

export type Backlog = Record<'pending' | 'waiting' | 'held', Tally>;

/** The unfinished entries of one state, queue and partner; those that wait or are held, also of one code. */
export interface Group {
  state: keyof Backlog;
  queue: string;
  partner: string;
  /** For pending entries, why the first one's last attempt failed. */
  code: string | null;
  count: number;
  oldestSeconds: number;
  /** For pending entries, how long the first one has been first. */
  stillSeconds: number;
  /** The highest id among them. */
  newest: number;
}

export interface Doubt {
  count: number;
  latest: Date | null;
}

/** How many rows before a queue's first entry are searched for a sign of progress. */
const LOOK_BACK = 2000;

const secondsSince = (time: string): string =>
  `greatest(floor(extract(epoch FROM clock_timestamp() - ${time})), 0)::integer`;

export async function ping(sql: Sql): Promise<void> {
  await sql.query('SELECT 1');
}

/**
 * Each half matches a partial index, so finished entries cost nothing however many there are. A queue is worked off
 * roughly in order, so the entries just before its first one say when it last moved, with no index on `finished_at`.
 */
export function readUnfinished(sql: Sql): Promise<Group[]> {
  return sql.query<Group>(
    `SELECT 'pending' AS state, line.queue, line.partner, head.code, line.count,
       ${secondsSince('line.oldest')} AS "oldestSeconds",
       ${secondsSince('greatest(head.created_at, moved.at)')} AS "stillSeconds", line.newest::float8
     FROM (SELECT queue, partner, count(*)::integer AS count, min(id) AS first, max(id) AS newest, min(created_at) AS oldest
       FROM journal WHERE state = 'pending' GROUP BY queue, partner) AS line
     CROSS JOIN LATERAL (SELECT created_at, CASE WHEN attempts > 0 THEN code END AS code
       FROM journal WHERE id = line.first LIMIT 1) AS head
     CROSS JOIN LATERAL (SELECT max(finished_at) AS at FROM journal
       WHERE id BETWEEN line.first - ${LOOK_BACK} AND line.first
         AND queue = line.queue AND partner = line.partner) AS moved
     UNION ALL
     SELECT state, queue, partner, code, count(*)::integer, ${secondsSince('min(created_at)')}, 0, max(id)
     FROM journal WHERE state IN ('waiting', 'held') GROUP BY state, queue, partner, code
     ORDER BY state, code, partner, queue`,
  );
}

export async function readDoubt(sql: Sql): Promise<Doubt> {
  const [row] = await sql.query<Doubt>(
    `SELECT count(*)::integer AS count, max(coalesce(finished_at, first_attempt_at, created_at)) AS latest
     FROM journal WHERE in_doubt`,
  );
  return row ?? { count: 0, latest: null };
}
