import type { Sql } from './database';

/** Small named values that replicas share, such as the last spool number or the last good poll. No personal data. */

export async function readMarker<T>(sql: Sql, name: string): Promise<T | undefined> {
  const [row] = await sql.query<{ value: T }>('SELECT value FROM marker WHERE name = $1', [name]);
  return row?.value;
}

export async function readMarkers<T>(sql: Sql, prefix: string): Promise<T[]> {
  const found = await sql.query<{ value: T }>('SELECT value FROM marker WHERE starts_with(name, $1) ORDER BY name', [
    prefix,
  ]);
  return found.map(({ value }) => value);
}

export async function writeMarker(sql: Sql, name: string, value: unknown): Promise<void> {
  await sql.query('INSERT INTO marker VALUES ($1, $2) ON CONFLICT (name) DO UPDATE SET value = excluded.value', [
    name,
    JSON.stringify(value),
  ]);
}

export async function removeMarker(sql: Sql, name: string): Promise<void> {
  await sql.query('DELETE FROM marker WHERE name = $1', [name]);
}
