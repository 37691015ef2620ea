import { isCode } from '../common/codes';
import { summarise } from '../common/failure';
import { type Outcome, type Stop, stoppedBy } from './core/outcome';
import type { BaseContext, TranslationContext } from './core/translation';
import { directoryKey, type Facts } from './facts/facts';
import { BEHIND, laneKey, OWN_CALLS, staysBehind } from './facts/lanes';
import type { Stopped } from './facts/records';
import { Hold, Wait } from './fields/stops';
import { receivedOnEmdis } from './legacy/observe';
import { copyToEmdis, onlyOnEmdis, withEmdisCopy } from './legacy/pass';
import { routeOf } from './legacy/route';
import { patientKey } from './parties/registration';
import type { Address } from './sources/addressing';
import { warnOfHold } from './sources/held';
import { heldUpdatesOf, type HubSource, type Source, versionOfSource } from './sources/source';
import { translateFromHub, translateFromPartner } from './sources/translate';

/** Those that stayed behind an entry which this batch has withdrawn go on only in the next, and must not be overtaken. */
function freed({ lane }: Address, facts: Facts): Stopped[] {
  if (!lane || !facts.stopped.changes().some((one) => one.finished && one.lane === lane)) return [];
  return facts.stopped.find('stoppedInLane', lane).filter(({ code }) => code === BEHIND);
}

function behind(address: Address, { facts, entry, mappings }: BaseContext): Outcome | undefined {
  const blockers = address.lane ? facts.stopped.find('blockersInLane', address.lane) : [];
  const blocker = [...blockers, ...freed(address, facts)].find(
    (other) => Number(other.id) < Number(entry.id) && staysBehind(address, other),
  );
  if (!blocker) return undefined;
  // Time spent behind a wait for a fact counts as waiting, or a row of such messages would wait one after another.
  const counts = !isCode(blocker.code, ...OWN_CALLS);
  const outcome = stoppedBy(
    new Wait(BEHIND, `It stays behind entry ${blocker.id}`, laneKey(blocker.lane ?? ''), counts),
  );
  // The result in front looks ahead to this DONOR_CB.
  if (address.type === 'DONOR_CB' && entry.lastCode !== BEHIND) {
    outcome.wakes.push(directoryKey('donor', mappings.local.hubCode, address.donor ?? ''));
  }
  return outcome;
}

/** A fault of the gateway's own holds the one message, and stops no other. */
function holdForFault(facts: Facts, mark: number, error: unknown): Outcome {
  facts.rollBack(mark);
  if (error instanceof Hold) return stoppedBy(error);
  const { code, cause } = summarise(error);
  return stoppedBy(new Hold(code, cause));
}

export function guarded(facts: Facts, work: () => Outcome): Outcome {
  const mark = facts.mark();
  try {
    return work();
  } catch (error) {
    return holdForFault(facts, mark, error);
  }
}

function translate(source: Source, base: BaseContext): Outcome {
  const { partner, fault } = source.address;
  if (!partner || source.kind === 'unreadable') return stoppedBy(fault as Stop);
  const [context, mark] = [{ ...base, partner }, base.facts.mark()];
  try {
    switch (source.kind) {
      case 'hub':
        return translateFromHub(source, context);
      case 'partner':
        return translateFromPartner(source, context);
      case 'emdis':
        return receivedOnEmdis(source.statement, context);
    }
  } catch (error) {
    return holdForFault(base.facts, mark, error);
  }
}

function translateInTurn(source: Source, direction: Stopped['direction'], base: BaseContext): Outcome {
  const { facts, entry } = base;
  const { address } = source;
  const mark = facts.mark();
  let outcome = behind(address, base) ?? translate(source, base);
  if (outcome.state === 'held' && outcome.code === entry.lastCode) {
    // It has already done what it could.
    facts.rollBack(mark);
    outcome = { ...outcome, deliveries: [], donorChanges: [], withdrawn: [], wakes: [] };
  }
  if (outcome.state === 'held')
    outcome.deliveries = [...outcome.deliveries, ...warnOfHold(source, direction, outcome, base)];
  return outcome;
}

/** Keeps the facts about the journal in step with an outcome, for the messages that come after it. */
function noteOutcome(
  source: Source,
  direction: Stopped['direction'],
  { facts, entry, mappings }: BaseContext,
  outcome: Outcome,
): void {
  const { id } = entry;
  const { type, lane, donor, refCode, partner } = source.address;
  const state = outcome.state === 'waiting' || outcome.state === 'held' ? outcome.state : undefined;
  const names = { type, lane, donor, refCode, referenceMessageId: source.id, partner: partner?.hubCode ?? '' };
  if (state) facts.stopped.put({ id, queue: 'translate', direction, state, code: outcome.code, ...names });
  for (const withdrawn of outcome.withdrawn) {
    facts.stopped.put({ ...withdrawn, finished: true });
    if (withdrawn.lane) outcome.wakes.push(laneKey(withdrawn.lane));
  }
  for (const update of state === 'held' || entry.lastCode ? heldUpdatesOf(source, entry) : []) {
    facts.heldUpdates.put({ ...update, finished: state !== 'held' });
    if (state !== 'held') outcome.wakes.push(patientKey(mappings, update.patient));
  }
}

/** Sends one of the hub's statements each way that it belongs. */
function route(source: HubSource, context: TranslationContext): Outcome {
  const mark = context.facts.mark();
  try {
    const routed = routeOf(source.item.statement, context);
    switch (routed.way) {
      case 'connect':
        return translateInTurn(source, 'outbound', context);
      case 'emdis':
        return onlyOnEmdis(routed.t, source.item);
      case 'both': {
        const copy = copyToEmdis(routed.t, source.item);
        return withEmdisCopy(copy, translateInTurn(source, 'outbound', { ...context, alsoOnEmdis: true }));
      }
    }
  } catch (error) {
    return holdForFault(context.facts, mark, error);
  }
}

/** The way into the translation: gives all that comes of one message, or why it must wait. */
export function takeInTurn(source: Source, direction: Stopped['direction'], given: BaseContext): Outcome {
  const base = { ...given, entry: { ...given.entry, version: versionOfSource(source, given.entry) } };
  const { partner, fault } = source.address;
  const outcome =
    source.kind === 'hub' && partner && !fault
      ? route(source, { ...base, partner })
      : translateInTurn(source, direction, base);
  noteOutcome(source, direction, base, outcome);
  return outcome;
}
