import { Client } from 'pg';
import { emptyDatabase, query } from '../support/database';

/** A database's content. Each row is JSON as Postgres wrote it, so no value passes through a JavaScript type. */
export interface Rows {
  takenAt: string;
  tables: Record<string, string[]>;
  sequences: Record<string, string>;
}

export async function readRows(url: string): Promise<Rows> {
  const rows: Rows = { takenAt: new Date().toISOString(), tables: {}, sequences: {} };
  for (const { tablename } of await query(url, "SELECT tablename FROM pg_tables WHERE schemaname = 'public'")) {
    const found = await query(url, `SELECT row_to_json(t)::text AS json FROM "${tablename}" AS t`);
    rows.tables[tablename] = found.map(({ json }) => json);
  }
  const used = await query(url, 'SELECT sequencename, last_value FROM pg_sequences WHERE last_value IS NOT NULL');
  for (const { sequencename, last_value } of used) rows.sequences[sequencename] = last_value;
  return rows;
}

/** Gives the URL of a new database with that schema and content. */
export async function restore(schema: string, { tables, sequences }: Rows): Promise<string> {
  const url = await emptyDatabase();
  const client = new Client(url);
  await client.connect();
  try {
    await client.query(schema);
    for (const [table, rows] of Object.entries(tables)) {
      const insert = `INSERT INTO "${table}" OVERRIDING SYSTEM VALUE
        SELECT * FROM json_populate_recordset(NULL::"${table}", $1)`;
      await client.query(insert, [`[${rows.join()}]`]);
    }
    for (const nameAndValue of Object.entries(sequences)) await client.query('SELECT setval($1, $2)', nameAndValue);
  } finally {
    await client.end();
  }
  return url;
}
