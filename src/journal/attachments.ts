import type { AttachedFile } from '../translation/core/delivery';
import type { Sql } from '../database/database';
import type { Page, Paging } from '../api/search/search';
import { label, pack, packJson, unpack, unpackJson } from '../database/encryption/stored-form';

export type StoredFile = AttachedFile & { bytes: Buffer };
type Detail = Omit<AttachedFile, 'id'>;

/** The message that a file came or went with. */
interface Carrier {
  messageId: string;
  direction: 'outbound' | 'inbound';
  partner: string;
  refCode?: string;
}

export type ListedFile = AttachedFile & Carrier & { size: number; createdAt: Date };

export interface AttachmentSearch extends Paging {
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
  return row && { id, ...unpackJson<Detail>(row.detail), bytes: unpack(row.content) };
}

/** Newest first. */
export async function searchAttachments(
  sql: Sql,
  { refCode, before, limit }: AttachmentSearch,
): Promise<Page<ListedFile>> {
  const found = await sql.query<Omit<ListedFile, keyof Detail> & { position: string; detail: Buffer }>(
    `SELECT id, position, entry_id AS "messageId", direction, partner, ref_code AS "refCode", size, detail,
       created_at AS "createdAt"
     FROM attachment WHERE ($1::text IS NULL OR ref_code = $1) AND ($2::bigint IS NULL OR position < $2)
     ORDER BY position DESC LIMIT $3`,
    [refCode, before, limit + 1],
  );
  return {
    items: found.slice(0, limit).map(({ position, detail, ...row }) => ({ ...row, ...unpackJson<Detail>(detail) })),
    next: found.length > limit ? (found[limit - 1]?.position ?? null) : null,
  };
}
