import { sqlCodes } from '../../common/codes';
import type { Sql } from '../../database/database';
import type { ProtectedTable } from '../../database/encryption/columns';
import { packJson, unpackJson } from '../../database/encryption/stored-form';
import { deleteAttachmentsOf } from '../../journal/attachments';
import { IS_UNFINISHED, stateAllows } from '../../journal/states';
import type { DirectoryRow } from '../../translation/facts/records';

async function count(sql: Sql, statement: string, values: readonly unknown[]): Promise<number> {
  const counting = `WITH changed AS (${statement} RETURNING 1) SELECT count(*)::integer FROM changed`;
  return (await sql.query<{ count: number }>(counting, values))[0]?.count ?? 0;
}

/** Workers take row locks before the translation's too. Giving way at once spares them a deadlock. */
export async function yieldToWorkers(sql: Sql): Promise<void> {
  await sql.query("SET LOCAL lock_timeout = '200ms'");
}

/** The row stays, with its type, partner, state and times. An entry for WMDA must have a lane. */
export function blankEntries(sql: Sql, ids: readonly string[]): Promise<number> {
  return count(
    sql,
    `UPDATE journal SET content = NULL, context = NULL, account = NULL, patient = NULL, donor = NULL, ref_code = NULL,
       reference_message_id = NULL, lane = CASE queue WHEN 'wmda' THEN 'erased' END, wait_key = NULL, wait_until = NULL,
       in_flight = false, in_doubt = false, retry_at = NULL, code = ${sqlCodes('ERASED')}, cause = 'Its patient was erased',
       state = CASE WHEN ${stateAllows('discard')} THEN 'discarded' ELSE state END,
       finished_at = CASE WHEN ${stateAllows('discard')} THEN now() ELSE finished_at END
     WHERE id = ANY ($1)`,
    [ids],
  );
}

/** For entries that are not the patient's but name it. Gives those that are unfinished, and so keep their bodies. */
export async function removeFinishedBodies(sql: Sql, ids: readonly string[]): Promise<string[]> {
  await sql.query(`UPDATE journal SET content = NULL, context = NULL WHERE id = ANY ($1) AND NOT ${IS_UNFINISHED}`, [
    ids,
  ]);
  const left = 'SELECT id FROM journal WHERE id = ANY ($1) AND content IS NOT NULL ORDER BY id';
  return (await sql.query<{ id: string }>(left, [ids])).map(({ id }) => id);
}

/** Gives the number of rows that went, by table. */
export async function deletePatientRows(
  sql: Sql,
  patient: string,
  entries: readonly string[],
  directoryRows: readonly DirectoryRow[],
): Promise<Record<string, number>> {
  const own = (table: string): Promise<number> => count(sql, `DELETE FROM ${table} WHERE patient = $1`, [patient]);
  return {
    attachment: await deleteAttachmentsOf(sql, entries),
    message_reference: await count(
      sql,
      `DELETE FROM message_reference WHERE patient = $1 OR entry_id = ANY ($2)
         OR correlation_id = ANY (ARRAY(SELECT id FROM correlation WHERE patient = $1))`,
      [patient, entries],
    ),
    correlation: await own('correlation'),
    directory: await count(
      sql,
      'DELETE FROM directory WHERE (kind, owner, id) IN (SELECT * FROM unnest($1::text[], $2::text[], $3::text[]))',
      (['kind', 'owner', 'id'] as const).map((part) => directoryRows.map((directoryRow) => directoryRow[part])),
    ),
    match_search: await own('match_search'),
    match_sent: await own('match_sent'),
  };
}

/** Changes one stored JSON value under its row's lock. `edit` changes it in place, and says whether it did. */
export async function editValue<Value>(
  sql: Sql,
  { name, key }: ProtectedTable,
  column: string,
  row: Record<string, unknown>,
  edit: (value: Value) => boolean,
): Promise<boolean> {
  const where = key.map((part, at) => `${part} = $${at + 1}`).join(' AND ');
  const values = key.map((part) => row[part]);
  const [found] = await sql.query<{ stored: Buffer | null }>(
    `SELECT ${column} AS stored FROM ${name} WHERE ${where} FOR UPDATE`,
    values,
  );
  const value = found?.stored ? unpackJson<Value>(found.stored) : undefined;
  if (value === undefined || !edit(value)) return false;
  await sql.query(`UPDATE ${name} SET ${column} = $${key.length + 1} WHERE ${where}`, [...values, packJson(value)]);
  return true;
}
