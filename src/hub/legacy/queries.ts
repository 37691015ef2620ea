import type { Sql } from '../../database/database';
import type { Entry } from '../../journal/journal';
import { type BatchLimit, oldestPending, type Ordering, withPending } from '../../journal/pending';

export interface LegacyContext {
  file?: string;
  /** Of a document; anything else is `msg`. */
  extension?: string;
}

const ORDERING: Ordering = { queue: 'legacy', by: 'lane' };

export const legacyLanesWithPending = (sql: Sql): Promise<string[]> => withPending(sql, ORDERING);

export function nextInLane(sql: Sql, lane: string, limit: BatchLimit): Promise<Entry[]> {
  return oldestPending(sql, ORDERING, lane, limit);
}
