import type { Sql } from '../database/database';
import { lockKey } from '../database/session';
import { type Column, rows } from '../database/rows';

/** The `intake` table remembers what the hub has handed over, so that it is not stored again. */

export interface Answer {
  digest: string;
  ids: number[];
}

/** Reserves an idempotency key, or gives the first answer to it. It waits for a transaction that has the same key. */
export async function claimKey(sql: Sql, key: string): Promise<Answer | undefined> {
  const claim = 'INSERT INTO intake (key) VALUES ($1) ON CONFLICT (key) DO NOTHING RETURNING key';
  for (;;) {
    if ((await sql.query(claim, [`http ${key}`])).length > 0) return undefined;
    const [first] = await sql.query<{ detail: Answer }>('SELECT detail FROM intake WHERE key = $1', [`http ${key}`]);
    if (first) return first.detail;
  }
}

export async function recordAnswer(sql: Sql, key: string, answer: Answer): Promise<void> {
  await sql.query('UPDATE intake SET detail = $2 WHERE key = $1', [`http ${key}`, JSON.stringify(answer)]);
}

/** A spool file of which the journal has the first `size` bytes. */
export interface TakenFile {
  /** Its name in the keep folder. Ids sort by time. */
  id: string;
  /** Its name in `to_XX`. */
  name: string;
  /** Its path once it is moved, relative to `to_XX`. Like the others, this key is stored. */
  place: string;
  /** False until the move is known to be on disk. */
  moved: boolean;
  size: number;
  digest: string;
  stamp: string;
  /** In hex, what must stand before appended bytes for them to be read as in the whole file. */
  preamble?: string;
  /** What was taken broke off in mid-statement, so what follows cannot be read by itself. */
  broken?: boolean;
  /** Its size when it was found to be over the limit. */
  oversize?: number;
}

const spoolKey = (partner: string, id: string): string => `spool ${partner} ${id}`;

export async function readTakenFiles(sql: Sql, partner: string): Promise<TakenFile[]> {
  const found = await sql.query<{ detail: TakenFile }>(
    'SELECT detail FROM intake WHERE key > $1 AND key < $2 ORDER BY key',
    [spoolKey(partner, ''), spoolKey(partner, '~')],
  );
  return found.map(({ detail }) => detail);
}

export async function saveTakenFiles(sql: Sql, partner: string, files: readonly TakenFile[]): Promise<void> {
  const columns: Column<TakenFile>[] = [
    ['key', 'text', ({ id }) => spoolKey(partner, id)],
    ['detail', 'jsonb', (file) => JSON.stringify(file)],
  ];
  const { names, table, values } = rows(columns, files);
  await sql.query(
    `INSERT INTO intake (${names}) SELECT ${names} FROM ${table}
     ON CONFLICT (key) DO UPDATE SET detail = excluded.detail`,
    values,
  );
}

export async function forgetTakenFiles(sql: Sql, partner: string, ids: readonly string[]): Promise<void> {
  await sql.query('DELETE FROM intake WHERE key = ANY($1)', [ids.map((id) => spoolKey(partner, id))]);
}

/** The lock of the connection that stores a large spool file. */
export const LARGE_STORE = 'hub-intake large';

/** Waits until no connection has that lock. */
export async function awaitLargeStore(sql: Sql): Promise<void> {
  await sql.query(`SELECT pg_advisory_xact_lock(${lockKey('$1')})`, [`lead ${LARGE_STORE}`]);
}
