import { SOURCES } from '../directory/wanted-searches';
import { isSearching } from '../facts/merge';
import { digestOf, type DonorType } from '../fields/ids';
import { isSaved } from '../parties/registration';
import {
  type Asked,
  askedPartners,
  asksOf,
  failSearch,
  type List,
  searchAgain,
  type Situation,
  wantedStatus,
} from './progress';

export type Step =
  | { name: 'start'; source: DonorType }
  | { name: 'poll'; source: DonorType }
  | { name: 'status'; status: string }
  | { name: 'page'; asked: Asked; source: DonorType }
  | { name: 'finish'; asked: Asked }
  | { name: 'keepAlive' }
  /** Nothing to do but to plan again. */
  | { name: 'wait' };

export type Planned = Step & { key: string; at: number };

const MINUTE = 60_000;
const DAY = 24 * 60 * MINUTE;
const REFRESH_POLLS = { least: 10, most: 120 };

const patienceOf = ({ mappings }: Situation): number => mappings.local.searchPatienceMinutes * MINUTE;

/** A list that has had no news for long is read less often, and a long one never takes most of the time. */
function refreshAt({ mappings, pollMs }: Situation, { startedAt, endedAt = startedAt, newsAt }: List): number {
  const { listRefreshMinutes } = mappings.local;
  if (listRefreshMinutes) return endedAt + listRefreshMinutes * MINUTE;
  const wait = Math.max((endedAt - newsAt) / 2, (endedAt - startedAt) * 2, pollMs * REFRESH_POLLS.least);
  return endedAt + Math.min(wait, pollMs * REFRESH_POLLS.most);
}

function* searchSteps(situation: Situation, source: DonorType, now: number): Iterable<Planned> {
  const { progress, wanted, pollMs } = situation;
  const patience = patienceOf(situation);
  let search = progress.searches[source];
  const retry = search?.state === 'failed' && (search.asks !== asksOf(wanted) || now >= search.since + patience);
  // WMDA refreshes a search when the HLA changes, but nothing tells its old results from the new.
  if (!search || retry || search.hla !== wanted.hla) {
    const replaces = search?.state === 'failed' ? undefined : search?.id;
    search = Object.assign(searchAgain(situation, source, now), { replaces });
  }
  search.asks = asksOf(wanted);
  // One that has not been tried lately, as after a long stop of the gateway, gets its call first.
  const overdue = (search.polledAt ?? 0) >= search.since + patience;
  if (overdue && (search.state === 'starting' || search.state === 'running')) {
    failSearch(search, 'it did not end in time', now);
  }
  const key = `search ${source}`;
  if (search.state === 'starting') yield { name: 'start', source, key, at: 0 };
  if (search.state === 'running') {
    // Most searches take seconds, so a young one is asked about sooner.
    const { polledAt = 0, since } = search;
    yield { name: 'poll', source, key, at: polledAt + Math.min(pollMs, Math.max(polledAt - since, pollMs / 10)) };
  }
  if (search.state === 'failed') yield { name: 'wait', key, at: search.since + patience };
}

function* listSteps(situation: Situation, asked: Asked, now: number): Iterable<Planned> {
  const { progress } = situation;
  const { partner, wanted, limits, sources } = asked;
  const key = `list ${partner.hubCode}`;
  const basis = digestOf(wanted.round, wanted.summary, wanted.asks, limits, progress.epoch);
  let list = progress.lists[partner.hubCode];
  const refresh = list && !list.reading && wanted.status === 'ACT' ? refreshAt(situation, list) : Infinity;
  if (list?.basis !== basis || refresh <= now) {
    const newsAt = list?.basis === basis ? list.newsAt : now;
    list = progress.lists[partner.hubCode] = { ...list, basis, reading: {}, startedAt: now, newsAt };
  }
  const { reading } = list;
  if (!reading) {
    yield { name: 'wait', key, at: refresh };
    return;
  }
  const source = sources.find((one) => !reading[one]?.ended && progress.searches[one]?.state !== 'failed');
  if (!source) yield { name: 'finish', asked, key, at: 0 };
  else if (progress.searches[source]?.state === 'completed') yield { name: 'page', asked, source, key, at: 0 };
}

/**
 * Brings the progress in line with what the hub wants, and gives the steps that are open, most urgent first.
 * Each has the time from which it is due.
 */
export function plan(situation: Situation, now: number): Planned[] {
  const { progress, patient, mappings } = situation;
  if (patient.wmdaId === undefined) return [];
  if (progress.wmdaId !== patient.wmdaId) {
    Object.assign(progress, { wmdaId: patient.wmdaId, status: undefined, searches: {}, pauses: {} });
  }
  // Until the Patient API has the patient as it is now, a search would be for other HLA.
  const asked = isSaved(patient) ? askedPartners(situation) : [];
  const sources = SOURCES.filter((source) => asked.some((one) => one.sources.includes(source)));
  const searches = sources.flatMap((source) => [...searchSteps(situation, source, now)]);
  const steps = searches.filter(({ name }) => name === 'start');

  const status = wantedStatus(situation);
  const searched = SOURCES.some((source) => progress.searches[source]?.id !== undefined);
  if (status && progress.status && progress.status !== status && (searched || !isSearching(status))) {
    steps.push({ name: 'status', status, key: `status ${status}`, at: 0 });
  }
  steps.push(...searches.filter(({ name }) => name !== 'start'));

  // The list that has come least far goes first, so that partners take turns.
  const offset = ({ partner }: Asked): number => progress.lists[partner.hubCode]?.reading?.adult?.offset ?? 0;
  for (const one of asked.toSorted((a, b) => offset(a) - offset(b))) steps.push(...listSteps(situation, one, now));

  if (searched && isSearching(status)) {
    steps.push({ name: 'keepAlive', key: 'alive', at: (progress.viewedAt ?? 0) + mappings.local.keepAliveDays * DAY });
  }
  return steps
    .map((step) => ({ ...step, at: Math.max(step.at, progress.pauses[step.key]?.until ?? 0) }))
    .filter(({ at }) => at < Infinity);
}
