import type { Sql } from '../database/database';
import { unpackJsonIfSound } from '../database/encryption/stored-form';
import type { ChangeContext, ChangeEntry } from '../journal/donor-changes';
import { ENTRY_COLUMNS, type EntryRow, toEntryOrDamaged } from '../journal/journal';
import { setState, stateAllows } from '../journal/states';
import { recordVerdicts, type Verdict } from '../journal/translate-queue';
import type { Donor } from '../translation/facts/records';

/**
 * A donor's change is an entry of queue `upload`. It is `pending` until its record has been checked, and then `waiting`
 * for a file, which its wait key names. A held one has as its wait key the import that it was judged by.
 */

/** A row of the directory as `known`, and the latest import of `donor` as `import.key`. `$1` is the hub code. */
const withImport = (donor: string): string => `
  LEFT JOIN directory AS known ON known.kind = 'donor' AND known.owner = $1 AND known.id = ${donor},
  LATERAL (SELECT concat('import ', extract(epoch FROM max(imported_at))) AS key FROM inventory_record
    WHERE id IN (known.alias, ${donor} COLLATE "C")) AS import`;

export interface ChangedDonor {
  /** D_ID. */
  id: string;
  /** The GRID or the cord unit's id, and the type, if the directory has them. */
  known?: Donor & { alias: string };
  importKey: string;
  /** Its row of the directory cannot be read. */
  damaged?: boolean;
}

export async function changedDonors(sql: Sql, hubCode: string, ids: readonly string[]): Promise<ChangedDonor[]> {
  const found = await sql.query<{ id: string; alias: string | null; detail: Buffer; importKey: string }>(
    `SELECT given.id, known.alias, known.detail, import.key AS "importKey"
     FROM unnest($2::text[]) AS given (id) ${withImport('given.id')}`,
    [hubCode, ids],
  );
  return found.map(({ id, alias, detail, importKey }) => {
    if (!alias) return { id, importKey };
    const known = unpackJsonIfSound<Donor>(detail);
    return { id, importKey, known: known && { ...known, alias }, damaged: !known };
  });
}

/** Makes the held changes pending again whose donors have been imported since. */
export async function wakeImported(sql: Sql, hubCode: string): Promise<void> {
  await sql.query(
    `UPDATE journal SET ${setState('wake', 'pending')} WHERE state = 'held' AND id = ANY (ARRAY(
       SELECT held.id FROM journal AS held ${withImport('held.donor')}
       WHERE held.queue = 'upload' AND held.state = 'held' AND held.wait_key IS DISTINCT FROM import.key))`,
    [hubCode],
  );
}

export async function donorsToCheck(sql: Sql, limit: number): Promise<string[]> {
  const found = await sql.query<{ donor: string }>(
    "SELECT donor FROM journal WHERE queue = 'upload' AND state = 'pending' ORDER BY partner, id LIMIT $1",
    [limit],
  );
  return [...new Set(found.map(({ donor }) => donor))];
}

/** The wait keys of the files whose first change is at least that old, oldest first. */
export async function awaitedFiles(sql: Sql, ageMs: number): Promise<string[]> {
  const found = await sql.query<{ key: string }>(
    `SELECT wait_key AS key FROM journal WHERE queue = 'upload' AND state = 'waiting' GROUP BY wait_key
     HAVING min(created_at) <= now() - $1 * interval '1 millisecond' ORDER BY min(id)`,
    [ageMs],
  );
  return found.map(({ key }) => key);
}

export async function donorsAwaiting(sql: Sql, file: string, limit: number): Promise<string[]> {
  const found = await sql.query<{ donor: string }>(
    `SELECT donor FROM journal WHERE queue = 'upload' AND state = 'waiting' AND wait_key = $1
     GROUP BY donor ORDER BY min(id) LIMIT $2`,
    [file, limit],
  );
  return found.map(({ donor }) => donor);
}

/** Every change of these donors that no operator has discarded, in the order in which the hub sent them. */
export async function changesOf(sql: Sql, donors: readonly string[]): Promise<ChangeEntry[]> {
  const found = await sql.query<EntryRow>(
    `SELECT ${ENTRY_COLUMNS} FROM journal WHERE queue = 'upload' AND donor = ANY ($1) AND state <> 'discarded'
     ORDER BY source_id, id`,
    [donors],
  );
  return found.map(toEntryOrDamaged<ChangeContext>);
}

/** Locks the entries that are still unfinished, and gives their ids. An operator may have discarded the others. */
export async function lockUnfinished(sql: Sql, ids: readonly string[]): Promise<Set<string>> {
  const found = await sql.query<{ id: string }>(
    `SELECT id FROM journal WHERE id = ANY ($1) AND ${stateAllows('checkUpload')} ORDER BY id FOR UPDATE`,
    [ids],
  );
  return new Set(found.map(({ id }) => id));
}

export async function recordChangeVerdicts(sql: Sql, verdicts: readonly Verdict<'checkUpload'>[]): Promise<void> {
  const ids = verdicts.map(({ id }) => id);
  const unfinished = await lockUnfinished(sql, ids);
  await recordVerdicts(
    sql,
    verdicts.filter(({ id }) => unfinished.has(id)),
  );
}

export async function countUploadAttempt(sql: Sql, ids: readonly string[]): Promise<void> {
  await sql.query('UPDATE journal SET attempts = attempts + 1 WHERE id = ANY ($1)', [ids]);
}
