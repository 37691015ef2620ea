import type { Sql } from '../database';
import { readMarkers, removeMarker, writeMarker } from '../markers';
import { keyringInUse } from './stored-form';
import { PROTECTED } from './columns';
import { HEAD_BYTES, keyMissing, SEALED } from './keyring';

/** A marker names each key before the first value is written with it, so a start can tell at once what it lacks. */
const MARKER = 'encryption key ';
const APPLICATION = 'emdis-bridge';

/** What Postgres calls this process's connections. It tells `rekey` who still writes with which key. */
export function applicationName(keyId = keyringInUse().current?.id): string {
  return keyId ? `${APPLICATION} key ${keyId}` : APPLICATION;
}

/** The ids of the keys that connected processes write with; `undefined` stands for those that have none. */
export async function writersKeys(sql: Sql): Promise<(string | undefined)[]> {
  const found = await sql.query<{ name: string }>(
    `SELECT DISTINCT application_name AS name FROM pg_stat_activity
     WHERE datname = current_database() AND (application_name = $1 OR starts_with(application_name, $1 || ' key '))`,
    [APPLICATION],
  );
  return found.map(({ name }) => name.split(' ')[2]);
}

export const recordedKeys = (sql: Sql): Promise<string[]> => readMarkers<string>(sql, MARKER);
export const forgetKey = (sql: Sql, id: string): Promise<void> => removeMarker(sql, MARKER + id);

async function isNeeded(sql: Sql, id: string): Promise<boolean> {
  if ((await writersKeys(sql)).includes(id)) return true;
  const head = Buffer.concat([Buffer.of(SEALED), Buffer.from(id, 'hex')]);
  for (const { name, columns } of Object.values(PROTECTED)) {
    const under = columns.map((column) => `substring(${column} FOR ${HEAD_BYTES}) = $1`).join(' OR ');
    if ((await sql.query(`SELECT FROM ${name} WHERE ${under} LIMIT 1`, [head])).length > 0) return true;
  }
  return false;
}

/** The recorded keys that this process lacks. One that was set by mistake and wrote nothing must not lock the database. */
export async function missingKeys(sql: Sql): Promise<Record<'needed' | 'unused', string[]>> {
  const missing = { needed: [] as string[], unused: [] as string[] };
  for (const id of (await recordedKeys(sql)).filter((one) => !keyringInUse().ids.includes(one))) {
    // A search that fails proves nothing.
    missing[(await isNeeded(sql, id).catch(() => true)) ? 'needed' : 'unused'].push(id);
  }
  return missing;
}

/** Fails unless this process can read all that the database holds. Then it records the key that it writes with. */
export async function checkKeys(sql: Sql): Promise<void> {
  const { current } = keyringInUse();
  const { needed, unused } = await missingKeys(sql);
  for (const id of unused) await forgetKey(sql, id);
  if (needed.length > 0) throw keyMissing(needed);
  if (current) await writeMarker(sql, MARKER + current.id, current.id);
}
