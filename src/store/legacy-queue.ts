import type { Sql } from './database';
import { type Entry, ENTRY_COLUMNS, type EntryRow, toEntry } from './journal';

/** The `legacy` queue has two lanes for each partner: files for the old ECS, and its documents for the hub. */

export interface LegacyContext {
  file?: string;
  /** Of a document; anything else is `msg`. */
  extension?: string;
}

export const laneTo = (receiver: 'ecs' | 'hub', partner: string): string => `${receiver} ${partner}`;

const PENDING = "queue = 'legacy' AND state = 'pending'";

/** It hops through the index, so a backlog costs nothing. */
export async function legacyLanesWithPending(sql: Sql): Promise<string[]> {
  const found = await sql.query<{ lane: string }>(
    `WITH RECURSIVE hop (lane) AS (
       SELECT min(lane) FROM journal WHERE ${PENDING}
       UNION ALL
       SELECT (SELECT min(lane) FROM journal WHERE ${PENDING} AND lane > hop.lane) FROM hop WHERE hop.lane IS NOT NULL
     )
     SELECT lane FROM hop WHERE lane IS NOT NULL`,
  );
  return found.map(({ lane }) => lane);
}

/** A lane's oldest entries: at least one, and beyond that within the limits. */
export async function nextInLane(sql: Sql, lane: string, limit: { count: number; bytes: number }): Promise<Entry[]> {
  const found = await sql.query<EntryRow>(
    `SELECT ${ENTRY_COLUMNS} FROM (
       SELECT *, sum(octet_length(content)) OVER (ORDER BY id) - octet_length(content) AS before
       FROM (SELECT * FROM journal WHERE ${PENDING} AND lane = $1 ORDER BY id LIMIT $2) AS oldest
     ) AS journal WHERE before < $3 ORDER BY id`,
    [lane, limit.count, limit.bytes],
  );
  return found.map(toEntry);
}
