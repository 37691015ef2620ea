import type { Json } from '../../common/json';
import type { Mappings } from '../../config/mapping';
import { stringifyJson } from '../../match-connect/json';
import { digestOf, type DonorType, fitsFml, ionsOf } from '../fields/ids';
import type { Asked, Cursor } from './progress';
import { identify, type Match, readRow } from './row';

/** One of a partner's rows. Its `key` is what it is remembered by. */
export interface OwnRow {
  row: Json;
  key: string;
  id?: string;
  /** It names no registry, so it may be anybody's. */
  ownerless: boolean;
}

export interface InvalidRow {
  row: Json;
  /** Its id, if that is safe to pass on. */
  name: string;
  cause: string;
}

/** What the hub has not had of a page. */
export interface News {
  matches: (Match & { row: Json })[];
  invalid: InvalidRow[];
  /** What to remember of both, by key. */
  digests: Map<string, string>;
}

const LONGEST_NAME = 25;

/** WMDA is asked for the partner's rows alone, but is not relied on. */
export function ownRows(rows: readonly Json[], source: DonorType, { partner }: Asked): OwnRow[] {
  const ions = ionsOf(partner);
  return rows.flatMap((row) => {
    const { ion, id } = identify(row, source);
    if (ion !== undefined && !ions.includes(ion)) return [];
    return { row, id, key: `${source} ${digestOf(id ?? stringifyJson(row))}`, ownerless: ion === undefined };
  });
}

/**
 * Picks the rows within the limit that are new, and all that the hub has had and that have changed. Counts in the
 * cursor. An invalid row takes no place within the limit.
 */
export function newsOf(
  rows: readonly OwnRow[],
  had: ReadonlyMap<string, string>,
  cursor: Cursor,
  { source, asked, mappings }: { source: DonorType; asked: Asked; mappings: Mappings },
): News {
  const news: News = { matches: [], invalid: [], digests: new Map() };
  const seen = new Set<string>();
  for (const { row, key, id, ownerless } of rows) {
    if (seen.has(key)) continue;
    seen.add(key);
    if (!ownerless) cursor.matches++;
    if (cursor.listed >= asked.limits[source] && !had.has(key)) continue;
    cursor.known++;
    const read = ownerless ? 'donorRegistryIon is missing' : readRow(row, id, source, asked.partner, mappings);
    if (typeof read !== 'string') cursor.listed++;
    const digest = typeof read === 'string' ? digestOf(read) : digestOf(read.fields, read.holder);
    if (had.get(key) === digest) continue;
    news.digests.set(key, digest);
    const name = id && !ownerless && fitsFml(id, LONGEST_NAME) ? id : 'A row';
    if (typeof read === 'string') news.invalid.push({ row, name, cause: read });
    else news.matches.push({ ...read, row });
  }
  return news;
}
