import type { DataSource, SelectQueryBuilder } from 'typeorm';
import type { Sql } from '../../database/database';
import { CorrelationRow, JournalEntry } from '../../journal/entities';
import type { SourceContext } from '../../journal/entries';
import { type Entry, ENTRY_COLUMNS, type EntryRow, toEntryOrDamaged } from '../../journal/journal';
import { IS_FINISHED, type State } from '../../journal/states';
import { idsWhere } from '../search/search';

/** A match list can give one message thousands of deliveries. */
const MOST_ENTRIES = 1000;
const IS_SMALL = 'octet_length(content) < 65536';

function entries(source: DataSource, condition: string, values: object): SelectQueryBuilder<JournalEntry> {
  const query = source.manager.createQueryBuilder(JournalEntry, 'found');
  return query.where(condition, values).orderBy('found.id').limit(MOST_ENTRIES);
}

export function findEntry(source: DataSource, id: string): Promise<JournalEntry | null> {
  return source.manager.findOneBy(JournalEntry, { id });
}

export function findCorrelation(source: DataSource, id: string): Promise<CorrelationRow | null> {
  return source.manager.findOneBy(CorrelationRow, { id });
}

/** What was made from these messages. */
export function deliveriesOf(source: DataSource, ids: readonly string[]): Promise<JournalEntry[]> {
  return entries(source, `found.id = ANY (${idsWhere('source_id = ANY (:ids)')})`, { ids }).getMany();
}

/** The requests that have gone by one REF_CODE, oldest first. There are several only after a denial. */
function namesakes(
  source: DataSource,
  names: Pick<JournalEntry, 'partner' | 'patient' | 'refCode'>,
): Promise<CorrelationRow[]> {
  const { partner, patient, refCode } = names;
  if (!patient || !refCode) return Promise.resolve([]);
  return source.manager.find(CorrelationRow, { where: { partner, patient, refCode }, order: { id: 'ASC' } });
}

/** The request that an entry belongs to. */
export async function requestOf(source: DataSource, entry: JournalEntry): Promise<CorrelationRow | null> {
  const origin = entry.sourceId ?? entry.id;
  const requests = await namesakes(source, entry);
  return requests.findLast(({ id }) => Number(id) <= Number(origin)) ?? requests[0] ?? findCorrelation(source, origin);
}

export async function smallEntries(sql: Sql, ids: readonly string[]): Promise<Entry<SourceContext>[]> {
  const found = await sql.query<EntryRow>(`SELECT ${ENTRY_COLUMNS} FROM journal WHERE id = ANY ($1) AND ${IS_SMALL}`, [
    ids,
  ]);
  return found.map(toEntryOrDamaged<SourceContext>);
}

/** The Match-Connect ids of a request and of its follow-ups. */
export async function referencesOf(sql: Sql, correlationId: string): Promise<Set<string>> {
  const found = await sql.query<{ id: string }>(
    `SELECT unnest(reference_message_id || ARRAY(SELECT jsonb_array_elements_text(detail->'copies')) || ARRAY(
       SELECT reference_message_id COLLATE "C" FROM journal WHERE ref_code = request.ref_code COLLATE "default" AND ${IS_FINISHED}
         AND partner = request.partner COLLATE "default" AND patient = request.patient COLLATE "default")) AS id
     FROM correlation AS request WHERE id = $1`,
    [correlationId],
  );
  return new Set(found.map(({ id }) => id));
}

/** The partner's messages since the request that wait, are held, or were refused or discarded. */
export async function untranslatedSince(sql: Sql, { id, partner }: CorrelationRow): Promise<Entry<SourceContext>[]> {
  const ofState = (state: State): string =>
    `(SELECT ${ENTRY_COLUMNS} FROM journal WHERE state = '${state}' AND id > $1 AND partner = $2
      AND queue = 'translate' AND direction = 'inbound' AND ${IS_SMALL} ORDER BY id LIMIT 500)`;
  const states = ['held', 'waiting', 'refused', 'discarded'] as const;
  const found = await sql.query<EntryRow>(states.map(ofState).join(' UNION ALL '), [id, partner]);
  return found.map(toEntryOrDamaged<SourceContext>);
}

/** Every message that names the request or is among `more`, and what was made from each, oldest first. */
export async function entriesOfRequest(
  source: DataSource,
  request: CorrelationRow,
  more: readonly string[],
): Promise<JournalEntry[]> {
  const { id, partner, patient, refCode } = request;
  const others = await namesakes(source, request);
  const at = others.findIndex((other) => other.id === id);
  const [first, end] = [at > 0 ? Number(id) : 0, Number(others[at + 1]?.id ?? Infinity)];
  const names = 'ref_code = :refCode AND partner = :partner AND coalesce(patient, :patient) = :patient';
  const naming = await entries(source, `found.id = ANY (${idsWhere(names)})`, { partner, patient, refCode }).getMany();
  const origins = naming.map((entry) => entry.sourceId ?? entry.id).filter((one) => +one >= first && +one < end);
  const ids = [...new Set([id, ...origins, ...more])];
  const [messages, made] = await Promise.all([
    entries(source, 'found.id = ANY (:ids)', { ids }).getMany(),
    deliveriesOf(source, ids),
  ]);
  // One STP cancels many requests, and only this one's cancellation belongs here.
  const own = made.filter((entry) => entry.partner === partner && (entry.refCode ?? refCode) === refCode);
  return [...messages, ...own].sort((a, b) => Number(a.id) - Number(b.id));
}
