import { type DataSource, LessThan } from 'typeorm';
import { CorrelationRow } from './entities/correlation-row';
import { JournalEntry } from './entities/journal-entry';
import type { State } from './journal';

export interface Paging {
  limit: number;
  /** Only rows with a lower id. Unlike an offset, it stays right while new rows arrive. */
  before?: string;
}

export interface Page<Item> {
  items: Item[];
  /** The `before` of the following page; null on the last. */
  next: string | null;
}

export interface MessageSearch extends Paging {
  state?: State;
}

export interface CorrelationSearch extends Paging {
  refCode?: string;
  referenceMessageId?: string;
}

export async function searchMessages(source: DataSource, search: MessageSearch): Promise<Page<JournalEntry>> {
  const { state, before, limit } = search;
  const where = { ...(state && { state }), ...(before && { id: LessThan(before) }) };
  return page(await source.manager.find(JournalEntry, { where, order: { id: 'DESC' }, take: limit + 1 }), limit);
}

/** A referenceMessageId finds the request that has it, and the request of a follow-up or a repeat that has it. */
export async function searchCorrelations(source: DataSource, search: CorrelationSearch): Promise<Page<CorrelationRow>> {
  const { refCode, referenceMessageId, before, limit } = search;
  const query = source.manager.createQueryBuilder(CorrelationRow, 'request').orderBy('request.id', 'DESC');
  // Denied requests have an index of their own, which Postgres only uses when the query tells them apart.
  if (refCode) query.andWhere(`request.refCode = :refCode AND (${DENIED_OR_NOT})`, { refCode });
  if (referenceMessageId) query.andWhere(`request.id IN (${NAMED_BY_REFERENCE})`, { referenceMessageId });
  if (before) query.andWhere('request.id < :before', { before });
  return page(await query.limit(limit + 1).getMany(), limit);
}

const DENIED_OR_NOT = "request.state = 'denied' OR request.state <> 'denied'";
const NAMED_BY_REFERENCE = `SELECT id FROM correlation WHERE reference_message_id = :referenceMessageId
  UNION ALL SELECT correlation_id FROM message_reference WHERE id = :referenceMessageId`;

/** `found` has one row more than the limit if another page follows. */
function page<Item extends { id: string }>(found: Item[], limit: number): Page<Item> {
  const items = found.slice(0, limit);
  return { items, next: found.length > limit ? (items.at(-1)?.id ?? null) : null };
}
