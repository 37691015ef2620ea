import type { Sql } from '../../database/database';
import { unpackJson } from '../../database/encryption/stored-form';
import type { Carrier, FileDetail } from '../../journal/attachments';
import type { AttachedFile } from '../../translation/core/delivery';
import type { Page, Paging } from '../search/search';
export type ListedFile = AttachedFile & Carrier & { size: number; createdAt: Date };

export interface AttachmentSearch extends Paging {
  refCode?: string;
}

/** Newest first. */
export async function searchAttachments(
  sql: Sql,
  { refCode, before, limit }: AttachmentSearch,
): Promise<Page<ListedFile>> {
  const found = await sql.query<Omit<ListedFile, keyof FileDetail> & { position: string; detail: Buffer }>(
    `SELECT id, position, entry_id AS "messageId", direction, partner, ref_code AS "refCode", size, detail,
       created_at AS "createdAt"
     FROM attachment WHERE ($1::text IS NULL OR ref_code = $1) AND ($2::bigint IS NULL OR position < $2)
     ORDER BY position DESC LIMIT $3`,
    [refCode, before, limit + 1],
  );
  return {
    items: found.slice(0, limit).map(({ position, detail, ...row }) => ({ ...row, ...unpackJson<FileDetail>(detail) })),
    next: found.length > limit ? (found[limit - 1]?.position ?? null) : null,
  };
}
