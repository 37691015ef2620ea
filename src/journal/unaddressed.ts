import type { ErrorCode } from '../common/codes';
import type { Sql } from '../database/database';
import { label } from '../database/encryption/stored-form';
import { type Entry, ENTRY_COLUMNS, type EntryRow, toEntryOrDamaged } from './journal';

/** Holds that can leave a message without its partner or lane, where no cancellation finds it. */
export const UNADDRESSED: readonly ErrorCode[] = ['PARTNER_UNKNOWN', 'SENDER_UNKNOWN'];

async function sources(sql: Sql, rest: string, values: unknown[]): Promise<Entry[]> {
  const found = await sql.query<EntryRow>(
    `SELECT ${ENTRY_COLUMNS} FROM journal WHERE queue = 'translate' AND content IS NOT NULL AND ${rest}`,
    values,
  );
  return found.map((row) => toEntryOrDamaged(row));
}

/** A page of the messages that are so held. */
export function unaddressedAfter(sql: Sql, id: string): Promise<Entry[]> {
  const unaddressed = "state = 'held' AND code = ANY ($1) AND lane IS NULL";
  return sources(sql, `${unaddressed} AND id > $2 ORDER BY id LIMIT 500`, [UNADDRESSED, id]);
}

export async function setPartnerAndLane(
  sql: Sql,
  addressed: readonly Pick<Entry, 'id' | 'partner' | 'lane'>[],
): Promise<void> {
  await sql.query(
    `UPDATE journal SET partner = given.partner, lane = given.lane
     FROM unnest($1::bigint[], $2::text[], $3::text[]) AS given (id, partner, lane) WHERE journal.id = given.id`,
    [addressed.map(({ id }) => id), addressed.map(({ partner }) => partner), addressed.map(({ lane }) => label(lane))],
  );
}

/** The messages of these types after `id` that are in one of the lanes or in none, unless an operator gave them up. */
export function laterOfTypes(sql: Sql, id: string, types: readonly string[], lanes: string[]): Promise<Entry[]> {
  const later = "id > $1 AND type = ANY ($2) AND (lane = ANY ($3) OR lane IS NULL) AND state <> 'discarded'";
  return sources(sql, `${later} ORDER BY id`, [id, types, lanes.map(label)]);
}

/** The entries of the hub's open requests whose correlations, being of format 1, do not name their addresses. */
export function requestsWithoutAddresses(sql: Sql): Promise<Entry[]> {
  const open = "state = 'open' AND requester = 'hub' AND NOT detail ?| '{addresses,onEmdis}'";
  return sources(sql, `id = ANY (ARRAY(SELECT id FROM correlation WHERE ${open}))`, []);
}

export async function saveAddresses(sql: Sql, requests: readonly { id: string; addresses: object }[]): Promise<void> {
  await sql.query(
    `UPDATE correlation SET detail = detail || jsonb_build_object('addresses', given.addresses)
     FROM unnest($1::bigint[], $2::jsonb[]) AS given (id, addresses) WHERE correlation.id = given.id`,
    [requests.map(({ id }) => id), requests.map(({ addresses }) => JSON.stringify(addresses))],
  );
}
