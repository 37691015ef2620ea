import type { Partner } from '../../config/mapping';
import { forgetSent } from '../../store/match-lists';
import type { DonorType } from '../../translation/facts/records';
import { codeToJson } from '../../translation/fields/codecs';
import { ionsOf } from '../../translation/ids';
import {
  askedPartners,
  failSearch,
  type Search,
  searchAgain,
  type SearchId,
  wantedStatus,
} from '../../translation/lists/progress';
import { isSearching, SOURCES } from '../../translation/lists/wishes';
import { registerAgain } from '../../translation/lists/write';
import { asFault, WmdaFault } from '../../wmda/fault';
import type { Visit } from './visit';

/** The steps that concern a patient's searches and status. A fault that they throw is tried again later. */

const MOST_SETBACKS = 3;

const isGone = ({ code }: WmdaFault): boolean => code === 'WMDA_NOT_FOUND';
export const searchOf = ({ situation }: Visit, source: DonorType): Search =>
  situation.progress.searches[source] as Search;
const wmdaIdOf = ({ situation }: Visit): number => situation.progress.wmdaId as number;
const anyPartner = ({ situation }: Visit): Partner =>
  askedPartners(situation)[0]?.partner ?? (situation.mappings.partners[0] as Partner);

/** Hands back a fault that trying again would not mend, and lets any other fly on. */
export function finalFault(error: unknown): WmdaFault {
  const fault = asFault(error);
  if (!fault.final) throw fault;
  return fault;
}

/** WMDA deletes the searches of a patient that it has stopped or erased, so one that is gone is started again. */
export function setBack(visit: Visit, source: DonorType, fault: WmdaFault): Promise<void> {
  const { situation } = visit;
  const [search, now] = [searchOf(visit, source), Date.now()];
  const setbacks = ++search.setbacks;
  if (setbacks >= MOST_SETBACKS) failSearch(search, `WMDA gives no results (${fault.code})`, now);
  else if (!isGone(fault)) Object.assign(search, { state: 'running', since: now, polledAt: now });
  else {
    Object.assign(searchAgain(situation, source, now), { setbacks });
    situation.progress.status = 'unknown';
  }
  return visit.save();
}

/** A search whose start lost its reply is looked for, so that the patient does not get two. */
async function startedBefore(visit: Visit, source: DonorType): Promise<SearchId | undefined> {
  const found = await visit.client.existing(wmdaIdOf(visit), source).catch((error: unknown) => {
    const fault = asFault(error);
    if (fault.final || fault.code === 'WMDA_REPLY_UNREADABLE') return [];
    throw fault;
  });
  const retired = visit.situation.progress.retired.map(String);
  return found.findLast((id) => !retired.includes(String(id)));
}

async function notStarted(visit: Visit, search: Search, fault: WmdaFault): Promise<void> {
  const { progress, id } = visit.situation;
  if (!search.patientChecked) {
    search.patientChecked = true;
    const status = wantedStatus(visit.situation) as string;
    // A patient who is stopped may have to be revived first; one who is unknown has been erased.
    if (!isGone(fault) && progress.status && !isSearching(progress.status)) return setStatus(visit, status);
    if (isGone(fault)) {
      const content = { wmdaId: wmdaIdOf(visit), cause: fault.cause };
      return visit.write({ partner: anyPartner(visit), content, translate: (scene) => registerAgain(scene, id) });
    }
  }
  // The patient is there, so the path is wrong, which is for an operator to mend.
  if (isGone(fault)) throw fault;
  failSearch(search, `WMDA refused to start it (${fault.code})`, Date.now());
  return visit.save();
}

export async function start(visit: Visit, source: DonorType): Promise<void> {
  const { progress, mappings } = visit.situation;
  const { matchEngine, donorMismatches, cordMismatches } = mappings.local;
  const search = Object.assign(searchOf(visit, source), { polledAt: Date.now() });
  let id = search.inDoubt ? await startedBefore(visit, source) : undefined;
  if (id === undefined) {
    search.inDoubt = true;
    await visit.save();
    const mismatches = source === 'cbu' ? cordMismatches : donorMismatches;
    const started = await visit.client.start(wmdaIdOf(visit), source, matchEngine, mismatches).catch(asFault);
    if (started instanceof WmdaFault) {
      search.inDoubt = started.fate === 'doubt';
      if (!started.final) throw started;
      if (isGone(started) || search.replaces === undefined) return notStarted(visit, search, started);
    }
    id = started instanceof WmdaFault ? search.replaces : started;
  }
  Object.assign(search, { id, state: 'running', since: Date.now(), polledAt: undefined, inDoubt: false });
  // Its first search takes a patient from NEW to PRE.
  progress.status ??= 'PRE';
  progress.viewedAt = Date.now();
  return visit.save();
}

export async function poll(visit: Visit, source: DonorType): Promise<void> {
  const search = Object.assign(searchOf(visit, source), { polledAt: Date.now() });
  const state = await visit.client.state(search.id as SearchId).catch(finalFault);
  if (state instanceof WmdaFault) return setBack(visit, source, state);
  if (state === 'failed') failSearch(search, 'WMDA reports it as failed', Date.now());
  else search.state = state;
  return visit.save();
}

export async function setStatus(visit: Visit, status: string): Promise<void> {
  const { situation, client } = visit;
  const { progress, wish, mappings, id } = situation;
  const reason = [wish.stopReason ?? 'UNK', 'OTH'].map((code) => codeToJson(mappings.profile, 'changeReason', code));
  const changeReason = status === 'STP' ? reason.find(Boolean) : undefined;
  const fault = await client.setStatus(wmdaIdOf(visit), status, changeReason).catch(finalFault);
  // A patient whom WMDA has erased need not be stopped, and one who is wanted shows when the search is found gone.
  if (fault && (!isGone(fault) || isSearching(status))) {
    if (isGone(fault)) recheckSearches(visit);
    throw fault;
  }
  progress.status = status;
  if (status !== 'STP') return visit.save();
  const ids = SOURCES.flatMap((source) => progress.searches[source]?.id ?? []);
  Object.assign(progress, { searches: {}, lists: {}, pauses: {}, retired: [...progress.retired.slice(-10), ...ids] });
  return visit.save(undefined, (sql) => forgetSent(sql, id));
}

function recheckSearches({ situation }: Visit): void {
  for (const search of Object.values(situation.progress.searches)) {
    if (search.state === 'completed') Object.assign(search, { state: 'running', since: Date.now() });
  }
}

/** Reading one row counts as looking at the patient. */
export async function keepAlive(visit: Visit): Promise<void> {
  const { progress } = visit.situation;
  const source = SOURCES.find((one) => progress.searches[one]?.id !== undefined) as DonorType;
  const id = searchOf(visit, source).id as SearchId;
  const page = await visit.client.results(id, source, ionsOf(anyPartner(visit)), 0, 1).catch(finalFault);
  progress.viewedAt = Date.now();
  return page instanceof WmdaFault ? setBack(visit, source, page) : visit.save();
}
