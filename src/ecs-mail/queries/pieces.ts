import { type ErrorCode, sqlCodes } from '../../common/codes';
import type { Sql } from '../../database/database';
import { unpackIfSound } from '../../database/encryption/stored-form';
import type { Entry } from '../../journal/journal';
import { setState, stateAllows } from '../../journal/states';
import type { Run } from './counters';

/** A piece is the clear text of one good mail from the hub. While it waits for its turn, it is a journal entry. */

/** What a subject says. A whole message is part 1 of 1. */
export interface Slot extends Run {
  number: number;
  parts: number;
  part: number;
}

export interface Waiting extends Slot {
  entryId: string;
  textDigest: string;
  size: number;
  /** Its body came under another subject too, so either may be the replay. */
  contested: boolean;
  ageMs: number;
}

const SLOT = 'partner = $1 AND series = $2 AND number = $3 AND parts = $4 AND part = $5';
const keyOf = ({ partner, series, number, parts, part }: Slot): unknown[] => [partner, series, number, parts, part];

/** Lowest first. One that an operator has discarded or erased counts as missing. */
export function waitingPieces(sql: Sql, { partner, series }: Run): Promise<Waiting[]> {
  return sql.query(
    `SELECT piece.partner, series, piece.number::float8 AS number, parts, part, entry_id AS "entryId", size, contested,
       text_digest AS "textDigest", extract(epoch FROM now() - created_at)::float8 * 1000 AS "ageMs"
     FROM ecs_piece AS piece, LATERAL (SELECT state, created_at FROM journal WHERE id = entry_id OFFSET 0) AS entry
     WHERE piece.partner = $1 AND series = $2 AND entry_id IS NOT NULL AND state = 'waiting'
     ORDER BY piece.number, parts, part`,
    [partner, series],
  );
}

/** Without an entry, the piece has been passed on. */
export async function recordPiece(sql: Sql, slot: Slot, digest: string, size: number, entryId?: string): Promise<void> {
  await sql.query(
    `INSERT INTO ecs_piece VALUES ($1, $2, $3, $4, $5, $6, $7, $8) ON CONFLICT (partner, series, number, parts, part)
     DO UPDATE SET text_digest = $6, size = $7, entry_id = $8, contested = false`,
    [...keyOf(slot), digest, size, entryId],
  );
}

/** The digest of the text that was passed on from this slot. */
export async function passedText(sql: Sql, slot: Slot): Promise<string | undefined> {
  const passed = `SELECT text_digest AS digest FROM ecs_piece WHERE ${SLOT} AND entry_id IS NULL`;
  return (await sql.query<{ digest: string }>(passed, keyOf(slot)))[0]?.digest;
}

/** Locks the pieces' entries. Gives nothing if one no longer waits, and no text for one that is damaged. */
export async function lockTexts(sql: Sql, pieces: readonly Waiting[]): Promise<(Buffer | undefined)[] | undefined> {
  const found = await sql.query<{ content: Buffer }>(
    `SELECT content FROM journal WHERE id = ANY ($1) AND state = 'waiting'
     ORDER BY array_position($1, id) FOR UPDATE`,
    [pieces.map(({ entryId }) => entryId)],
  );
  return found.length === pieces.length ? found.map(({ content }) => unpackIfSound(content)) : undefined;
}

/** The text lives on in other entries. A copy that is cut at any byte could hide a patient from an erasure. */
export async function passPieces(sql: Sql, pieces: readonly Waiting[]): Promise<void> {
  for (const piece of pieces) await sql.query(`UPDATE ecs_piece SET entry_id = NULL WHERE ${SLOT}`, keyOf(piece));
  await sql.query(
    `UPDATE journal SET ${setState('endMailWait', 'done')}, code = NULL, content = NULL, context = NULL, finished_at = now()
     WHERE id = ANY ($1) AND ${stateAllows('endMailWait')}`,
    [pieces.map(({ entryId }) => entryId)],
  );
}

/** Leaves the piece to an operator, and forgets that it came. */
export async function holdPiece(sql: Sql, piece: Waiting, code: ErrorCode, cause: string): Promise<void> {
  for (const table of ['ecs_piece', 'ecs_body']) await sql.query(`DELETE FROM ${table} WHERE ${SLOT}`, keyOf(piece));
  const hold = `UPDATE journal SET ${setState('endMailWait', 'held')}, code = $2, cause = $3
    WHERE id = $1 AND ${stateAllows('endMailWait')}`;
  await sql.query(hold, [piece.entryId, code, cause]);
}

export async function contestPiece(sql: Sql, slot: Slot): Promise<void> {
  await sql.query(`UPDATE ecs_piece SET contested = true WHERE ${SLOT} AND entry_id IS NOT NULL`, keyOf(slot));
}

/** Where a signed body was first taken. */
export async function slotOfBody(sql: Sql, partner: string, digest: string): Promise<Slot | undefined> {
  const find = 'SELECT partner, series, number::float8, parts, part FROM ecs_body WHERE partner = $1 AND digest = $2';
  return (await sql.query<Slot>(find, [partner, digest]))[0];
}

export async function recordBody(sql: Sql, slot: Slot, digest: string): Promise<void> {
  await sql.query(
    `INSERT INTO ecs_body (partner, series, number, parts, part, digest) VALUES ($1, $2, $3, $4, $5, $6)
     ON CONFLICT DO NOTHING`,
    [...keyOf(slot), digest],
  );
}

/**
 * Ends the hold of a document that the hub mailed for this partner. It takes the request's names, by which retention
 * and an erasure find it. False if there is no such document.
 */
export async function fileDocument(
  sql: Sql,
  attachmentId: string,
  { partner, patient, donor, refCode }: Pick<Entry, 'partner' | 'patient' | 'donor' | 'refCode'>,
): Promise<boolean> {
  const filed = await sql.query(
    `UPDATE journal SET ${setState('fileDocument', 'done')}, code = NULL, finished_at = now(),
       patient = $3, donor = $4, ref_code = $5
     WHERE id = (SELECT entry_id FROM attachment WHERE id = $1) AND partner = $2 AND ${stateAllows('fileDocument')}
       AND code = ${sqlCodes('ECS_DOCUMENT')} RETURNING 1`,
    [attachmentId, partner, patient, donor, refCode],
  );
  return filed.length > 0;
}
