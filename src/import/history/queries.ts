import type { Sql } from '../../database/database';

/** The `intake` table remembers each imported statement by a digest, so that none is learnt twice. */
const PREFIX = 'history ';

export async function importedAmong(sql: Sql, digests: readonly string[]): Promise<Set<string>> {
  // OFFSET 0 keeps the planner to one index probe for each key, while the table outgrows its statistics.
  const found = await sql.query<{ digest: string }>(
    `SELECT digest FROM unnest($2::text[]) AS digest, LATERAL (SELECT FROM intake WHERE key = $1 || digest OFFSET 0) AS found`,
    [PREFIX, digests],
  );
  return new Set(found.map(({ digest }) => digest));
}

export async function markImported(sql: Sql, digests: readonly string[]): Promise<void> {
  await sql.query('INSERT INTO intake (key) SELECT $1 || unnest($2::text[]) ON CONFLICT DO NOTHING', [PREFIX, digests]);
}

/** A correlation goes by the id of its journal entry. An imported one has none, so it takes an id that none will get. */
export async function reserveIds(sql: Sql, count: number): Promise<string[]> {
  const found = await sql.query<{ id: string }>(
    `SELECT nextval((SELECT pg_get_serial_sequence('journal', 'id')::regclass)) AS id
     FROM generate_series(1, $1::integer) ORDER BY id`,
    [count],
  );
  return found.map(({ id }) => id);
}
