import type { Sql } from '../../database/database';

const NOW_MS = 'extract(epoch FROM now())::float8 * 1000';
const markerOf = (partner: string): string => `ecs-heard ${partner}`;

export async function noteHeard(sql: Sql, partner: string): Promise<void> {
  const note = `INSERT INTO marker VALUES ($1, to_jsonb(${NOW_MS})) ON CONFLICT (name) DO UPDATE SET value = excluded.value`;
  await sql.query(note, [markerOf(partner)]);
}

/** The time since the hub's last mail to this node. A node that has had none counts from the first call. */
export async function silentMs(sql: Sql, partner: string): Promise<number> {
  const since = `SELECT ${NOW_MS} - value::float8 AS ms FROM marker WHERE name = $1`;
  const [row] = await sql.query<{ ms: number }>(since, [markerOf(partner)]);
  if (!row) await noteHeard(sql, partner);
  return row?.ms ?? 0;
}
