import { sqlCodes } from '../common/codes';
import type { Sql } from '../database/database';
import { packJson } from '../database/encryption/stored-form';
import type { RowKey } from '../journal/damaged-rows';
import type { SourceContext } from '../journal/entries';
import { type Entry, ENTRY_COLUMNS, ENTRY_START_COLUMNS, type EntryRow, toEntryOrDamaged } from '../journal/journal';
import { setState } from '../journal/states';
import type { AfterDelivery, WmdaCall } from '../translation/core/delivery';

/** It is kept in the entry's context, so it is encrypted and removed along with the content. */
export interface Discard {
  reason: string;
  by: string;
}

/** What an entry held until an operator corrected it. Its bytes are kept one to a character. */
export interface Correction {
  by: string;
  at: string;
  bytes: string;
  encoding?: string;
}

export interface EntryToRepair extends Entry<
  Omit<SourceContext, 'row'> & {
    call?: WmdaCall;
    sequel?: AfterDelivery;
    discarded?: Discard;
    corrections?: Correction[];
    row?: RowKey;
  }
> {
  inFlight: boolean;
}

async function selectColumns(sql: Sql, columns: string, rest: string, values: unknown[]): Promise<EntryToRepair[]> {
  const found = await sql.query<EntryRow>(
    `SELECT ${columns}, in_flight AS "inFlight" FROM journal WHERE ${rest}`,
    values,
  );
  return found.map((row) => toEntryOrDamaged(row) as EntryToRepair);
}

/** Bytes that are no readable statement are never read again, so their start will do. */
async function select(sql: Sql, rest: string, values: unknown[]): Promise<EntryToRepair[]> {
  const entries = await selectColumns(sql, ENTRY_START_COLUMNS, rest, values);
  for (const [at, { id, isCut, context }] of entries.entries())
    if (isCut && !context.broken) entries.splice(at, 1, ...(await selectColumns(sql, ENTRY_COLUMNS, 'id = $1', [id])));
  return entries;
}

/** For showing it, so a large content is cut. */
export async function readEntry(sql: Sql, id: string): Promise<EntryToRepair | undefined> {
  return (await selectColumns(sql, ENTRY_START_COLUMNS, 'id = $1', [id]))[0];
}

/** No worker can claim the entry until the transaction ends. */
export async function lockEntry(sql: Sql, id: string): Promise<EntryToRepair | undefined> {
  return (await select(sql, 'id = $1 FOR UPDATE', [id]))[0];
}

export function lockHeld(sql: Sql, codes: readonly string[], partner: string | undefined): Promise<EntryToRepair[]> {
  const held = "state = 'held' AND code = ANY ($1) AND partner = coalesce($2, partner)";
  return select(sql, `${held} ORDER BY id FOR UPDATE`, [codes, partner]);
}

/** The entries that are held over the ids of a donor who goes by one of these. */
export function lockHeldOfDonor(sql: Sql, ids: readonly string[]): Promise<EntryToRepair[]> {
  const overIds = `(queue = 'upload' OR code IN (${sqlCodes('DONOR_UNKNOWN', 'DONOR_CONTRADICTION')}))`;
  return select(sql, `state = 'held' AND ${overIds} AND donor = ANY ($1) ORDER BY id FOR UPDATE`, [ids]);
}

/** The open requests for these donors of a partner or, without one, of the hub. */
export async function openRequestsOf(sql: Sql, donors: readonly string[], partner?: string): Promise<string[]> {
  const found = await sql.query<{ id: string }>(
    `SELECT id FROM correlation WHERE donor = ANY ($1) AND state = 'open' AND requester = $2
       AND partner = coalesce($3, partner) ORDER BY id LIMIT 20`,
    [donors, partner ? 'hub' : 'partner', partner],
  );
  return found.map(({ id }) => id);
}

/** The post of one of the hub's requests, while it is unfinished. */
export async function lockRequestPost(
  sql: Sql,
  correlationId: string,
  lane: string,
): Promise<EntryToRepair | undefined> {
  const unfinished = "queue = 'wmda' AND lane = $2 AND (state = 'pending' OR state = 'held') AND source_id = $1";
  const posts = await select(sql, `${unfinished} ORDER BY id FOR UPDATE`, [correlationId, lane]);
  return posts.find(({ context }) => context.sequel?.posted?.role === 'request');
}

export async function rewriteContext(sql: Sql, id: string, context: object): Promise<void> {
  await sql.query('UPDATE journal SET context = $2 WHERE id = $1', [id, packJson(context)]);
}

/** Code and deadline stay: by them a translation knows what the entry has already sent, and how long it has waited. */
export async function makePending(sql: Sql, ids: readonly string[]): Promise<void> {
  await sql.query(`UPDATE journal SET ${setState('retry', 'pending')}, retry_at = NULL WHERE id = ANY ($1)`, [ids]);
}

export async function setDoubt(sql: Sql, id: string, inDoubt: boolean): Promise<void> {
  await sql.query('UPDATE journal SET in_doubt = $2 WHERE id = $1', [id, inDoubt]);
}
