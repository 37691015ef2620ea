import type { Sql } from '../database/database';

/** When the last upload ended, by the one clock that all replicas share. */

const NOW_MS = 'extract(epoch FROM clock_timestamp()) * 1000';

export async function msSinceUpload(sql: Sql): Promise<number> {
  const [row] = await sql.query<{ ms: number }>(
    `SELECT (${NOW_MS} - value::numeric)::float8 AS ms FROM marker WHERE name = 'last upload'`,
  );
  return row?.ms ?? Infinity;
}

/** Notes that the last upload ends that far from now. */
export async function markUploadEnd(sql: Sql, inMs: number): Promise<void> {
  await sql.query(
    `INSERT INTO marker VALUES ('last upload', to_jsonb(ceil(${NOW_MS} + $1::numeric)))
     ON CONFLICT (name) DO UPDATE SET value = excluded.value`,
    [inMs],
  );
}
