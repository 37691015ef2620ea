import type { Sql } from '../database/database';
import { type Entry, ENTRY_COLUMNS, type EntryRow, type Queue, toEntryOrDamaged } from './journal';

export interface BatchLimit {
  count: number;
  bytes: number;
}

/** A queue, and the column by which its pending entries keep their order. Both go into the query's text. */
export interface Ordering {
  queue: Queue;
  by: 'partner' | 'lane';
}

const pendingIn = (queue: Queue): string => `queue = '${queue}' AND state = 'pending'`;

/** The partners or lanes with pending entries. It hops through the index, so a backlog costs nothing. */
export async function withPending(sql: Sql, { queue, by }: Ordering): Promise<string[]> {
  const found = await sql.query<{ name: string }>(
    `WITH RECURSIVE hop (name) AS (
       SELECT min(${by}) FROM journal WHERE ${pendingIn(queue)}
       UNION ALL
       SELECT (SELECT min(${by}) FROM journal WHERE ${pendingIn(queue)} AND ${by} > hop.name)
       FROM hop WHERE hop.name IS NOT NULL
     )
     SELECT name FROM hop WHERE name IS NOT NULL`,
  );
  return found.map(({ name }) => name);
}

/** The oldest pending entries of one partner or lane: at least one, and beyond that within the limit. */
export async function oldestPending(
  sql: Sql,
  { queue, by }: Ordering,
  name: string,
  limit: BatchLimit,
): Promise<Entry[]> {
  const found = await sql.query<EntryRow>(
    `SELECT ${ENTRY_COLUMNS} FROM (
       SELECT *, sum(octet_length(content)) OVER (ORDER BY id) - octet_length(content) AS before
       FROM (SELECT * FROM journal WHERE ${pendingIn(queue)} AND ${by} = $1 ORDER BY id LIMIT $2) AS oldest
     ) AS journal WHERE before < $3 ORDER BY id`,
    [name, limit.count, limit.bytes],
  );
  return found.map(toEntryOrDamaged);
}
