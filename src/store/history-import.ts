import type { Listing } from '../translation/facts/records';
import type { DatedListing } from '../translation/history/merge';
import type { Sql } from './database';
import { type Column, rows } from './rows';
import { packJson, unpackJson } from './stored-form';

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

const KEY: Column<Listing>[] = [
  ['kind', 'text', (row) => row.kind],
  ['owner', 'text', (row) => row.owner],
  ['id', 'text', (row) => row.id],
];

/** The stored form of those of the listings that the directory has. */
export async function datedListings(sql: Sql, listings: readonly Listing[]): Promise<DatedListing[]> {
  const { table, values } = rows(KEY, listings);
  const found = await sql.query<Omit<DatedListing, 'detail'> & { detail: Buffer }>(
    `SELECT found.* FROM ${table}, LATERAL (
       SELECT kind, owner, id, alias, detail, round(extract(epoch FROM updated_at) * 1000)::float8 AS "updatedAt"
       FROM directory WHERE kind = given.kind AND owner = given.owner AND id = given.id OFFSET 0) AS found`,
    values,
  );
  return found.map((row) => ({ ...row, alias: row.alias ?? undefined, detail: unpackJson(row.detail) }));
}

const DATED: Column<DatedListing>[] = [
  ...KEY,
  ['alias', 'text', (row) => row.alias],
  ['detail', 'bytea', (row) => packJson(row.detail)],
  ['ms', 'float8', (row) => row.updatedAt],
];

export async function saveDatedListings(sql: Sql, listings: readonly DatedListing[]): Promise<void> {
  const { table, values } = rows(DATED, listings);
  await sql.query(
    `INSERT INTO directory (kind, owner, id, alias, detail, updated_at)
     SELECT kind, owner, id, alias, detail, to_timestamp(ms / 1000) FROM ${table} ON CONFLICT (kind, owner, id)
     DO UPDATE SET alias = excluded.alias, detail = excluded.detail, updated_at = excluded.updated_at`,
    values,
  );
}
