import { z } from 'zod';
import type { Body } from '../json';
import { count, date, dateTime, ion } from '../rules/scalars';
import { type Entry, type Ranking, rowOf } from './pool';

export const resultsQuery = z.strictObject({
  searchId: z.int().positive(),
  pagination: z.strictObject({ offset: count.nullish(), limit: z.int().positive().nullish() }).nullish(),
  filters: z
    .strictObject({
      donorRegistryIon: z.array(ion).nullish(),
      recordLastUpdatedFrom: z.union([dateTime, date], 'is not a date, or a time with its zone').nullish(),
    })
    .nullish(),
});
type Query = z.output<typeof resultsQuery>;

/** The pages of one list share their filtering. */
const lastFiltered = new WeakMap<Ranking, { key: string; entries: Ranking }>();

function filtered(ranking: Ranking, filters: Query['filters']): Ranking {
  const [key, last] = [JSON.stringify(filters ?? {}), lastFiltered.get(ranking)];
  if (last?.key === key) return last.entries;
  const ions = filters?.donorRegistryIon ?? [];
  const from = filters?.recordLastUpdatedFrom ? Date.parse(filters.recordLastUpdatedFrom) : -Infinity;
  const entries = ranking.filter(
    ({ madeUp, updatedAt }) => updatedAt >= from && (ions.length === 0 || ions.includes(madeUp.ion)),
  );
  lastFiltered.set(ranking, { key, entries });
  return entries;
}

/** From the Patient API's form to that of Match-Connect's blocks. */
export function nested(flat: Body): Body {
  const typed = Object.entries(flat).filter(([, values]) => values);
  return Object.fromEntries(typed.map(([locus, dna]) => [locus, { dna }]));
}

function nestedRowOf(entry: Entry): Body {
  const row = rowOf(entry);
  return { ...row, hla: nested(row.hla as Body) };
}

export function pageOf(ranking: Ranking, { pagination, filters }: Query, hla: 'flat' | 'nested'): Body {
  const [limit, offset] = [pagination?.limit ?? 100, pagination?.offset ?? 0];
  const entries = filtered(ranking, filters);
  const searchResults = entries.slice(offset, offset + limit).map(hla === 'flat' ? rowOf : nestedRowOf);
  return { paging: { limit, offset, totalCount: entries.length }, searchResults };
}
