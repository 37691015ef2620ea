import type { ErrorCode } from '../common/codes';
import type { Sql } from '../database/database';
import {
  isDamage,
  label,
  pack,
  packJson,
  unpack,
  unpackJson,
  unpackJsonIfSound,
} from '../database/encryption/stored-form';
import { type Column, rows } from '../database/rows';
import type { State } from './states';

/**
 * A message as it came is in `translate`; each message made from it is an entry of its own in `hub` or `wmda`, and
 * each donor change that it reports is one in `upload`. What goes to the old ECS, and its documents, are in `legacy`.
 */
export const QUEUES = ['translate', 'hub', 'wmda', 'upload', 'legacy'] as const;
export type Queue = (typeof QUEUES)[number];

/** The `legacy` queue has two lanes for each partner: files for the old ECS, and its documents for the hub. */
export const laneTo = (receiver: 'ecs' | 'hub', partner: string): string => `${receiver} ${partner}`;

export interface NewEntry {
  queue: Queue;
  direction: 'outbound' | 'inbound';
  sourceId?: string;
  type: string;
  /** The partner's hub code; empty when there is none or it is unknown. */
  partner: string;
  /** Entries of one queue and lane keep their order. Every `wmda` entry has one. */
  lane?: string;
  patient?: string;
  donor?: string;
  refCode?: string;
  referenceMessageId?: string;
  state?: State;
  code?: ErrorCode;
  cause?: string;
  /** The bytes as they came, or as they are to be sent. */
  content: Buffer;
  /** What the next step needs to know beside the bytes. */
  context: object;
}

export interface Entry<Context extends object = object> extends Omit<NewEntry, 'code'> {
  id: string;
  state: State;
  /** An earlier release may have stored one that this release lacks. */
  code?: string;
  context: Context;
  attempts: number;
  inDoubt: boolean;
  waitUntil?: Date;
  createdAt: Date;
  /** Retention or an erasure has taken its content and context, which are then empty. */
  removed?: true;
  /** Its content or its context cannot be decrypted or read. That part is then empty. */
  damaged?: true;
  /** Only the start of its content has been read. */
  isCut?: boolean;
}

const NEW_ENTRY: Column<NewEntry>[] = [
  ['queue', 'text', (entry) => entry.queue],
  ['direction', 'text', (entry) => entry.direction],
  ['source_id', 'bigint', (entry) => entry.sourceId],
  ['type', 'text', (entry) => label(entry.type)],
  ['partner', 'text', (entry) => label(entry.partner)],
  ['lane', 'text', (entry) => label(entry.lane)],
  ['patient', 'text', (entry) => label(entry.patient)],
  ['donor', 'text', (entry) => label(entry.donor)],
  ['ref_code', 'text', (entry) => label(entry.refCode)],
  ['reference_message_id', 'text', (entry) => label(entry.referenceMessageId)],
  ['state', 'text', (entry) => entry.state ?? 'pending'],
  ['code', 'text', (entry) => entry.code],
  ['cause', 'text', (entry) => entry.cause?.replaceAll('\0', ' ')],
  ['content', 'bytea', (entry) => pack(entry.content)],
  ['context', 'bytea', (entry) => packJson(entry.context)],
];

/** Adds entries in the given order and returns their ids. */
export async function appendEntries(sql: Sql, entries: readonly NewEntry[]): Promise<string[]> {
  if (entries.length === 0) return [];
  const { names, table, values } = rows(NEW_ENTRY, entries);
  const added = await sql.query<{ id: string }>(
    `INSERT INTO journal (${names}) SELECT ${names} FROM ${table} ORDER BY position RETURNING id`,
    values,
  );
  return added.map(({ id }) => id);
}

/**
 * Adds entries for what the gateway or an operator does, which the caller translates in the same transaction. So they
 * come back as pending, but are stored as done: no look-up may take them for messages that wait their turn.
 */
export async function appendOwnEntries<Given extends Omit<NewEntry, 'queue' | 'state' | 'context'>>(
  sql: Sql,
  given: readonly Given[],
  createdAt: Date,
): Promise<(Given & Entry)[]> {
  const entries = given.map((entry) => ({
    ...entry,
    queue: 'translate' as const,
    state: 'done' as const,
    context: {},
  }));
  const ids = await appendEntries(sql, entries);
  return entries.map((entry, at) => {
    return {
      ...(entry as Given & NewEntry),
      id: ids[at] as string,
      state: 'pending',
      attempts: 0,
      inDoubt: false,
      createdAt,
    };
  });
}

const ALL_BUT_CONTENT = `journal.id, journal.queue, journal.direction, journal.source_id AS "sourceId",
  journal.type, journal.partner, journal.lane, journal.patient, journal.donor, journal.ref_code AS "refCode",
  journal.reference_message_id AS "referenceMessageId", journal.state, journal.code, journal.cause,
  journal.context, journal.attempts, journal.in_doubt AS "inDoubt", journal.wait_until AS "waitUntil",
  journal.created_at AS "createdAt"`;

/** The select list for `toEntry`, of a table named `journal`. */
export const ENTRY_COLUMNS = `${ALL_BUT_CONTENT}, journal.content`;

/** A little over the most that is ever shown of an entry. */
const START_BYTES = 1024 * 1024 + 1024;

/** The same, with no more than the start of a large content. */
export const ENTRY_START_COLUMNS = `${ALL_BUT_CONTENT}, substring(journal.content FOR ${START_BYTES}) AS content,
  octet_length(journal.content) > ${START_BYTES} AS "isCut"`;

export type EntryRow = Record<string, unknown> & { content: Buffer | null; context: Buffer | null };

export function withoutNulls<T>(row: Record<string, unknown>): T {
  for (const key in row) row[key] ??= undefined;
  return row as T;
}

export function toEntry<Context extends object>(row: EntryRow): Entry<Context> {
  const { content, context } = row;
  const body = content ? { content: unpack(content, !row.isCut) } : { content: Buffer.alloc(0), removed: true };
  return withoutNulls(Object.assign(row, body, { context: context ? unpackJson(context) : {} }));
}

/** For a caller that holds a damaged entry, so that it stops nothing else. Any other must fail on it. */
export function toEntryOrDamaged<Context extends object>(row: EntryRow): Entry<Context> {
  try {
    return toEntry({ ...row });
  } catch (error) {
    if (!isDamage(error)) throw error;
    const context = (row.context && unpackJsonIfSound<Context>(row.context)) ?? {};
    return withoutNulls({ ...row, content: Buffer.alloc(0), context, removed: true, damaged: true });
  }
}

export const DAMAGED = { code: 'STORED_VALUE_DAMAGED', cause: 'What Postgres holds of it cannot be read' } as const;

export async function rewriteEntry(sql: Sql, { id, content, context }: Entry): Promise<void> {
  await sql.query('UPDATE journal SET content = $2, context = $3 WHERE id = $1', [
    id,
    pack(content),
    packJson(context),
  ]);
}

/** Those of the entries that an erasure has reached since a worker read them. */
export async function erasedAmong(sql: Sql, ids: readonly string[]): Promise<Set<string>> {
  const found = await sql.query<{ id: string }>('SELECT id FROM journal WHERE id = ANY ($1) AND content IS NULL', [
    ids,
  ]);
  return new Set(found.map(({ id }) => id));
}
