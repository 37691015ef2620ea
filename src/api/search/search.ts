import type { DataSource, ObjectLiteral, SelectQueryBuilder } from 'typeorm';
import { CorrelationRow, JournalEntry } from '../../journal/entities';
import type { NewEntry, Queue } from '../../journal/journal';
import { type State, STATES_BY_INDEX } from '../../journal/states';

import { type DueRules, IS_URGENT, isOverdue, NETWORK } from '../../monitoring/overdue/requests';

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

interface Search extends Paging {
  refCode?: string;
  referenceMessageId?: string;
  patient?: string;
  /** A D_ID, a GRID or a cord unit's id. */
  donor?: string;
  partner?: string;
  inDoubt?: boolean;
  from?: Date;
  /** Exclusive. */
  to?: Date;
}

export interface MessageSearch extends Search {
  state?: State;
  queue?: Queue;
  direction?: NewEntry['direction'];
  type?: string;
  code?: string;
  /** Only WMDA's alerts and their updates. */
  alerts?: true;
}

export interface CorrelationSearch extends Search {
  state?: string;
  kind?: string;
  requester?: string;
  urgent?: boolean;
  overdue?: boolean;
  network?: string;
}

/** The ids of the entries that meet a condition on a name, as an array, so that the planner looks them up first. */
export function idsWhere(condition: string): string {
  const parts = STATES_BY_INDEX.map((states) => `SELECT id FROM journal WHERE ${states} AND ${condition}`);
  return `ARRAY(${parts.join(' UNION ALL ')})`;
}

const named = (condition: string): string => `found.id = ANY (${idsWhere(condition)})`;

/** Each side's entries name a donor in that side's way, and the directory knows both. */
const DONOR_IDS = `ARRAY(SELECT CAST(:donor AS text) UNION SELECT upper(:donor)
  UNION SELECT upper(alias) COLLATE "default" FROM directory WHERE kind = 'donor' AND owner = ANY (:owners) AND id = :donor
  UNION SELECT id COLLATE "default" FROM directory WHERE kind = 'donor' AND owner = ANY (:owners) AND alias = :donor)`;

const SHARED = {
  partner: 'found.partner = :partner',
  state: 'found.state = :state',
  inDoubt: 'found.inDoubt = :inDoubt',
  from: 'found.createdAt >= :from',
  to: 'found.createdAt < :to',
  before: 'found.id < :before',
};

const OF_MESSAGE: Record<Exclude<keyof MessageSearch, 'limit'>, string> = {
  ...SHARED,
  refCode: named('ref_code = :refCode'),
  // The hub's message has no such id of its own: its post has.
  referenceMessageId: `found.id = ANY (${idsWhere('reference_message_id IN (:referenceMessageId, lower(:referenceMessageId))')}
    || ARRAY(SELECT entry_id FROM message_reference WHERE id IN (:referenceMessageId, lower(:referenceMessageId))))`,
  patient: named('patient = :patient'),
  donor: named(`donor = ANY (${DONOR_IDS})`),
  queue: 'found.queue = :queue',
  direction: 'found.direction = :direction',
  // A file for the hub is named after all the types of statement in it.
  type: "strpos(lower(' ' || found.type || ' '), lower(' ' || :type || ' ')) > 0",
  code: 'found.code = :code',
  alerts: "found.type IN ('alert', 'alertUpdate')",
};

const OF_CORRELATION: Record<Exclude<keyof CorrelationSearch, 'limit' | 'overdue'>, string> = {
  ...SHARED,
  // Denied requests have an index of their own, which Postgres only uses when the query tells them apart.
  refCode: "found.refCode = :refCode AND (found.state = 'denied' OR found.state <> 'denied')",
  referenceMessageId: `found.id IN (SELECT id FROM correlation WHERE reference_message_id IN (:referenceMessageId, lower(:referenceMessageId))
    UNION ALL SELECT correlation_id FROM message_reference WHERE id IN (:referenceMessageId, lower(:referenceMessageId)))`,
  patient: 'found.patient = :patient',
  donor: `found.id = ANY (ARRAY(SELECT id FROM correlation WHERE donor = ANY (${DONOR_IDS})))`,
  kind: 'found.kind = :kind',
  requester: 'found.requester = :requester',
  urgent: `${IS_URGENT} = :urgent`,
  network: `${NETWORK} = :network`,
};

/** Newest first. `conditions` has one for each filter, about a row named `found`. */
export async function findPage<Item extends ObjectLiteral & { id: string }>(
  query: SelectQueryBuilder<Item>,
  conditions: Record<string, string>,
  search: Paging,
  owners: readonly string[] = [],
): Promise<Page<Item>> {
  for (const [name, value] of Object.entries(search)) {
    if (value !== undefined && conditions[name]) query.andWhere(conditions[name], { [name]: value as unknown, owners });
  }
  // One row more than the limit tells that another page follows.
  const found = await query
    .orderBy('found.id', 'DESC')
    .limit(search.limit + 1)
    .getMany();
  const items = found.slice(0, search.limit);
  return { items, next: found.length > search.limit ? (items.at(-1)?.id ?? null) : null };
}

/** `owners` are the hub codes under which the directory may list a donor. */
export function searchMessages(
  source: DataSource,
  search: MessageSearch,
  owners: readonly string[] = [],
): Promise<Page<JournalEntry>> {
  return findPage(source.manager.createQueryBuilder(JournalEntry, 'found'), OF_MESSAGE, search, owners);
}

/** A referenceMessageId finds the request that has it, and the request of a follow-up or a repeat that has it. */
export function searchCorrelations(
  source: DataSource,
  search: CorrelationSearch,
  rules: DueRules,
  owners: readonly string[] = [],
): Promise<Page<CorrelationRow>> {
  const conditions = { ...OF_CORRELATION, overdue: `${search.overdue ? '' : 'NOT '}${isOverdue(rules)}` };
  return findPage(source.manager.createQueryBuilder(CorrelationRow, 'found'), conditions, search, owners);
}
