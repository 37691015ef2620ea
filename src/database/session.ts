import type { ClientBase } from 'pg';
import type { Sql } from './database';

/** What the code relies on, whatever the server, the database or the user has as its default. */
const SETTINGS = {
  client_encoding: 'UTF8',
  DateStyle: 'ISO',
  standard_conforming_strings: 'on',
  extra_float_digits: '1',
  default_transaction_isolation: 'read committed',
  // The gateway has its own time-out for a query, and a worker's connection is idle between two batches.
  statement_timeout: '0',
  lock_timeout: '0',
  transaction_timeout: '0',
  idle_session_timeout: '0',
  // Compiling a query would take longer than any of ours runs.
  jit: 'off',
};

/** Sets them with a query, since a pooler refuses most start-up parameters. An older server lacks some of them. */
export async function setUpSession(client: ClientBase, more: Record<string, string> = {}): Promise<void> {
  await client.query(
    `SELECT set_config(key, value, false) FROM json_each_text($1) WHERE current_setting(key, true) IS NOT NULL
     UNION ALL SELECT set_config('synchronous_commit', 'on', false) WHERE current_setting('synchronous_commit') = 'off'`,
    [JSON.stringify({ ...SETTINGS, ...more })],
  );
}

/**
 * For the statements that `start` starts at once, in a transaction. A queue's statistics mostly say that it is empty, and
 * on those the planner would as soon sort a whole backlog at each step as walk the index.
 */
export async function inIndexOrder<T>(sql: Sql, start: () => Promise<T>): Promise<T> {
  const allowSorts = (value: string): Promise<unknown> =>
    sql.query("SELECT set_config('enable_sort', $1, true)", [value]);
  return (await Promise.all([allowSorts('off'), start(), allowSorts('on')]))[1];
}

/**
 * The SQL for the key of a named lock. Advisory locks belong to the whole database, so a gateway in another schema gets
 * other keys. Those of `public` are the ones that every release has used.
 */
export function lockKey(name: string): string {
  return `hashtextextended(${name}, CASE current_schema() WHEN 'public' THEN 0 ELSE hashtext(current_schema()) END)`;
}
