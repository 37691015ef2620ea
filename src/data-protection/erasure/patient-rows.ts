import type { Sql } from '../../database/database';
import { unpackJsonIfSound } from '../../database/encryption/stored-form';
import type { Queue } from '../../journal/journal';
import { type State, STATES_BY_INDEX } from '../../journal/states';
import type { DirectoryRow } from '../../translation/facts/records';
import { upgraded } from '../../translation/facts/upgrade';

/** Finds what the columns say about one patient. */

/** A pair's id is the P_ID, a line feed and the D_ID. Partners are few, so their rows are reached owner by owner. */
const DIRECTORY_ROWS = `WITH RECURSIVE owners (kind, owner) AS (
    SELECT kind COLLATE "C", '' COLLATE "C" FROM unnest('{hubPatient,partnerPatient,emdisPatient,search,pair,told}'::text[]) AS kind
    UNION ALL SELECT kind, (SELECT min(owner) FROM directory WHERE kind = owners.kind AND owner > owners.owner)
    FROM owners WHERE owner IS NOT NULL)
  SELECT own.* FROM owners, LATERAL (SELECT kind, owner, id, detail FROM directory
    WHERE kind = owners.kind AND owner = owners.owner AND id >= $1::text AND id < $1 || chr(11)
      AND split_part(id, chr(10), 1) = $1 OFFSET 0) AS own`;

export async function patientRows(sql: Sql, patient: string): Promise<DirectoryRow[]> {
  const found = await sql.query<Omit<DirectoryRow, 'detail'> & { detail: Buffer }>(DIRECTORY_ROWS, [patient]);
  return found.map((row) => {
    const detail = unpackJsonIfSound<object>(row.detail);
    return detail ? { ...row, detail: upgraded(row.kind, detail, 0) } : { ...row, detail: {}, damaged: true };
  });
}

export interface PatientRequest {
  id: string;
  partner: string;
  refCode: string;
  state: string;
  wmdaId: number | null;
}

export function patientRequests(sql: Sql, patient: string): Promise<PatientRequest[]> {
  return sql.query(
    `SELECT id, partner, ref_code AS "refCode", state, detail->'wmdaId' AS "wmdaId" FROM correlation
     WHERE patient = $1 ORDER BY id`,
    [patient],
  );
}

/** Spelled out so that the indexes can be used: finished entries have them by name, and the others by state. */
const ANY_STATE = `(${STATES_BY_INDEX.join(' OR ')})`;

export interface EntryState {
  id: string;
  queue: Queue;
  state: State;
  partner: string;
  lane: string | null;
}

/**
 * The entries of that patient and the given ones, with their sources and all else that was made from those.
 * A donor's change for the DIFF upload is the donor's, whichever patient's message told of it.
 */
export function patientEntries(sql: Sql, patient: string, more: readonly string[]): Promise<EntryState[]> {
  return sql.query(
    `WITH roots AS (SELECT ARRAY(
       SELECT coalesce(source_id, id) FROM journal WHERE patient = $1 AND ${ANY_STATE}
       UNION SELECT coalesce(source_id, id) FROM journal WHERE id = ANY ($2)) AS ids)
     SELECT id, queue, state, partner, lane FROM journal
     WHERE (id = ANY ((SELECT ids FROM roots)::bigint[])
         OR source_id = ANY ((SELECT ids FROM roots)::bigint[]) AND ${ANY_STATE})
       AND queue <> 'upload' AND coalesce(patient, $1) = $1 ORDER BY id`,
    [patient, more],
  );
}
