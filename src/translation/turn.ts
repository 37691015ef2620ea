import { summarise } from '../common/failure';
import type { Address } from './sources/addressing';
import { type Facts, listingKey } from './facts/facts';
import type { Stopped } from './facts/records';
import { warnOfHold } from './sources/held';
import { BEHIND, laneKey, OWN_CALLS, staysBehind } from './facts/lanes';
import { dispatch } from './legacy/pass';
import { type Outcome, stoppedBy } from './core/outcome';
import { patientKey } from './parties/registration';
import { heldUpdatesOf, type Source, versionOfSource } from './sources/source';
import { Hold, Wait } from './fields/stops';
import type { Scene } from './core/translation';

type Setting = Omit<Scene, 'partner'>;

/** Those that stayed behind an entry which this batch has withdrawn go on only in the next, and must not be overtaken. */
function freed({ lane }: Address, facts: Facts): Stopped[] {
  if (!lane || !facts.stopped.changes().some((one) => one.finished && one.lane === lane)) return [];
  return facts.stopped.find('stoppedInLane', lane).filter(({ code }) => code === BEHIND);
}

function behind(address: Address, { facts, entry, mappings }: Setting): Outcome | undefined {
  const blockers = address.lane ? facts.stopped.find('blockersInLane', address.lane) : [];
  const blocker = [...blockers, ...freed(address, facts)].find(
    (other) => Number(other.id) < Number(entry.id) && staysBehind(address, other),
  );
  if (!blocker) return undefined;
  // Time spent behind a wait for a fact counts as waiting, or a row of such messages would wait one after another.
  const counts = !OWN_CALLS.includes(blocker.code ?? '');
  const outcome = stoppedBy(
    new Wait(BEHIND, `It stays behind entry ${blocker.id}`, laneKey(blocker.lane ?? ''), counts),
  );
  // The result in front looks ahead to this DONOR_CB.
  if (address.type === 'DONOR_CB' && entry.lastCode !== BEHIND) {
    outcome.wakes.push(listingKey('donor', mappings.local.hubCode, address.donor ?? ''));
  }
  return outcome;
}

/** A fault of the gateway's own holds the one message, and stops no other. */
export function guarded(facts: Facts, work: () => Outcome): Outcome {
  const mark = facts.mark();
  try {
    return work();
  } catch (error) {
    facts.rollBack(mark);
    const { code, cause } = summarise(error);
    return stoppedBy(new Hold(code, cause));
  }
}

function translateInTurn(source: Source, direction: Stopped['direction'], setting: Setting): Outcome {
  const { facts, entry } = setting;
  const { address } = source;
  const mark = facts.mark();
  let outcome = behind(address, setting) ?? guarded(facts, () => source.translate(setting));
  if (outcome.state === 'held' && outcome.code === entry.lastCode) {
    // It has already done what it could.
    facts.rollBack(mark);
    outcome = { ...outcome, deliveries: [], donorChanges: [], withdrawn: [], wakes: [] };
  }
  if (outcome.state === 'held')
    outcome.deliveries = [...outcome.deliveries, ...warnOfHold(source, direction, outcome, setting)];
  return outcome;
}

/** Keeps the facts about the journal in step with an outcome, for the messages that come after it. */
function noteOutcome(
  source: Source,
  direction: Stopped['direction'],
  { facts, entry, mappings }: Setting,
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

/** Passes a message on to EMDIS, translates it, or does both, if it is its turn. */
export function takeInTurn(source: Source, direction: Stopped['direction'], given: Setting): Outcome {
  const setting = { ...given, entry: { ...given.entry, version: versionOfSource(source, given.entry) } };
  const { item, address } = source;
  const { partner } = address;
  const connect = (alsoOnEmdis?: true): Outcome =>
    translateInTurn(source, direction, alsoOnEmdis ? { ...setting, alsoOnEmdis } : setting);
  const outcome =
    item && partner ? guarded(setting.facts, () => dispatch(item, { ...setting, partner }, connect)) : connect();
  noteOutcome(source, direction, setting, outcome);
  return outcome;
}
