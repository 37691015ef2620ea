import { randomUUID } from 'node:crypto';
import type { Sql } from '../../database/database';
import { readMarker } from '../../database/markers';

/** The database's side of the spools' marks. */
export interface Installation {
  id: string;
  /** Counts up whenever the journal has changed, so a copy from before has a lower one. */
  position: number;
  /** What the journal looked like at that position. */
  journal?: string;
  /** Which of the spool's roots have been marked. */
  adopted: string[];
  /** The generation that each role's mark has reached. */
  generations?: Record<string, number>;
}

const NAME = 'installation';

export const storedInstallation = (sql: Sql): Promise<Installation | undefined> => readMarker(sql, NAME);

export async function readInstallation(sql: Sql): Promise<Installation> {
  const found = await storedInstallation(sql);
  if (found) return found;
  const fresh: Installation = { id: randomUUID(), position: 0, adopted: [] };
  await sql.query('INSERT INTO marker VALUES ($1, $2) ON CONFLICT (name) DO NOTHING', [NAME, JSON.stringify(fresh)]);
  return readInstallation(sql);
}

export async function noteAdopted(sql: Sql, roles: readonly string[]): Promise<void> {
  await sql.query(
    `UPDATE marker SET value = jsonb_set(value, '{adopted}', value->'adopted' || $2::jsonb)
     WHERE name = $1 AND NOT value->'adopted' @> $2::jsonb`,
    [NAME, JSON.stringify(roles)],
  );
}

export const generationOf = ({ generations }: Installation, roles: readonly string[]): number =>
  Math.max(...roles.map((role) => generations?.[role] ?? 0));

/** Call it once the mark has that generation. */
export async function noteGeneration(sql: Sql, roles: readonly string[], generation: number): Promise<void> {
  await sql.query(
    `UPDATE marker SET value = value || jsonb_build_object('generations', coalesce(value->'generations', '{}') || $2::jsonb)
     WHERE name = $1`,
    [NAME, JSON.stringify(Object.fromEntries(roles.map((role) => [role, generation])))],
  );
}

/** Gives the new position, if an entry has come or finished since the last one. */
export async function advancePosition(sql: Sql): Promise<number | undefined> {
  const [row] = await sql.query<{ position: number }>(
    `WITH now AS (SELECT concat((SELECT max(id) FROM journal), ' ', extract(epoch FROM (
       SELECT max(coalesce(finished_at, created_at)) FROM journal
       WHERE content IS NOT NULL AND state IN ('done', 'refused', 'discarded')))) AS journal)
     UPDATE marker SET value = value || jsonb_build_object('position', (value->>'position')::bigint + 1, 'journal', journal)
     FROM now WHERE name = $1 AND value->>'journal' IS DISTINCT FROM journal RETURNING value->'position' AS position`,
    [NAME],
  );
  return row?.position;
}

/** The last number of WMDA's sequence that is in the journal. */
export async function lastFromWmda(sql: Sql): Promise<number | undefined> {
  return (await readMarker<{ last?: number }>(sql, 'wmda sequence'))?.last;
}

export async function raisePosition(sql: Sql, position: number): Promise<void> {
  await sql.query(`UPDATE marker SET value = jsonb_set(value, '{position}', to_jsonb($2::bigint)) WHERE name = $1`, [
    NAME,
    position,
  ]);
}
