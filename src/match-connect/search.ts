import { z } from 'zod';
import { isObject, type Json } from '../common/json';
import { anyCase, ifReadable, wholeNumber } from './envelope';

/** The replies of Search & Match. */

const searchId = z.union([z.int(), z.string().trim().min(1).max(100)]);

export const startedSearch = anyCase({ searchId });
export const searchStatus = anyCase({ status: z.string().trim() });

const summaries = z.array(ifReadable(anyCase({ searchId, searchType: z.string(), status: ifReadable(z.string()) })));

/** Its form is not published: a list, alone or under any key. */
export const patientSearches = z.preprocess(
  (given) => (isObject(given) ? Object.values(given).find(Array.isArray) : given),
  summaries,
);

export const resultPage = anyCase({
  paging: ifReadable(anyCase({ totalCount: wholeNumber })),
  searchResults: z.custom<Json[]>(Array.isArray).nullish(),
})
  .refine(({ paging, searchResults }) => searchResults || paging?.totalCount === 0)
  .transform(({ paging, searchResults }) => ({ rows: searchResults ?? [], totalCount: paging?.totalCount }));
export type ResultPage = z.output<typeof resultPage>;

/** Renames keys at any depth. The keys of `names` are in lower case. */
export function renamed(json: Json, names: ReadonlyMap<string, string>): Json {
  if (names.size === 0) return json;
  if (Array.isArray(json)) return json.map((item) => renamed(item, names));
  if (!isObject(json)) return json;
  return Object.fromEntries(
    Object.entries(json).map(([key, value]) => [names.get(key.toLowerCase()) ?? key, value && renamed(value, names)]),
  );
}
