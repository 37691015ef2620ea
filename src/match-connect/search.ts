import { z } from 'zod';
import { isObject, type Json } from '../common/json';
import { anyCase, ifReadable, wholeNumber } from './envelope';

/** The replies of Search & Match. */

const searchId = z.union([z.int(), z.string().trim().min(1).max(100)]);

export const startedSearch = anyCase({ searchId });
export const searchStatus = anyCase({ status: z.string().trim() });

const summaries = z.array(
  ifReadable(
    anyCase({
      searchId,
      searchType: z.string(),
      status: ifReadable(z.string()),
      overallMismatches: ifReadable(wholeNumber),
    }),
  ),
);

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
