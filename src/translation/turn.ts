import { summarise } from '../common/failure';
import type { Address } from './addressing';
import { type Facts, listingKey } from './facts/facts';
import type { Stopped } from './facts/records';
import { BEHIND, laneKey, OWN_CALLS, staysBehind } from './lanes';
import { dispatch } from './legacy/pass';
import { type Outcome, stoppedBy } from './outcome';
import type { Source } from './source';
import { Hold, Wait } from './stops';
import type { Scene } from './translation';

type Setting = Omit<Scene, 'partner'>;

/** Those that stayed behind an entry which this batch has withdrawn go on only in the next, and must not be overtaken. */
function freed({ lane }: Address, facts: Facts): Stopped[] {
  if (!lane || !facts.stopped.changes().some((one) => one.finished && one.lane === lane)) return [];
  return facts.stopped.find('stoppedInLane', lane).filter(({ code }) => code === BEHIND);
}

function behind(address: Address, { facts, entry, mappings }: Setting, lastCode?: string): Outcome | undefined {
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
  if (address.type === 'DONOR_CB' && lastCode !== BEHIND) {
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

/** Translates a message if it is its turn, and notes it for the later ones if it stops. */
function translateInTurn(
  source: Source,
  direction: Stopped['direction'],
  setting: Setting,
  lastCode?: string,
): Outcome {
  const { facts, entry } = setting;
  const { address } = source;
  const mark = facts.mark();
  let outcome = behind(address, setting, lastCode) ?? guarded(facts, () => source.translate(setting));
  if (outcome.state === 'held' && outcome.code === lastCode) {
    // It has already done what it could.
    facts.rollBack(mark);
    outcome = { ...outcome, deliveries: [], donorChanges: [], withdrawn: [], wakes: [] };
  }
  for (const withdrawn of outcome.withdrawn) {
    facts.stopped.put({ ...withdrawn, finished: true });
    if (withdrawn.lane) outcome.wakes.push(laneKey(withdrawn.lane));
  }
  if (outcome.state === 'waiting' || outcome.state === 'held') {
    const { type, lane, donor, refCode, partner } = address;
    const names = { type, lane, donor, refCode, referenceMessageId: source.id, partner: partner?.hubCode ?? '' };
    facts.stopped.put({ id: entry.id, queue: 'translate', direction, code: outcome.code, ...names });
  }
  return outcome;
}

/** Passes a message on to EMDIS, translates it, or does both. */
export function takeInTurn(
  source: Source,
  direction: Stopped['direction'],
  setting: Setting,
  lastCode?: string,
): Outcome {
  const { item, address } = source;
  const { partner } = address;
  const connect = (alsoOnEmdis?: true): Outcome =>
    translateInTurn(source, direction, alsoOnEmdis ? { ...setting, alsoOnEmdis } : setting, lastCode);
  return item && partner ? guarded(setting.facts, () => dispatch(item, { ...setting, partner }, connect)) : connect();
}
