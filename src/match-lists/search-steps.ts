import { summarise } from '../common/failure';
import type { Partner } from '../config/mapping';
import { SOURCES } from '../translation/directory/wanted-searches';
import { isSearching } from '../translation/facts/merge';
import { codeToJson } from '../translation/fields/codecs';
import { type DonorType, ionsOf } from '../translation/fields/ids';
import { criteriaOf } from '../translation/lists/criteria';
import {
  askedPartners,
  failSearch,
  retire,
  type Search,
  searchAgain,
  type SearchId,
  wantedStatus,
} from '../translation/lists/progress';
import { registerAgain } from '../translation/lists/write';
import { asFault, WmdaFault } from '../wmda/client/fault';
import { steadyNow } from './clock';
import { forgetSent } from './queries';
import type { StepContext } from './step-context';

/** The steps that concern a patient's searches and status. A fault that they throw is tried again later. */

const MOST_SETBACKS = 3;

const isGone = ({ code }: WmdaFault): boolean => code === 'WMDA_NOT_FOUND';
export const searchOf = ({ situation }: StepContext, source: DonorType): Search =>
  situation.progress.searches[source] as Search;
const wmdaIdOf = ({ situation }: StepContext): number => situation.progress.wmdaId as number;
const anyPartner = ({ situation }: StepContext): Partner =>
  askedPartners(situation)[0]?.partner ?? (situation.mappings.partners[0] as Partner);

/** Hands back a fault that trying again would not mend, and lets any other fly on. */
export function finalFault(error: unknown): WmdaFault {
  const fault = asFault(error);
  if (!fault.final) throw fault;
  return fault;
}

/** WMDA deletes the searches of a patient that it has stopped or erased, so one that is gone is started again. */
export function setBack(context: StepContext, source: DonorType, fault: WmdaFault): Promise<void> {
  const { situation } = context;
  const [search, now] = [searchOf(context, source), steadyNow()];
  const setbacks = ++search.setbacks;
  if (setbacks >= MOST_SETBACKS) failSearch(search, `WMDA gives no results (${fault.code})`, now);
  else if (!isGone(fault)) Object.assign(search, { state: 'running', since: now, polledAt: now });
  else {
    Object.assign(searchAgain(situation, source, now), { setbacks });
    situation.progress.status = 'unknown';
  }
  return context.save();
}

/** A search whose start lost its reply is looked for, so that the patient does not get two. */
async function startedBefore(
  context: StepContext,
  source: DonorType,
  mismatches: number,
): Promise<SearchId | undefined> {
  const found = await context.client.existing(wmdaIdOf(context), source, mismatches).catch((error: unknown) => {
    const fault = asFault(error);
    if (fault.final || fault.code === 'WMDA_REPLY_UNREADABLE') return [];
    throw fault;
  });
  const retired = context.situation.progress.retired.map(String);
  return found.findLast((id) => !retired.includes(String(id)));
}

/** What may make WMDA start a search after all. Each is tried once, where it applies. */
const REMEDIES: Record<string, (context: StepContext, fault: WmdaFault) => Promise<void> | false> = {
  erased: (context, fault) =>
    (isGone(fault) || context.situation.progress.status !== undefined) &&
    context.write({
      partner: anyPartner(context),
      content: { wmdaId: wmdaIdOf(context), cause: fault.cause },
      translate: (translationContext) => registerAgain(translationContext, context.situation.id),
    }),
  stopped: (context, fault) =>
    !isGone(fault) &&
    !isSearching(context.situation.progress.status ?? 'PRE') &&
    setStatus(context, wantedStatus(context.situation) as string),
};

async function notStarted(context: StepContext, search: Search, fault: WmdaFault): Promise<void> {
  for (const [name, remedy] of Object.entries(REMEDIES)) {
    if (search.tried?.includes(name)) continue;
    search.tried = [...(search.tried ?? []), name];
    const applied = remedy(context, fault);
    if (applied) return applied;
  }
  // The patient is there, so the path is wrong, which is for an operator to mend.
  if (isGone(fault)) throw fault;
  failSearch(search, `WMDA refused to start it (${fault.code})`, steadyNow());
  return context.save();
}

export async function start(context: StepContext, source: DonorType): Promise<void> {
  const { progress, mappings } = context.situation;
  const search = Object.assign(searchOf(context, source), { polledAt: steadyNow() });
  const { loci } = criteriaOf(context.situation, source);
  const criteria = { matchEngine: mappings.local.matchEngine, loci, mismatches: (search.mismatches ??= 0) };
  let id = search.inDoubt ? await startedBefore(context, source, criteria.mismatches) : undefined;
  if (id === undefined) {
    search.inDoubt = true;
    await context.save();
    const started = await context.client.start(wmdaIdOf(context), source, criteria).catch(asFault);
    if (started instanceof WmdaFault) {
      search.inDoubt = started.handling === 'doubt';
      if (!started.final) throw started;
      if (isGone(started) && criteria.mismatches > 0) return setBack(context, source, started);
      if (isGone(started) || search.replaces === undefined) return notStarted(context, search, started);
      if (criteria.mismatches > 0)
        search.narrowed = `${criteria.mismatches - 1} mismatches: WMDA refused more (${started.code})`;
      search.mismatches = undefined;
    }
    id = started instanceof WmdaFault ? search.replaces : started;
  }
  Object.assign(search, { id, state: 'running', since: steadyNow(), polledAt: undefined, inDoubt: false });
  // Its first search takes a patient from NEW to PRE. What one does to a stopped patient is not published.
  progress.status = progress.status === 'STP' ? 'unknown' : (progress.status ?? 'PRE');
  progress.viewedAt = steadyNow();
  return context.save();
}

/** A search has ended. The next has one more mismatch, if the mapping and WMDA's rules allow that. */
async function widen(context: StepContext, source: DonorType): Promise<void> {
  const { progress, mappings } = context.situation;
  const search = searchOf(context, source);
  const { mismatches = Infinity, id } = search;
  if (mismatches < criteriaOf(context.situation, source).limit) {
    const page = await context.client.results(id as SearchId, source, undefined, 0, 1).catch(finalFault);
    if (page instanceof WmdaFault && isGone(page)) return setBack(context, source, page);
    // Without a count, WMDA itself is left to judge.
    const count = page instanceof WmdaFault ? 0 : (page.totalCount ?? 0);
    if (count < mappings.profile.search.mostResults) {
      retire(progress, id);
      const next = {
        state: 'starting',
        since: steadyNow(),
        polledAt: undefined,
        mismatches: mismatches + 1,
        replaces: id,
      };
      Object.assign(search, next);
      return context.save();
    }
    search.narrowed = `${mismatches} mismatches: with ${count} results, WMDA allows no more`;
  }
  Object.assign(search, { state: 'completed', mismatches: undefined });
  return context.save();
}

export async function poll(context: StepContext, source: DonorType): Promise<void> {
  const search = Object.assign(searchOf(context, source), { polledAt: steadyNow() });
  const state = await context.client.state(search.id as SearchId).catch(finalFault);
  if (state instanceof WmdaFault) return setBack(context, source, state);
  if (state === 'completed') return widen(context, source);
  if (state === 'failed') failSearch(search, 'WMDA reports it as failed', steadyNow());
  return context.save();
}

export async function setStatus(context: StepContext, status: string): Promise<void> {
  const { situation, client } = context;
  const { progress, wanted, mappings, id } = situation;
  const reason = [wanted.stopReason ?? 'UNK', 'OTH'].map((code) => codeToJson(mappings.profile, 'changeReason', code));
  const changeReason = status === 'STP' ? reason.find(Boolean) : undefined;
  const fault = await client.setStatus(wmdaIdOf(context), status, changeReason).catch(finalFault);
  if (fault && isSearching(status)) recheckSearches(context);
  // Only ACT is insisted on. WMDA may refuse another because it has stopped or erased the patient by itself.
  if (fault && status === 'ACT') throw fault;
  if (fault) context.log.warn({ status, ...summarise(fault) }, 'patient status not set');
  progress.status = status;
  if (status !== 'STP') return context.save();
  const ids = SOURCES.flatMap((source) => progress.searches[source]?.id ?? []);
  Object.assign(progress, { searches: {}, lists: {}, pauses: {}, retired: [...progress.retired.slice(-10), ...ids] });
  return context.save(undefined, (sql) => forgetSent(sql, id));
}

/** If WMDA has stopped or erased the patient, the searches will be found gone. */
function recheckSearches({ situation }: StepContext): void {
  for (const search of Object.values(situation.progress.searches)) {
    if (search.state === 'completed') Object.assign(search, { state: 'running', since: steadyNow() });
  }
}

/** Reading one row counts as looking at the patient. */
export async function keepAlive(context: StepContext): Promise<void> {
  const { progress } = context.situation;
  const source = SOURCES.find((one) => progress.searches[one]?.id !== undefined) as DonorType;
  const id = searchOf(context, source).id as SearchId;
  const page = await context.client.results(id, source, ionsOf(anyPartner(context)), 0, 1).catch(finalFault);
  progress.viewedAt = steadyNow();
  return page instanceof WmdaFault ? setBack(context, source, page) : context.save();
}
