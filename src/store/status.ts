import type { Sql } from './database';

export interface Tally {
  count: number;
  oldestSeconds: number | null;
}

export type Backlog = Record<'pending' | 'waiting' | 'held', Tally>;

export async function ping(sql: Sql): Promise<void> {
  await sql.query('SELECT 1');
}

/** Each half matches a partial index, so finished entries cost nothing however many there are. */
export async function readBacklog(sql: Sql): Promise<Backlog> {
  const found = await sql.query<Tally & { state: keyof Backlog }>(
    `SELECT state, count(*)::integer AS count,
       floor(extract(epoch FROM clock_timestamp() - min(created_at)))::integer AS "oldestSeconds"
     FROM (SELECT state, created_at FROM journal WHERE state = 'pending'
       UNION ALL SELECT state, created_at FROM journal WHERE state IN ('waiting', 'held')) AS unfinished
     GROUP BY state`,
  );
  const none = { count: 0, oldestSeconds: null };
  const backlog: Backlog = { pending: none, waiting: none, held: none };
  for (const { state, ...tally } of found) backlog[state] = tally;
  return backlog;
}

export async function countInDoubt(sql: Sql): Promise<number> {
  const [row] = await sql.query<{ count: number }>('SELECT count(*)::integer AS count FROM journal WHERE in_doubt');
  return row?.count ?? 0;
}
