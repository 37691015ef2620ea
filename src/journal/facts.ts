import { sqlCodes } from '../common/codes';
import type { Sql } from '../database/database';
import { label, packJson, unpackJsonIfSound } from '../database/encryption/stored-form';
import { type Column, rows } from '../database/rows';
import { lastDayOf } from '../translation/directory/reservations';
import { type Facts, type Lookup, MOST_FITTING, NEVER_CITED } from '../translation/facts/facts';
import { FAR_BEHIND, UNREADABLE_UPDATES } from '../translation/facts/lanes';
import type { Correlation, Kind, DirectoryRow, Pair, Reference } from '../translation/facts/records';
import { upgraded } from '../translation/facts/upgrade';
import { withoutNulls } from './journal';

/** Each lookup is a query for one key, whose parts are `k.a`, `k.b` and so on. */

const DIRECTORY_ROW = `SELECT kind, owner, id, alias, detail, date_part('epoch', updated_at) * 1000 AS "storedAt"
  FROM directory WHERE kind = k.a AND owner = k.b`;
const CORRELATION = `SELECT id, partner, requester, kind, patient, donor, ref_code AS "refCode",
  reference_message_id AS "referenceMessageId", state, in_doubt AS "inDoubt", fingerprint, detail FROM correlation`;
/** An entry that is far behind stops all later ones, as the wait for a post did that put it there. */
const STOPPED_COLUMNS = `SELECT id, queue, state, direction, partner, type, lane, donor, ref_code AS "refCode",
  reference_message_id AS "referenceMessageId", in_doubt AS "inDoubt",
  CASE wait_key WHEN '${FAR_BEHIND}' THEN ${sqlCodes('AWAITING_POST')} ELSE code END AS code
  FROM journal`;
const STOPPED = `${STOPPED_COLUMNS} WHERE state IN ('waiting', 'held')`;
/** `IS TRUE` leaves the planner only the indexes that are written so. On old statistics all others would seem as good. */
const STOPPED_BY_OWN_INDEX = `${STOPPED_COLUMNS} WHERE (state IN ('waiting', 'held')) IS TRUE`;
const REFERENCE = `SELECT id, partner, direction, entry_id AS "entryId", nullif(patient, '') AS patient,
  correlation_id AS "correlationId", detail FROM message_reference`;
const sourceWith = (content: string): string =>
  `id, direction, code, cause, ${content}, context, created_at AS "createdAt"`;
const SOURCE = sourceWith('content');
const UPDATES = `SELECT ${SOURCE}, lane, donor FROM journal
  WHERE queue = 'translate' AND lane = k.a AND donor = k.b AND type = 'DONOR_CB'`;

const LOOKUPS: Record<Lookup, string> = {
  directoryRow: `${DIRECTORY_ROW} AND id = k.c`,
  directoryRowByAlias: `${DIRECTORY_ROW} AND alias = k.c`,
  correlation: `${CORRELATION} WHERE id = k.a::bigint`,
  byRefCode: `${CORRELATION} WHERE partner = k.a AND ref_code = k.b AND state <> 'denied'`,
  byPatient: `${CORRELATION} WHERE partner = k.a AND patient = k.b`,
  byPair: `${CORRELATION} WHERE partner = k.a AND patient = k.b AND donor = k.c`,
  onEmdis: `${CORRELATION} WHERE partner = k.a AND patient = k.b`,
  openByFingerprint: `${CORRELATION} WHERE partner = k.a AND fingerprint = k.b AND state = 'open' AND requester = 'partner'`,
  byDonor: `${CORRELATION} WHERE donor = k.a`,
  openByAddress: `${CORRELATION} WHERE partner = k.a AND state = 'open' AND requester = 'hub'
    AND k.b IN (SELECT value FROM jsonb_each_text(detail->'addresses'))`,
  reference: `${REFERENCE} WHERE id = k.a`,
  inbound: `${REFERENCE} WHERE direction = 'inbound' AND partner = k.a AND detail->'types' ? k.b
      AND k.c IN ('', detail->>'refCode') AND k.e IN ('', detail->>'donor')
      AND patient >= k.d AND patient <= CASE k.d WHEN '' THEN chr(1114111) ELSE k.d END
    ORDER BY entry_id DESC LIMIT ${MOST_FITTING}`,
  stoppedInLane: `${STOPPED} AND lane = k.a`,
  blockersInLane: `${STOPPED_BY_OWN_INDEX} AND lane = k.a AND queue = 'translate' AND code <> ${sqlCodes('BEHIND')}
    UNION ALL (${STOPPED_BY_OWN_INDEX} AND lane = k.a AND wait_key = '${FAR_BEHIND}' ORDER BY id LIMIT 1)`,
  stoppedByName: `${STOPPED_BY_OWN_INDEX} AND partner = k.a
    AND k.b = CASE direction WHEN 'outbound' THEN ref_code ELSE reference_message_id END`,
  donorUpdates: `${UPDATES} AND state = 'pending' UNION ALL ${UPDATES} AND state = 'waiting'`,
  heldUpdates: `SELECT ${SOURCE}, k.a AS patient FROM journal WHERE state = 'held' AND type = 'PAT_UPD' AND patient = k.a
      AND queue = 'translate' AND direction = 'outbound'
    UNION ALL SELECT ${sourceWith('NULL')}, k.a FROM journal WHERE state = 'held' AND lane = '${UNREADABLE_UPDATES}'`,
  postsUnderWay: `SELECT id, partner, first_attempt_at AS since FROM journal
    WHERE queue = 'wmda' AND partner = k.a AND state = 'pending' AND first_attempt_at IS NOT NULL
      AND type <> ALL ('{${NEVER_CITED.join()}}') ORDER BY first_attempt_at LIMIT 1`,
  disprovedRule: `SELECT k.a AS rule FROM marker WHERE name = 'disproved ' || k.a`,
};

export type Found = Record<string, unknown>;

/** Answers many keys of one lookup with one query. */
export async function lookUp(sql: Sql, lookup: Lookup, keys: readonly (readonly string[])[]): Promise<Found[]> {
  const parts = (keys[0] ?? []).map((_, at) => keys.map((key) => key[at]));
  const arrays = parts.map((_, at) => `$${at + 1}::text[]`).join(', ');
  const names = [...'abcde'].slice(0, parts.length).join(', ');
  // OFFSET 0 keeps the planner to one index probe for each key, however stale its statistics.
  const text = `SELECT found.* FROM unnest(${arrays}) AS k (${names}), LATERAL (${LOOKUPS[lookup]} OFFSET 0) AS found`;
  const found = await sql.query<Found>(text, parts);
  return found.map(({ storedAt, ...row }) => {
    if (Buffer.isBuffer(row.detail)) {
      const detail = unpackJsonIfSound<object>(row.detail);
      row.detail = detail && upgraded(row.kind as Kind, detail, Math.round(Number(storedAt)));
      if (!detail) row.damaged = true;
    }
    return withoutNulls(row);
  });
}

/** What an upsert does with a column. A plain one is inserted as given, and then stays. */
interface Upserted {
  insert?: Record<string, string>;
  update: Record<string, string>;
}

const asGiven = (...names: string[]): Record<string, string> =>
  Object.fromEntries(names.map((name) => [name, `excluded.${name}`]));

async function upsert<Item>(
  sql: Sql,
  name: string,
  key: string,
  columns: Column<Item>[],
  items: Item[],
  { insert = {}, update }: Upserted,
): Promise<void> {
  if (items.length === 0) return;
  const { names, table, values } = rows(columns, items);
  const set = Object.entries(update).map(([column, value]) => `${column} = ${value}`);
  await sql.query(
    `INSERT INTO ${name} (${[names, ...Object.keys(insert)].join()}) SELECT ${[names, ...Object.values(insert)].join()}
     FROM ${table} ORDER BY position ON CONFLICT (${key}) DO UPDATE SET ${set.join()}`,
    values,
  );
}

const DIRECTORY_COLUMNS: Column<DirectoryRow>[] = [
  ['kind', 'text', (row) => row.kind],
  ['owner', 'text', (row) => row.owner],
  ['id', 'text', (row) => row.id],
  ['alias', 'text', (row) => row.alias],
  ['detail', 'bytea', (row) => packJson(row.detail)],
  ['reserved_until', 'text', (row) => lastDayOf((row.detail as Pair).reservation)],
];

const CORRELATION_COLUMNS: Column<Correlation>[] = [
  ['id', 'bigint', (row) => row.id],
  ['partner', 'text', (row) => row.partner],
  ['requester', 'text', (row) => row.requester],
  ['kind', 'text', (row) => row.kind],
  ['patient', 'text', (row) => row.patient],
  ['donor', 'text', (row) => row.donor],
  ['ref_code', 'text', (row) => row.refCode],
  ['reference_message_id', 'text', (row) => row.referenceMessageId],
  ['state', 'text', (row) => row.state],
  ['in_doubt', 'boolean', (row) => row.inDoubt],
  ['fingerprint', 'text', (row) => row.fingerprint],
  ['detail', 'jsonb', (row) => JSON.stringify(row.detail)],
];

const REFERENCE_COLUMNS: Column<Reference>[] = [
  ['id', 'text', (row) => row.id],
  ['partner', 'text', (row) => row.partner],
  ['direction', 'text', (row) => row.direction],
  ['entry_id', 'bigint', (row) => row.entryId],
  ['patient', 'text', (row) => label(row.patient) ?? ''],
  ['correlation_id', 'bigint', (row) => row.correlationId],
  ['detail', 'jsonb', (row) => JSON.stringify(row.detail)],
];

const timeOf = (ms: string): string => `to_timestamp((${ms})::float8 / 1000)`;

const DIRECTORY: Upserted = { update: asGiven('alias', 'detail', 'reserved_until', 'updated_at') };
const REFERENCES: Upserted = { update: asGiven('patient', 'correlation_id', 'detail') };
/** A request is as old as its entry, however long that was held. One from an archive has the dates that it had then. */
const CORRELATIONS: Upserted = {
  insert: {
    created_at: `coalesce(CASE WHEN detail ? 'imported' THEN ${timeOf("detail->'version'->'at'")} END,
      (SELECT created_at FROM journal WHERE journal.id = given.id), now())`,
    closed_at: `CASE WHEN state <> 'open' THEN coalesce(${timeOf("detail->'closedAt'")},
      CASE WHEN detail ? 'closedBy' OR NOT detail ? 'imported' THEN now() END) END`,
  },
  update: {
    ...asGiven('reference_message_id', 'state', 'in_doubt', 'detail', 'updated_at'),
    closed_at: 'CASE WHEN correlation.state = excluded.state THEN correlation.closed_at ELSE excluded.closed_at END',
  },
};

export async function saveFacts(sql: Sql, { directoryRows, correlations, references }: Facts): Promise<void> {
  await Promise.all([
    upsert(sql, 'directory', 'kind, owner, id', DIRECTORY_COLUMNS, directoryRows.changes(), DIRECTORY),
    upsert(sql, 'correlation', 'id', CORRELATION_COLUMNS, correlations.changes(), CORRELATIONS),
    upsert(sql, 'message_reference', 'id', REFERENCE_COLUMNS, references.changes(), REFERENCES),
  ]);
}

/**
 * Has the list worker look at these patients at once, whatever its clock says. `version` counts the calls, so that none
 * is lost to a step under way.
 */
export async function markSearchesDue(sql: Sql, patients: readonly string[]): Promise<void> {
  if (patients.length === 0) return;
  await sql.query(
    `INSERT INTO match_search (patient, due_at) SELECT unnest($1::text[]), 'epoch'
     ON CONFLICT (patient) DO UPDATE SET version = match_search.version + 1, due_at = excluded.due_at`,
    [patients],
  );
}
