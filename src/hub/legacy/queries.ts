import type { Sql } from '../../database/database';
import type { Entry } from '../../journal/journal';
import { type BatchLimit, oldestPending, type Ordering, withPending } from '../../journal/pending';

/** The `legacy` queue has two lanes for each partner: files for the old ECS, and its documents for the hub. */

export interface LegacyContext {
  file?: string;
  /** Of a document; anything else is `msg`. */
  extension?: string;
}

export const laneTo = (receiver: 'ecs' | 'hub', partner: string): string => `${receiver} ${partner}`;

const ORDERING: Ordering = { queue: 'legacy', by: 'lane' };

export const legacyLanesWithPending = (sql: Sql): Promise<string[]> => withPending(sql, ORDERING);

export function nextInLane(sql: Sql, lane: string, limit: BatchLimit): Promise<Entry[]> {
  return oldestPending(sql, ORDERING, lane, limit);
}
