import type { HubPatient, WantedSearch } from '../translation/facts/records';
import { upgraded } from '../translation/facts/upgrade';
import type { Progress } from '../translation/lists/progress';
import type { Sql } from '../database/database';
import { packJson, unpackJsonIfSound } from '../database/encryption/stored-form';

export interface DueSearch {
  patient: string;
  version: number;
  dueAt: Date;
  progress?: Progress;
}

/** The patients whose turn comes first, due or not. One whose progress is damaged begins anew. */
export async function nextSearches(sql: Sql, except: readonly string[], limit: number): Promise<DueSearch[]> {
  const found = await sql.query<Omit<DueSearch, 'progress'> & { progress: Buffer | null }>(
    `SELECT patient, version, due_at AS "dueAt", progress FROM match_search
     WHERE due_at IS NOT NULL AND patient <> ALL ($1::text[]) ORDER BY due_at LIMIT $2`,
    [except, limit],
  );
  return found.map((row) => ({
    ...row,
    progress: row.progress ? unpackJsonIfSound<Progress>(row.progress) : undefined,
  }));
}

export async function isCurrent(sql: Sql, { patient, version }: DueSearch): Promise<boolean> {
  const found = await sql.query('SELECT FROM match_search WHERE patient = $1 AND version = $2', [patient, version]);
  return found.length > 0;
}

/** Without `progress`, only the time changes. A patient who was marked meanwhile stays due. */
export async function saveProgress(sql: Sql, search: DueSearch, dueAt?: Date, progress?: Progress): Promise<void> {
  await sql.query(
    `UPDATE match_search SET progress = coalesce($4, progress),
       due_at = CASE version WHEN $2 THEN $3::timestamptz ELSE due_at END WHERE patient = $1`,
    [search.patient, search.version, dueAt, progress && packJson(progress)],
  );
}

/** One partner's list for one patient, since it was last called for anew. */
export interface Round {
  patient: string;
  partner: string;
  round: number;
}

/** The digest of what the hub has had, for those of the keys that it has had. */
export async function sentDigests(sql: Sql, of: Round, keys: readonly string[]): Promise<Map<string, string>> {
  const found = await sql.query<{ key: string; digest: string }>(
    `SELECT sent.* FROM unnest($4::text[]) AS k (key), LATERAL (SELECT key, digest FROM match_sent
       WHERE patient = $1 AND partner = $2 AND key = k.key AND round = $3 OFFSET 0) AS sent`,
    [of.patient, of.partner, of.round, keys],
  );
  return new Map(found.map(({ key, digest }) => [key, digest]));
}

export async function countSent(sql: Sql, of: Round, source: string): Promise<number> {
  const [row] = await sql.query<{ count: number }>(
    `SELECT count(*)::integer FROM match_sent
     WHERE patient = $1 AND partner = $2 AND round = $3 AND starts_with(key, $4)`,
    [of.patient, of.partner, of.round, source],
  );
  return row?.count ?? 0;
}

export async function noteSent(sql: Sql, of: Round, digests: ReadonlyMap<string, string>): Promise<void> {
  await sql.query(
    `INSERT INTO match_sent (patient, partner, round, key, digest)
     SELECT $1, $2, $3, * FROM unnest($4::text[], $5::text[])
     ON CONFLICT (patient, partner, key) DO UPDATE SET round = excluded.round, digest = excluded.digest`,
    [of.patient, of.partner, of.round, [...digests.keys()], [...digests.values()]],
  );
}

export async function forgetSent(sql: Sql, patient: string): Promise<void> {
  await sql.query('DELETE FROM match_sent WHERE patient = $1', [patient]);
}

/** Whether so many pages of lists wait in a partner's queue for the hub. */
export async function pagesWaiting(sql: Sql, partner: string, count: number): Promise<boolean> {
  const found = await sql.query(
    `SELECT FROM journal WHERE queue = 'hub' AND state = 'pending' AND partner = $1
       AND donor IS NULL AND starts_with(type, 'DONOR_CB') LIMIT $2`,
    [partner, count],
  );
  return found.length >= count;
}

/** The hub's patients, a page at a time, each with what it wants of Search & Match. */
export async function patientsWithWantedSearches(
  sql: Sql,
  owner: string,
  after: string,
): Promise<{ id: string; patient?: HubPatient; wanted?: WantedSearch }[]> {
  const found = await sql.query<{ id: string; patient: Buffer; wanted: Buffer | null }>(
    `SELECT id, detail AS patient,
       (SELECT detail FROM directory WHERE kind = 'search' AND owner = $1 AND id = own.id) AS wanted
     FROM directory AS own WHERE kind = 'hubPatient' AND owner = $1 AND id > $2 ORDER BY id LIMIT 500`,
    [owner, after],
  );
  return found.map(({ id, patient, wanted }) => {
    const stored = unpackJsonIfSound<HubPatient>(patient);
    return {
      id,
      patient: stored && upgraded('hubPatient', stored, 0),
      wanted: wanted ? unpackJsonIfSound<WantedSearch>(wanted) : undefined,
    };
  });
}

export async function searchesAmong(sql: Sql, patients: readonly string[]): Promise<Set<string>> {
  const found = await sql.query<{ patient: string }>('SELECT patient FROM match_search WHERE patient = ANY ($1)', [
    patients,
  ]);
  return new Set(found.map(({ patient }) => patient));
}
