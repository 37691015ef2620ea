import type { Sql } from '../database/database';
import type { ProtectedTable } from '../database/encryption/columns';

const BATCH = { rows: 1000, bytes: 4 * 1024 * 1024 };

/**
 * Reads a whole table in the order of its key, a short query at a time, so that no snapshot or lock is kept.
 * Each row has its key's columns, and what `select` makes of the table's columns and of `place`, the row's ctid.
 */
export async function* walk<Row extends object>(
  sql: Sql,
  { name, key, columns }: ProtectedTable,
  select: string,
  { where = 'true', after = [] as readonly unknown[] } = {},
): AsyncGenerator<Row[]> {
  const order = key.join(', ');
  const size = columns.map((column) => `coalesce(octet_length(${column}), 0)`).join(' + ');
  for (;;) {
    const onward = after.length > 0 ? `(${order}) > (${key.map((_, at) => `$${at + 1}`).join(', ')})` : 'true';
    const found = await sql.query<Row & Record<string, unknown>>(
      `SELECT ${order}, ${select} FROM (
         SELECT *, sum(${size}) OVER (ORDER BY ${order}) - (${size}) AS bytes_before FROM (
           SELECT ctid AS place, * FROM ${name} WHERE ${onward} AND ${where} ORDER BY ${order} LIMIT ${BATCH.rows}
         ) AS next
       ) AS ${name} WHERE bytes_before < ${BATCH.bytes} ORDER BY ${order}`,
      after,
    );
    const last = found.at(-1);
    if (!last) return;
    after = key.map((column) => last[column]);
    yield found;
  }
}
