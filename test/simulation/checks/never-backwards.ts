import type { Conversation, Event } from '../model/conversation';
import { REQUEST_WORDS } from '../model/describe';
import { type DonorFacts, isUnavailable } from '../model/message';
import { AVAILABILITY, type Donor, isOpen, isReserved } from '../model/parties';
import { HUB } from '../registries';
import { donorAllele, patientAllele } from '../wire/values';
import {
  type Check,
  heardNow,
  isBlocked,
  isUntroubled,
  isWithdrawal,
  mishapsNamed,
  since,
  whenAsked,
  whenReceived,
} from './check';
import { allFacts, newest, showAvailability, timesHeard } from './facts';

/** Promise 1, and the half of promise 9 that is about order. */

function* endsOlder(conversation: Conversation): Iterable<string> {
  // The newer fact may be right behind, in a post that is held or that WMDA has just denied.
  const failed = mishapsNamed(conversation, 'denied by WMDA', 'denied by its receiver', 'held by WMDA');
  for (const fact of allFacts(conversation)) {
    for (const list of timesHeard(conversation, fact)) {
      const [last, best] = [list.at(-1)!, newest(list)];
      if (last.version >= best || failed.some(({ round }) => round === last.round)) continue;
      yield `${fact.receiver.code} had ${fact.name} as ${fact.show(best)}, and is left with ${fact.show(last.version)}.`;
    }
  }
}

function* registeredOlder({ registered, patients, round }: Conversation): Iterable<string> {
  for (const patient of patients) {
    const own = registered.filter((one) => one.patient === patient);
    const [last, best] = [own.at(-1), Math.max(...own.map(({ hla }) => hla))];
    if (last?.round !== round || last.hla >= best) continue;
    yield `The Patient API had ${patient.id} as ${patientAllele(best)}, and is left with ${patientAllele(last.hla)}.`;
  }
}

function isSurelyBefore(one: Event, other: Event): boolean {
  return one.phase < other.phase || (one.way === other.way && one.way !== 'spool' && one.order < other.order);
}

function* staleRelease(conversation: Conversation): Iterable<string> {
  for (const arrived of heardNow(conversation, 'release', 'cancellation')) {
    const { pair, request, kind } = arrived.message;
    const withdrawal = conversation.said.findLast(
      ({ message }) => message.contact === pair?.contact && isWithdrawal(message) && (message.pair ?? pair) === pair,
    );
    // A hub reads a release as REQ_CAN.
    const readAsCancellation = withdrawal?.message.kind === 'release' && withdrawal.message.request === request;
    if (!withdrawal || (kind !== 'release' && !readAsCancellation)) continue;
    for (const later of pair!.requests.filter((one) => one.kind === 'workup' || one.kind === 'reservation')) {
      const received = whenReceived(conversation, later);
      const stands = later.atReceiver === 'open' && later.atSender === 'open';
      if (!stands || whenAsked(conversation, later).order < withdrawal.order) continue;
      if (!received || !isSurelyBefore(received, arrived)) continue;
      yield `${arrived.by.code} gets the release after the later ${REQUEST_WORDS[later.kind]} ${later.refCode}.`;
    }
  }
}

/** DON_ACCPT N frees the donor as a release does. */
function* staleRefusal(conversation: Conversation): Iterable<string> {
  for (const arrived of heardNow(conversation, 'sampleResult').filter(({ message }) => message.yes === false)) {
    const { pair, request } = arrived.message;
    const said = conversation.said.find(
      ({ message }) => message.kind === 'sampleResult' && message.request === request,
    )!;
    for (const later of pair!.requests.filter((one) => whenAsked(conversation, one).order > said.order)) {
      const received = whenReceived(conversation, later);
      const wants = isOpen(later) || (later.atSender === 'answered' && arrived.reservedUnder?.includes(later));
      if (wants && received && received.phase < arrived.phase)
        yield `${arrived.by.code} gets DON_ACCPT N after the later ${REQUEST_WORDS[later.kind]} ${later.refCode}.`;
    }
  }
}

/** What waited out an outage is judged when it leaves, and by then the hub had given the donor to another patient. */
function* staleConfirmation(conversation: Conversation): Iterable<string> {
  if (conversation.condition !== 'outage') return;
  const last = conversation.said.findLast(({ by, message }) => by === HUB && message.donorFacts?.status)?.message;
  if (last?.donorFacts!.status !== 'RS' || last.pair!.donor.owner !== HUB || !isReserved(last.pair!)) return;
  for (const { message, by, way } of heardNow(conversation, 'result', 'reservationNotice')) {
    if (way === 'connect' && message.yes && message.pair !== last.pair)
      yield `${by.code} gets a confirmation for ${message.contact.patient.id}, though another patient has the donor.`;
  }
  for (const pair of conversation.pairs.filter((one) => one !== last.pair && isUntroubled(conversation))) {
    const waits = pair.requests.some((one) => one.network === 'connect' && one.result?.yes && one.atSender === 'open');
    const known = conversation.heard.findLast(({ message }) => message.pair === pair && message.donorFacts?.status);
    if (waits && known?.way === 'connect' && known.message.donorFacts!.status === 'AV')
      yield `${known.by.code} has no answer for ${pair.contact.patient.id}, and believes the donor available.`;
  }
}

/** A record that is not TU or DE counts as the newest that it can be. */
function availabilityIn(donor: Donor, { availability, status }: DonorFacts): number | undefined {
  if (availability !== undefined || !status) return availability;
  if (isUnavailable(status)) return AVAILABILITY.unavailable;
  return donor.availability === AVAILABILITY.back ? AVAILABILITY.back : AVAILABILITY.available;
}

const UPLOADED: [string, (donor: Donor, facts: DonorFacts) => number | undefined, (version: number) => string][] = [
  ['HLA', (_, { hla }) => hla, donorAllele],
  ['status', availabilityIn, showAvailability],
  ['HBsAg', (_, { hepatitis }) => Number(Boolean(hepatitis)), (version) => (version ? 'P' : 'N')],
];

/** What the hub has said of its donor and Search & Match must have. A result that did not arrive may count for nothing. */
function reported(conversation: Conversation): DonorFacts[] {
  return conversation.said.flatMap((event) => {
    const { kind, request, donorFacts, without } = event.message;
    if (event.by !== HUB || !donorFacts || kind === 'reservationNotice') return [];
    const arrived = since(conversation, event).atReceiver.some(
      ({ message }) => message.kind === 'result' && message.request === request,
    );
    if (kind === 'result' && (!arrived || without === 'optional field')) return [];
    const tellsMarkers = kind === 'result' && (request?.kind === 'idm' || request?.kind === 'sample');
    return { ...donorFacts, hepatitis: tellsMarkers && donorFacts.hepatitis };
  });
}

function* staleUpload(conversation: Conversation): Iterable<string> {
  const { uploaded, donors, held } = conversation;
  const [donor, last] = [donors[0]!, uploaded.at(-1)];
  if (!last || !donor.imported || isBlocked(conversation) || held.some(({ queue }) => queue === 'upload')) return;
  const lostSomething = mishapsNamed(conversation, 'discarded', 'denied by WMDA').length > 0;
  const exported = uploaded.filter(({ diff }) => !diff).map(({ facts }) => facts);
  const told = lostSomething ? exported : [...exported, ...reported(conversation)];
  // DE deletes the donor at WMDA, and its other values with it.
  if (last.facts.status === 'DE') return;
  for (const [name, versionIn, show] of UPLOADED) {
    // An inventory's AV is as good as the AV of a recovery.
    const [has, due] = [
      versionIn(donor, { ...last.facts, availability: undefined })!,
      Math.max(...told.map((facts) => versionIn(donor, facts) ?? 0)),
    ];
    if (has < due) yield `Search & Match has the ${name} of ${donor.id} as ${show(has)}, and not ${show(due)}.`;
  }
}

export const NEVER_BACKWARDS: Check[] = [
  { promise: 1, name: 'a side is left with an older fact', find: endsOlder },
  {
    promise: 1,
    name: 'the Patient API is left with older HLA',
    find: (conversation) => (conversation.condition === 'down' ? [] : registeredOlder(conversation)),
  },
  { promise: 1, name: 'an overtaken release is sent', find: staleRelease },
  { promise: 1, name: 'an overtaken DON_ACCPT N is sent', find: staleRefusal },
  { promise: 1, name: 'an overtaken confirmation is sent, or nothing says why not', find: staleConfirmation },
  { promise: 1, name: 'the DIFF upload lacks the newest facts', find: staleUpload },
  {
    promise: 9,
    name: 'a backlog is not taken oldest first',
    find: (conversation) => (conversation.condition === 'down' ? registeredOlder(conversation) : []),
  },
];
