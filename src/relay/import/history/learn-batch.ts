import { checkStatement } from '../../../emdis';
import type { Sql } from '../../../store/database';
import { saveFacts } from '../../../store/facts';
import {
  datedListings,
  importedAmong,
  markImported,
  reserveIds,
  saveDatedListings,
} from '../../../store/history-import';
import { lockTranslation, wakeEntries } from '../../../store/translate-queue';
import { requestKey } from '../../../translation/correlation/requests';
import { Facts, listingKey } from '../../../translation/facts/facts';
import type { Listing } from '../../../translation/facts/records';
import { learnFromHistory, type Lesson, requestsInReach } from '../../../translation/history/learn';
import { datesListing, merged, type Moment } from '../../../translation/history/merge';
import { REQUEST_KINDS } from '../../../translation/legacy/kinds';
import { Batch } from '../../translate/batch';
import type { ImportRun } from '../run';
import type { Archived } from './statements';

export interface Learnt {
  /** Those that were not imported before, in order. One without a lesson has come before its request. */
  fresh: { archived: Archived; lesson?: Lesson }[];
  added: Listing[];
  requests: number;
  woken: number;
}

const keyOf = ({ kind, owner, id }: Listing): string => listingKey(kind, owner, id);

/** Any other follow-up tells what its request was, and can be learnt without it. */
const needsRequest = ({ type, fields }: Archived['item']['statement']): boolean =>
  type === 'IDM_RES' || (type === 'MSG_DEN' && (fields.MSG_CODE ?? '') in REQUEST_KINDS);

async function saveListings(
  sql: Sql,
  fresh: Learnt['fresh'],
  now: Date,
): Promise<Pick<Learnt, 'added'> & { keys: string[] }> {
  const [latest, moments] = [new Map<string, Listing>(), new Map<string, Moment>()];
  for (const { archived, lesson } of fresh) {
    for (const listing of lesson?.listings ?? []) {
      latest.set(keyOf(listing), listing);
      if (datesListing(archived.item.statement.type, listing)) moments.set(keyOf(listing), archived.moment);
    }
  }
  const stored = new Map((await datedListings(sql, [...latest.values()])).map((one) => [keyOf(one), one]));
  const listings = [...latest].map(([key, listing]) => merged(listing, moments.get(key), stored.get(key), now));
  await saveDatedListings(
    sql,
    listings.filter((one) => one !== stored.get(keyOf(one))),
  );
  return {
    added: listings.filter((one) => !stored.has(keyOf(one))),
    keys: listings.flatMap((one) => [keyOf(one), keyOf({ ...one, id: one.alias ?? one.id })]),
  };
}

/** Learns some statements in the caller's transaction. With `patient` false, none waits for its request. */
export async function learnBatch(
  sql: Sql,
  all: readonly Archived[],
  run: ImportRun,
  patient: boolean,
): Promise<Learnt> {
  const { mappings } = run;
  await lockTranslation(sql);
  const done = await importedAmong(
    sql,
    all.map(({ digest }) => digest),
  );
  // One archive may have been given twice, as a folder and as a zip file.
  const items = all.filter(({ digest }) => !done.has(digest) && done.add(digest));
  if (items.length === 0) return { fresh: [], added: [], requests: 0, woken: 0 };
  const ids = await reserveIds(sql, items.length);
  const batch = new Batch(sql, mappings);
  const { facts, now } = batch;
  const fresh = await batch.run([...items.entries()], ([at, archived]): Learnt['fresh'][number] => {
    const { item, from, partner } = archived;
    const scene = { mappings, facts, partner, now, entry: { id: ids[at] as string, receivedAt: now, expired: false } };
    const { statement } = checkStatement(item.statement);
    if (patient && needsRequest(statement) && requestsInReach(statement, scene).length === 0) return { archived };
    return { archived, lesson: learnFromHistory(statement, from, scene) };
  });

  const rest = new Facts();
  for (const { lesson } of fresh) {
    for (const request of lesson?.requests ?? []) rest.correlations.put(request);
    for (const reference of lesson?.references ?? []) rest.references.put(reference);
  }
  const opened = rest.correlations.changes().filter(({ id }) => Number(id) >= Number(ids[0]));
  const { added, keys } = await saveListings(sql, fresh, now);
  const [woken] = await Promise.all([
    wakeEntries(sql, [...keys, ...opened.map(({ partner, refCode }) => requestKey(partner, refCode))]),
    saveFacts(sql, rest),
    markImported(
      sql,
      fresh.flatMap(({ archived, lesson }) => (lesson ? archived.digest : [])),
    ),
  ]);
  return { fresh, added, requests: opened.length, woken };
}
