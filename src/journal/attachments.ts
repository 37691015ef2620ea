import type { Sql } from '../database/database';
import { label, pack, packJson, unpack, unpackJson } from '../database/encryption/stored-form';
import type { AttachedFile } from '../translation/core/delivery';

export type StoredFile = AttachedFile & { bytes: Buffer };
export type FileDetail = Omit<AttachedFile, 'id'>;

/** The message that a file came or went with. */
export interface Carrier {
  messageId: string;
  direction: 'outbound' | 'inbound';
  partner: string;
  refCode?: string;
}

/** A message that is translated again downloads its files again, under the same ids. */
export async function keepAttachment(sql: Sql, { id, bytes, ...detail }: StoredFile, carrier: Carrier): Promise<void> {
  const { messageId, direction, partner, refCode } = carrier;
  await sql.query(
    `INSERT INTO attachment (id, entry_id, direction, partner, ref_code, size, detail, content)
     VALUES ($1, $2, $3, $4, $5, $6, $7, $8) ON CONFLICT (id) DO NOTHING`,
    [id, messageId, direction, partner, label(refCode), bytes.length, packJson(detail), pack(bytes)],
  );
}

export async function readAttachment(sql: Sql, id: string): Promise<StoredFile | undefined> {
  const [row] = await sql.query<{ detail: Buffer; content: Buffer }>(
    'SELECT detail, content FROM attachment WHERE id = $1',
    [label(id)],
  );
  return row && { id, ...unpackJson<FileDetail>(row.detail), bytes: unpack(row.content) };
}

/** Gives the number of files that went. */
export async function deleteAttachmentsOf(sql: Sql, entries: readonly string[]): Promise<number> {
  return (await sql.query('DELETE FROM attachment WHERE entry_id = ANY ($1) RETURNING 1', [entries])).length;
}
