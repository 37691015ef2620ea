import { type DataSource, LessThan } from 'typeorm';
import { unpackJsonIfSound } from '../../database/encryption/stored-form';
import type { Carrier, FileDetail } from '../../journal/attachments';
import { AttachmentRow } from '../../journal/entities';
import type { AttachedFile } from '../../translation/core/delivery';
import type { Page, Paging } from '../search/search';

export type ListedFile = AttachedFile & Carrier & { size: number; createdAt: Date };

export interface AttachmentSearch extends Paging {
  refCode?: string;
}

/** Newest first. */
export async function searchAttachments(
  source: DataSource,
  { refCode, before, limit }: AttachmentSearch,
): Promise<Page<ListedFile>> {
  const found = await source.manager.find(AttachmentRow, {
    where: { ...(refCode && { refCode }), ...(before && { position: LessThan(before) }) },
    order: { position: 'DESC' },
    take: limit + 1,
  });
  return {
    items: found.slice(0, limit).map(({ position, detail, ...row }) => ({
      ...row,
      ...(unpackJsonIfSound<FileDetail>(detail) ?? { fileName: 'damaged' }),
    })),
    next: found.length > limit ? (found[limit - 1]?.position ?? null) : null,
  };
}
