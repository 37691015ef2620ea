import { randomBytes } from 'node:crypto';
import type { Sql } from '../../database/database';
import { readMarker, writeMarker } from '../../database/markers';

const SALT = 'console salt';
const ENDED = 'console session ended ';

/** Made by the first replica that asks, and the same for all. */
export async function sessionSalt(sql: Sql): Promise<string> {
  const fresh = JSON.stringify(randomBytes(32).toString('base64url'));
  await sql.query('INSERT INTO marker VALUES ($1, $2) ON CONFLICT (name) DO NOTHING', [SALT, fresh]);
  return (await readMarker<string>(sql, SALT)) as string;
}

/** A session is remembered as ended until it would have expired anyway. */
export async function endSession(sql: Sql, id: string, expires: number): Promise<void> {
  await writeMarker(sql, ENDED + id, expires);
  await sql.query('DELETE FROM marker WHERE starts_with(name, $1) AND value < to_jsonb($2::bigint)', [
    ENDED,
    Date.now(),
  ]);
}

export async function hasEnded(sql: Sql, id: string): Promise<boolean> {
  return (await readMarker(sql, ENDED + id)) !== undefined;
}
