import type { Sql } from '../../database/database';

/** Which of these identities have been taken in before. */
export async function knownIdentities(sql: Sql, identities: readonly string[]): Promise<Set<string>> {
  if (identities.length === 0) return new Set();
  const found = await sql.query<{ key: string }>('SELECT key FROM intake WHERE key = ANY($1::text[])', [identities]);
  return new Set(found.map(({ key }) => key));
}

/** Records identities as taken in, and returns those that are new. */
export async function addIdentities(sql: Sql, identities: readonly string[]): Promise<Set<string>> {
  if (identities.length === 0) return new Set();
  const added = await sql.query<{ key: string }>(
    'INSERT INTO intake (key) SELECT unnest($1::text[]) ON CONFLICT DO NOTHING RETURNING key',
    [identities],
  );
  return new Set(added.map(({ key }) => key));
}
