import { Failure } from '../common/failure';
import type { Session, Sql } from '../database/database';
import { type Column, rows } from '../database/rows';
import { keyringInUse, pack, PLAIN, unpack } from '../database/encryption/stored-form';
import type { ProtectedTable } from '../database/encryption/columns';
import { HEAD_BYTES } from '../database/encryption/keyring';
import { walk } from './walk';

type Row = Record<string, unknown> & { place: string };

export interface Tally {
  rows: number;
  /** Rows with a value in another form than this process writes. */
  stale: number;
  rewritten: number;
  /** The rows that cannot be decrypted, each by its key. */
  damaged: string[];
}

const valuesOf = ({ columns }: ProtectedTable, row: Row): (Buffer | null)[] =>
  columns.map((column) => row[column] as Buffer | null);

function isStale(table: ProtectedTable, row: Row): boolean {
  const head = keyringInUse().current?.head ?? PLAIN;
  return valuesOf(table, row).some((value) => value && !value.subarray(0, head.length).equals(head));
}

/** A row's values in the clear, unless it is damaged. */
function opened(table: ProtectedTable, row: Row, { damaged }: Tally): (Buffer | null)[] | undefined {
  try {
    return valuesOf(table, row).map((value) => value && unpack(value));
  } catch (error) {
    if (!(error instanceof Failure) || error.code !== 'STORED_VALUE_DAMAGED') throw error;
    damaged.push(`${table.name} ${JSON.stringify(table.key.map((column) => row[column]))}`);
    return undefined;
  }
}

/** Reads under a row lock, so it overwrites no change. It waits for no lock, so it deadlocks with no worker. */
async function rewrite(sql: Sql, table: ProtectedTable, places: string[], tally: Tally): Promise<number> {
  const { name, key, columns } = table;
  const locked = await sql.query<Row>(
    `SELECT ctid AS place, ${[...key, ...columns].join(', ')} FROM ${name}
     WHERE ctid = ANY ($1::tid[]) FOR UPDATE SKIP LOCKED`,
    [places],
  );
  const items = locked.flatMap((row) => {
    const clear = opened(table, row, tally);
    return clear ? { place: row.place, values: clear.map((value) => value && pack(value)) } : [];
  });
  type Item = (typeof items)[number];
  const changed = columns.map((column, at): Column<Item> => [column, 'bytea', ({ values }) => values[at]]);
  const given = rows<Item>([['place', 'tid', ({ place }) => place], ...changed], items);
  await sql.query(
    `UPDATE ${name} SET ${columns.map((column) => `${column} = given.${column}`).join(', ')}
     FROM ${given.table} WHERE ${name}.ctid = given.place AND ${name}.ctid = ANY ($1)`,
    given.values,
  );
  return items.length;
}

/** One pass that brings a table into the form that this process writes. Rows in use are left for the next pass. */
export async function resealTable(database: Session, table: ProtectedTable): Promise<Tally> {
  const tally: Tally = { rows: 0, stale: 0, rewritten: 0, damaged: [] };
  const heads = table.columns.map((column) => `substring(${column} FOR ${HEAD_BYTES}) AS ${column}`).join(', ');
  for await (const batch of walk<Row>(database, table, `place, ${heads}`)) {
    const places = batch.filter((row) => isStale(table, row)).map(({ place }) => place);
    tally.rows += batch.length;
    tally.stale += places.length;
    if (places.length > 0) tally.rewritten += await database.transaction((sql) => rewrite(sql, table, places, tally));
  }
  return tally;
}

/** Decrypts every value of a table, and changes nothing. */
export async function inspectTable(sql: Sql, table: ProtectedTable): Promise<Tally> {
  const tally: Tally = { rows: 0, stale: 0, rewritten: 0, damaged: [] };
  for await (const batch of walk<Row>(sql, table, table.columns.join(', '))) {
    tally.rows += batch.length;
    for (const row of batch) if (opened(table, row, tally) && isStale(table, row)) tally.stale++;
  }
  return tally;
}
