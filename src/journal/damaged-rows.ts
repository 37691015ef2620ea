import { sqlCodes } from '../common/codes';
import type { Sql } from '../database/database';
import { label } from '../database/encryption/stored-form';
import { directoryKey } from '../translation/facts/facts';
import type { DirectoryRow, Kind } from '../translation/facts/records';
import { heldEntry } from './entries';
import { lookUp } from './facts';
import { appendEntries, type NewEntry } from './journal';

/** A directory row that cannot be read gets a held entry, by which an operator sees it and can give it up. */

export type RowKey = Pick<DirectoryRow, 'kind' | 'owner' | 'id'>;

/** What each kind of row is to an operator, and what the parts of its id name. */
const KINDS: Record<Kind, [words: string, ...names: ('patient' | 'donor')[]]> = {
  hubPatient: ["one of the hub's patients", 'patient'],
  partnerPatient: ["a partner's patient", 'patient'],
  emdisPatient: ['a patient on EMDIS', 'patient'],
  search: ["a patient's search", 'patient'],
  told: ['what a receiver has been told', 'patient'],
  pair: ['a reservation', 'patient', 'donor'],
  donor: ['a donor', 'donor'],
  hubInstitution: ["one of the hub's addresses"],
  partnerInstitution: ["a partner's address"],
  emdisInstitution: ['an address on EMDIS'],
};

const CODE = 'RECORD_DAMAGED';

function entryFor({ kind, owner, id }: RowKey): NewEntry {
  const [words, ...names] = KINDS[kind];
  const ids = Object.fromEntries(names.map((name, at) => [name, id.split('\n')[at] || undefined]));
  const cause = `The stored record of ${words}, of ${owner}, cannot be read`;
  const entry = heldEntry(Buffer.from(directoryKey(kind, owner, id)), {}, CODE, cause, { row: { kind, owner, id } });
  return { ...entry, ...ids, lane: `damaged ${directoryKey(kind, owner, id)}` };
}

/** The entries for those of the rows that have none yet. */
export async function damagedRowEntries(sql: Sql, rows: readonly RowKey[]): Promise<NewEntry[]> {
  const wanted = new Map(rows.map(entryFor).map((entry) => [label(entry.lane), entry]));
  const known = await sql.query<{ lane: string }>(
    `SELECT lane FROM journal WHERE state = 'held' AND lane = ANY ($1) AND code = ${sqlCodes(CODE)}`,
    [[...wanted.keys()]],
  );
  for (const { lane } of known) wanted.delete(lane);
  return [...wanted.values()];
}

export async function reportDamagedRows(sql: Sql, rows: readonly RowKey[]): Promise<void> {
  if (rows.length > 0) await appendEntries(sql, await damagedRowEntries(sql, rows));
}

/** Deletes the row, unless it has been mended. Gives the key that wakes what was held for it. */
export async function giveUpRow(sql: Sql, { kind, owner, id }: RowKey): Promise<string> {
  const [row] = await lookUp(sql, 'directoryRow', [[kind, owner, id]]);
  if (row?.damaged) await sql.query('DELETE FROM directory WHERE (kind, owner, id) = ($1, $2, $3)', [kind, owner, id]);
  return directoryKey(kind, owner, id);
}
