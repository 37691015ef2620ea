import type { InventoryRecord, RecordKind } from '../inventory-xml/record';
import type { Donor } from '../translation/facts/records';
import { upgraded } from '../translation/facts/upgrade';
import type { DatedDonor } from '../translation/inventory/learn';
import type { Sql } from '../database/database';
import { type Column, rows } from '../database/rows';
import { packJson, unpackJsonIfSound } from '../database/encryption/stored-form';

/** Times travel as milliseconds, which cost a fraction of a Date to write and to read. */
const TIME = 'to_timestamp(given.ms / 1000)';

export async function databaseTime(sql: Sql): Promise<Date> {
  const [row] = await sql.query<{ now: Date }>('SELECT now()');
  return (row as { now: Date }).now;
}

/** The owner's donors that have one of these D_IDs or aliases. */
export async function datedDonors(
  sql: Sql,
  owner: string,
  ids: string[],
  aliases: string[],
): Promise<{ known: DatedDonor[]; damaged: Omit<DatedDonor, 'detail'>[] }> {
  // OFFSET 0 keeps the planner to one index probe for each key, while the table outgrows its statistics.
  const probe = (column: string, keys: string): string => `SELECT found.* FROM ${keys} AS wanted (key), LATERAL (
    SELECT id, alias, detail, date_part('epoch', updated_at) * 1000 AS ms FROM directory
    WHERE kind = 'donor' AND owner = $1 AND ${column} = wanted.key OFFSET 0) AS found`;
  const found = await sql.query<{ id: string; alias: string | null; detail: Buffer; ms: number }>(
    `WITH named AS (${probe('id', 'unnest($2::text[])')})
     SELECT * FROM named UNION ALL
     ${probe('alias', '(SELECT unnest($3::text[]) COLLATE "C" EXCEPT SELECT alias FROM named)')}`,
    [owner, ids, aliases],
  );
  const [known, damaged]: [DatedDonor[], Omit<DatedDonor, 'detail'>[]] = [[], []];
  for (const { id, alias, detail, ms } of found) {
    const donor = unpackJsonIfSound<Donor>(detail);
    if (donor) known.push({ id, alias: alias ?? undefined, detail: upgraded('donor', donor, Math.round(ms)) });
    else damaged.push({ id, alias: alias ?? undefined });
  }
  return { known, damaged };
}

const DONOR: Column<DatedDonor>[] = [
  ['id', 'text', (row) => row.id],
  ['alias', 'text', (row) => row.alias],
  ['detail', 'bytea', (row) => packJson(row.detail)],
];

/** `known` is what `datedDonors` gave under the same lock. The others are inserted plainly, which is cheaper. */
export async function saveDatedDonors(
  sql: Sql,
  owner: string,
  donors: DatedDonor[],
  known: DatedDonor[],
): Promise<void> {
  const listed = new Set(known.map(({ id }) => id));
  const replacing = `ON CONFLICT (kind, owner, id)
    DO UPDATE SET alias = excluded.alias, detail = excluded.detail, updated_at = excluded.updated_at`;
  const save = async (exists: boolean): Promise<void> => {
    const some = donors.filter(({ id }) => listed.has(id) === exists);
    if (some.length === 0) return;
    const { table, values } = rows(DONOR, some);
    await sql.query(
      `INSERT INTO directory (kind, owner, id, alias, detail)
       SELECT 'donor', $${values.length + 1}, id, alias, detail FROM ${table} ${exists ? replacing : ''}`,
      [...values, owner],
    );
  };
  await Promise.all([save(true), save(false)]);
}

export interface Scope {
  kind: RecordKind;
  pool?: string;
  at: Date;
}

export interface RecordRow extends Scope {
  id: string;
  record: Buffer;
}

/** Packs a record at once, so that a batch holds no element trees and its transaction has less to do. */
export function recordRow(id: string, record: InventoryRecord, { pool, at }: Omit<Scope, 'kind'>): RecordRow {
  return { id, kind: record.kind, pool, at, record: packJson(record) };
}

const RECORD: Column<RecordRow>[] = [
  ['id', 'text', (row) => row.id],
  ['kind', 'text', (row) => row.kind],
  ['pool', 'text', (row) => row.pool ?? ''],
  ['ms', 'float8', (row) => row.at.getTime()],
  ['record', 'bytea', (row) => row.record],
];

/** A stored record of a later snapshot stays. No id may come twice. */
export async function saveRecords(sql: Sql, records: readonly RecordRow[]): Promise<void> {
  if (records.length === 0) return;
  const { table, values } = rows(RECORD, records);
  await sql.query(
    `INSERT INTO inventory_record (id, kind, pool, snapshot_at, record)
     SELECT id, kind, pool, ${TIME}, record FROM ${table} ON CONFLICT (id, kind)
     DO UPDATE SET pool = excluded.pool, snapshot_at = excluded.snapshot_at, imported_at = now(), record = excluded.record
     WHERE inventory_record.snapshot_at <= excluded.snapshot_at`,
    values,
  );
}

/** Notes that a FULL inventory was read to its end. The pool's earlier records no longer count as listed. */
export async function saveFullInventory(sql: Sql, { kind, pool = '', at }: Scope, startedAt: Date): Promise<void> {
  await sql.query(
    `INSERT INTO inventory_full (kind, pool, snapshot_at, started_at) VALUES ($1, $2, $3, $4) ON CONFLICT (kind, pool)
     DO UPDATE SET snapshot_at = excluded.snapshot_at, started_at = excluded.started_at
     WHERE inventory_full.snapshot_at <= excluded.snapshot_at`,
    [kind, pool, at, startedAt],
  );
}

export async function noteDisprovedRules(sql: Sql, rules: readonly string[]): Promise<void> {
  const statement = `INSERT INTO marker SELECT 'disproved ' || unnest($1::text[]), 'true' ON CONFLICT DO NOTHING`;
  if (rules.length > 0) await sql.query(statement, [rules]);
}
