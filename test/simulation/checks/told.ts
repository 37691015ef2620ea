import { FIRST_VERSION } from '../model/cast';
import type { Conversation } from '../model/conversation';
import { describe } from '../model/describe';
import { AVAILABILITY, type Contact, isOpen, isReserved, type Pair } from '../model/parties';
import { HUB } from '../registries';
import { type Check, isBlocked, isCalm, isOver, losses, mishapsNamed, ofKind, senderWasTold, since } from './check';
import {
  isUntroubled,
  isWithdrawal,
  mayFindNobody,
  saidNow,
  seemsToHaveCrossed,
  wasDenied,
  whenReceived,
} from './check';
import { donorFacts, type Fact, laboratory, newest, patientHla, timesHeard, timesSaid, versionKnown } from './facts';

/** Promise 2. */

function isLive(conversation: Conversation, pair: Pair): boolean {
  if (pair.requests.some(isOpen)) return true;
  const withdrawn = pair.donor.reservation?.requests.some(({ atSender }) => atSender === 'withdrawn');
  const stopped = conversation.said.some(({ message }) => message.contact === pair.contact && message.status === 'STP');
  return (
    isReserved(pair) &&
    !pair.undecided &&
    !withdrawn &&
    !stopped &&
    isCalm(conversation) &&
    !seemsToHaveCrossed(conversation, pair)
  );
}

/** The hub's MSG_DEN of a PAT_UPD may fit several messages. Then it is held, and nobody knows what the hub has. */
function isInDispute(conversation: Conversation, contact: Contact): boolean {
  return ofKind(conversation.said, 'denial').some(
    (event) =>
      event.way === 'spool' &&
      event.message.contact === contact &&
      !ofKind(since(conversation, event).atReceiver, 'denial').some(({ round }) => round === event.round),
  );
}

function* untold(conversation: Conversation, fact: Fact, first: number): Iterable<string> {
  const last = timesSaid(conversation, fact).at(-1);
  if (!last || last.version <= first || isBlocked(conversation) || isInDispute(conversation, fact.contact)) return;
  const refused = mishapsNamed(conversation, 'refused by the Patient API');
  if (!fact.pair && refused.some(({ message }) => fact.versionIn(message!) === last.version)) return;
  if (losses(conversation).some(({ round }) => round >= last.round) || wasDenied(conversation, last)) return;
  // What is said of a donor before anyone has asked for it is only remembered.
  const asked = ofKind(conversation.heard, 'request').some(
    (one) => one.message.pair === fact.pair && one.order < last.order,
  );
  if ((fact.pair && !asked) || mayFindNobody(conversation, last)) return;
  // Having had it and lost it is a breach of promise 1.
  if (newest(timesHeard(conversation, fact).flat()) >= last.version) return;
  const known = versionKnown(conversation, fact);
  const has = known < 0 ? 'has never been told' : `still has ${fact.show(known)}`;
  yield `${last.by.code} gave ${fact.name} as ${fact.show(last.version)}, but ${fact.receiver.code} ${has}.`;
}

const contactsOf = ({ patients }: Conversation) => patients.flatMap(({ contacts }) => contacts);

function* patientUntold(conversation: Conversation): Iterable<string> {
  for (const contact of contactsOf(conversation)) {
    const live = contact.searchOnEmdisUntil === Infinity || contact.pairs.some((pair) => isLive(conversation, pair));
    if (live) yield* untold(conversation, patientHla(contact), FIRST_VERSION);
  }
}

function* donorUntold(conversation: Conversation): Iterable<string> {
  for (const pair of conversation.pairs.filter((one) => isLive(conversation, one))) {
    const [hla, status] = donorFacts(pair);
    yield* untold(conversation, hla!, FIRST_VERSION);
    // One who never heard that the donor was unavailable need not hear that it is back.
    const versions = [timesSaid(conversation, status!).at(-1)?.version, versionKnown(conversation, status!)];
    // An inventory, or a block for another patient, may have overtaken what was last said for this one.
    const stands = versions[0] === pair.donor.availability;
    if (stands && versions.includes(AVAILABILITY.unavailable))
      yield* untold(conversation, status!, AVAILABILITY.available);
  }
}

const isOnlyOnConnect = ({ requests }: Pair) => requests.every(({ network }) => network === 'connect');

function* screeningUntold(conversation: Conversation): Iterable<string> {
  const [event] = saidNow(conversation, 'screening');
  // An earlier text that WMDA has denied must go again.
  const onlyDenied = conversation.mishaps.every(
    ({ name, round }) => name === 'denied by WMDA' && round < conversation.round,
  );
  if (!event || !(isUntroubled(conversation) || onlyDenied) || isBlocked(conversation)) return;
  for (const pair of conversation.pairs.filter(({ contact }) => !contact.patient.owner.hasGateway)) {
    const taken = pair.requests.filter(
      (one) => one.network === 'connect' && (whenReceived(conversation, one)?.round ?? Infinity) < event.round,
    );
    // The hub answers these two outside EMDIS, so the gateway cannot know how long they are open.
    const asks = taken.some((one) => isOpen(one) && one.kind !== 'cordReport' && one.kind !== 'generic');
    const holds =
      event.reservations!.some((one) => one.pair === pair) &&
      isOnlyOnConnect(pair) &&
      !pair.requests.some(isOpen) &&
      isLive(conversation, pair);
    if (!asks && !holds) continue;
    const told = ofKind(conversation.heard, 'text').some(({ by, message }) => {
      const lines = message.text?.split('\n') ?? [];
      const cites = pair.requests.some(({ refCode }) => lines.includes(`EMDIS message CBU_DIFF ${refCode}:`));
      return by === pair.contact.patient.owner && cites && lines.includes('CB_MAT_HBS_AG: P');
    });
    if (!told) yield `The mother of ${pair.donor.id} has HBsAg P, and nobody says so for ${pair.contact.patient.id}.`;
  }
}

/** The hub keeps a donor's status for each patient, so a block for one patient can be news for another. */
function* endUntold(conversation: Conversation): Iterable<string> {
  if (conversation.condition !== 'plain' || !isUntroubled(conversation) || isBlocked(conversation)) return;
  const { said, heard, round } = conversation;
  const [before, last] = said.filter(({ message }) => message.donorFacts?.status).slice(-2);
  if (!before || last?.round !== round || last.way !== 'connect' || last.message.kind !== 'result') return;
  const [pair, other] = [before.message.pair!, last.message.pair!];
  if (pair === other || pair.donor !== other.donor || pair.undecided || !isOnlyOnConnect(pair)) return;
  if (before.message.donorFacts!.status !== 'RS' || last.message.donorFacts!.status === 'OP') return;
  // The hub needs no news of a reservation that it has given up.
  if (said.some(({ message: m }) => m.contact === pair.contact && (isWithdrawal(m) || m.kind === 'sampleResult')))
    return;
  const known = (one: Pair) => ofKind(heard, 'donor').findLast(({ message }) => message.pair === one);
  if (known(other)?.round === round && known(pair)?.message.donorFacts?.status === 'RS') {
    yield `${last.by.code} has sent ${describe(last.message)}, but the hub still has RS for ${pair.contact.patient.id}.`;
  }
}

function* deniedDonorUntold(conversation: Conversation): Iterable<string> {
  const [denial, another] = conversation.mishaps.filter(({ name }) => name !== 'turned away once');
  if (denial?.name !== 'DONOR_CB denied' || another || denial.round === conversation.round) return;
  const pair = denial.message!.pair!;
  const repeated = saidNow(conversation, 'result').some(({ message }) => message.pair!.donor === pair.donor);
  const isQuiet = conversation.said.every(({ round, by }) => round < conversation.round || by !== HUB);
  const isTold = ofKind(conversation.heard, 'donor').some(
    ({ order, message }) => order > denial.order && message.pair === pair,
  );
  if (repeated && isQuiet && pair.requests.some(isOpen) && !isTold)
    yield `The hub has denied the DONOR_CB for ${pair.contact.patient.id}, and the next block does not bring it again.`;
}

function* addressUntold(conversation: Conversation): Iterable<string> {
  for (const { contact, requests } of conversation.pairs) {
    const ships = requests.some((one) => one.kind === 'sample' && one.network === 'connect' && isOpen(one));
    // A hub reads an address in a statement that names no patient.
    if (ships && contact.patient.owner === HUB && !contact.registry.hasGateway) {
      yield* untold(conversation, laboratory(contact), FIRST_VERSION);
    }
  }
}

function* vanished(conversation: Conversation): Iterable<string> {
  if (!isOver(conversation) || isBlocked(conversation)) return;
  for (const event of ofKind(conversation.said, 'request')) {
    const { atReceiver, atSender, doubtful } = event.message.request!;
    // The sender's gateway cannot know what the receiver's operator has discarded without a word.
    if (atReceiver || atSender !== 'open' || doubtful || senderWasTold(conversation, event)) continue;
    yield `${event.by.code} has sent ${describe(event.message)}, and is not told that it never arrives.`;
  }
}

function* falseAcknowledgement(conversation: Conversation): Iterable<string> {
  for (const { message } of ofKind(conversation.heard, 'acknowledgement')) {
    const { request, contact } = message;
    const direct = !contact.registry.hasGateway;
    if (direct && request && !request.atReceiver && request.atSender !== 'withdrawn' && !request.doubtful) {
      yield `The hub has MSG_ACK for ${request.refCode}, which ${contact.registry.code} has not had.`;
    }
  }
}

export const TOLD: Check[] = [
  { promise: 2, name: "a patient's change does not reach a live receiver", find: patientUntold },
  { promise: 2, name: "a donor's change does not reach a live receiver", find: donorUntold },
  { promise: 2, name: "a cord unit's screening does not reach a live receiver", find: screeningUntold },
  { promise: 2, name: 'the hub is not told that a block for another patient ends a reservation', find: endUntold },
  { promise: 2, name: 'a denied DONOR_CB counts as told', find: deniedDonorUntold },
  { promise: 2, name: 'a new address does not reach an open sample request', find: addressUntold },
  { promise: 2, name: 'a request vanishes', find: vanished },
  { promise: 2, name: 'an undelivered request is acknowledged', find: falseAcknowledgement },
];
