import { query } from '../support/database';

/** Every value of every column of every table, as `table.column: text`. `open` reads a bytea. */
export async function dump(url: string, open = (stored: Buffer) => stored): Promise<string[]> {
  const tables = await query(url, "SELECT tablename AS name FROM pg_tables WHERE schemaname = 'public'");
  const values: string[] = [];
  for (const { name } of tables) {
    for (const row of await query(url, `SELECT * FROM "${name}"`)) {
      for (const [column, value] of Object.entries(row)) {
        const text = Buffer.isBuffer(value) ? open(value).toString('latin1') : JSON.stringify(value);
        values.push(`${name}.${column}: ${text}`);
      }
    }
  }
  return values;
}

export function holding(values: string[], ...words: string[]): string[] {
  return values.filter((value) => words.some((word) => value.includes(word)));
}
