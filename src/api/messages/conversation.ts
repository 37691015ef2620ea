import type { DataSource, SelectQueryBuilder } from 'typeorm';
import { CorrelationRow, JournalEntry } from '../../journal/entities';
import { idsWhere } from '../search/search';

/** A match list can give one message thousands of deliveries. */
const MOST_ENTRIES = 1000;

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

/** Every message that names the request, and what was made from each, oldest first. */
export async function entriesOfRequest(source: DataSource, request: CorrelationRow): Promise<JournalEntry[]> {
  const { id, partner, patient, refCode } = request;
  const others = await namesakes(source, request);
  const at = others.findIndex((other) => other.id === id);
  const [first, end] = [at > 0 ? Number(id) : 0, Number(others[at + 1]?.id ?? Infinity)];
  const names = 'ref_code = :refCode AND partner = :partner AND coalesce(patient, :patient) = :patient';
  const naming = await entries(source, `found.id = ANY (${idsWhere(names)})`, { partner, patient, refCode }).getMany();
  const origins = naming.map((entry) => entry.sourceId ?? entry.id).filter((one) => +one >= first && +one < end);
  const ids = [...new Set([id, ...origins])];
  const [messages, made] = await Promise.all([
    entries(source, 'found.id = ANY (:ids)', { ids }).getMany(),
    deliveriesOf(source, ids),
  ]);
  // One STP cancels many requests, and only this one's cancellation belongs here.
  const own = made.filter((entry) => entry.partner === partner && (entry.refCode ?? refCode) === refCode);
  return [...messages, ...own].sort((a, b) => Number(a.id) - Number(b.id));
}
