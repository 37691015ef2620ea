import { stringifyJson } from '../match-connect/json';
import type { ResultPage } from '../match-connect/search';
import { digestOf, type DonorType, ionsOf } from '../translation/fields/ids';
import { newsOf, ownRows } from '../translation/lists/page';
import { type Asked, type Cursor, failSearch, type List, noCursor, type SearchId } from '../translation/lists/progress';
import { identify } from '../translation/lists/row';
import { type Ending, writeEnding, writeNews } from '../translation/lists/write';
import { WmdaFault } from '../wmda/client/fault';
import { steadyNow } from './clock';
import { countSent, noteSent, type Round, sentDigests } from './queries';
import { finalFault, searchOf, setBack } from './search-steps';
import type { StepContext } from './step-context';

/** The steps that take one partner's list to the hub. */

const SMALL_PAGE = 100;
const MOST_RESTARTS = 3;
/** Up to so many pages beyond the limit are simply read. */
const FEW_PAGES = 20;

const listOf = ({ situation }: StepContext, { partner }: Asked): List =>
  situation.progress.lists[partner.hubCode] as List;

/** Rows that have come or gone since the last page have moved the others, so that one could be missed. */
function hasShifted(cursor: Cursor, { totalCount }: ResultPage): boolean {
  return cursor.offset > 0 && totalCount !== cursor.totalCount && cursor.restarts < MOST_RESTARTS;
}

/** Whether the many pages that are left would only be counted. */
async function isOnlyCounting(context: StepContext, round: Round, source: DonorType, cursor: Cursor): Promise<boolean> {
  const { offset, matches, pages, totalCount = 0, readAll } = cursor;
  if (readAll || matches < offset || totalCount - offset <= (offset / pages) * FEW_PAGES) return false;
  return cursor.known >= (await context.transact((sql) => countSent(sql, round, source)));
}

/** WMDA's count is the partner's own only if the filter works, which shows when another registry's count differs. */
async function takeCount(context: StepContext, searchId: SearchId, source: DonorType, cursor: Cursor): Promise<void> {
  const { ion } = context.situation.mappings.local;
  const other = await context.client.results(searchId, source, [ion], 0, 1).catch(finalFault);
  const filters =
    !(other instanceof WmdaFault) &&
    other.totalCount !== cursor.totalCount &&
    other.rows.every((row) => identify(row, source).ion === ion);
  Object.assign(cursor, filters ? { matches: cursor.totalCount, ended: true } : { readAll: true });
  return context.save();
}

/** Reads one page, and gives the hub what it has not had. */
export async function page(context: StepContext, asked: Asked, source: DonorType): Promise<void> {
  const { progress, mappings, id: patient } = context.situation;
  const { partner, wanted } = asked;
  const [list, search] = [listOf(context, asked), searchOf(context, source)];
  const reading = (list.reading ??= {});
  const cursor = (reading[source] ??= noCursor());
  const { offset } = cursor;
  const size = Math.min(mappings.profile.search.pageSize, progress.smallPages ? SMALL_PAGE : Infinity);
  const searchId = search.id as SearchId;
  const round = { patient, partner: partner.hubCode, round: wanted.round };
  if (cursor.listed >= asked.limits[source] && (await isOnlyCounting(context, round, source, cursor)))
    return takeCount(context, searchId, source, cursor);
  const fetch = (from: number): Promise<ResultPage> =>
    context.client.results(searchId, source, ionsOf(partner), from, size);
  const keyOf = (from: number): string => digestOf(round, searchId, list.startedAt, cursor.restarts, from, size);
  const got = await (context.ahead.take(keyOf(offset)) ?? fetch(offset)).catch(finalFault);
  if (got instanceof WmdaFault) {
    // The largest page that WMDA allows is not published.
    if (got.handling !== 'rejected' || size <= SMALL_PAGE) return setBack(context, source, got);
    progress.smallPages = true;
    return context.save();
  }
  search.setbacks = 0;
  progress.viewedAt = steadyNow();
  if (hasShifted(cursor, got)) {
    reading[source] = noCursor(cursor.restarts + 1);
    return context.save();
  }
  const { rows, totalCount } = got;
  const lastPage = digestOf(rows.length, stringifyJson([rows[0] ?? null, rows.at(-1) ?? null]));
  if (rows.length > 1 && lastPage === cursor.lastPage) {
    failSearch(search, 'WMDA gives the same page again', steadyNow());
    return context.save();
  }
  const next = offset + rows.length;
  const ended = rows.length === 0 || next >= (totalCount ?? Infinity);
  const isWanted = !ended && cursor.listed + rows.length < asked.limits[source];
  if (isWanted && rows.length >= SMALL_PAGE && !context.ahead.busy) context.ahead.begin(keyOf(next), fetch(next));
  const own = ownRows(rows, source, asked);
  const keys = own.map(({ key }) => key);
  const had = await context.transact((sql) => sentDigests(sql, round, keys));
  const news = newsOf(own, had, cursor, { source, asked, mappings });
  Object.assign(cursor, { offset: next, pages: cursor.pages + 1, totalCount, lastPage, ended });
  if (news.digests.size === 0) return context.save();
  list.newsAt = steadyNow();
  return context.write({
    partner,
    content: { searchId, offset, rows: [...news.invalid, ...news.matches].map(({ row }) => row) },
    translate: (translationContext) => writeNews(translationContext, patient, source, news),
    store: (sql) => noteSent(sql, round, news.digests),
  });
}

/** Ends a reading, with the MATCH_SUM or WARNING that the hub is owed. */
export function finish(context: StepContext, asked: Asked): Promise<void> {
  const { partner, wanted, sources } = asked;
  const list = listOf(context, asked);
  const { reading = {} } = list;
  const unread = sources.filter((source) => !reading[source]?.ended);
  const ending: Ending = { failed: [] };
  const ask = `${wanted.round} ${wanted.asks}`;
  if (unread.length > 0 && list.warned !== ask) {
    ending.failed = unread.map((source) => ({ source, cause: searchOf(context, source).cause }));
  }
  // Without its main part there is no list to sum up. The MATCH_SUM stays owed until a later search succeeds.
  if (list.summed !== wanted.summary && !unread.includes(sources[0] as DonorType)) {
    const read = sources.filter((source) => !unread.includes(source));
    ending.totals = Object.fromEntries(read.map((source) => [source, reading[source]?.matches]));
    ending.narrowed = read.flatMap((source) => {
      const { narrowed } = searchOf(context, source);
      return narrowed ? { source, cause: narrowed } : [];
    });
    list.summed = wanted.summary;
  }
  Object.assign(list, { reading: undefined, endedAt: steadyNow(), warned: unread.length > 0 ? ask : undefined });
  if (!ending.totals && ending.failed.length === 0) return context.save();
  const content = { totals: ending.totals, failed: ending.failed };
  return context.write({
    partner,
    content,
    translate: (translationContext) => writeEnding(translationContext, context.situation.id, ending),
  });
}
