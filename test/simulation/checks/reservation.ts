import type { Conversation, Event } from '../model/conversation';
import { isOpen, isReserved, type Pair, type Request } from '../model/parties';
import { type Check, heardNow, isBlocked, isCalm, isOver, isWithdrawal, losses, ofKind, saidNow } from './check';
import { seemsToHaveCrossed, senderWasTold, since, whenAsked, whenReceived } from './check';

/** Promise 5. The table is checked only where every side has seen one order of events. */

function withdrawalsOf({ said }: Conversation, pair: Pair): Event[] {
  return said.filter(
    ({ message }) => isWithdrawal(message) && message.contact === pair.contact && (message.pair ?? pair) === pair,
  );
}

/** Between two gateways a release arrives as free text, so after one the donor side's own record proves nothing. */
function isDecided(conversation: Conversation, pair: Pair): boolean {
  const facing = pair.donor.owner.hasGateway && pair.contact.patient.owner.hasGateway;
  const blurred = facing && withdrawalsOf(conversation, pair).some(({ round }) => round < conversation.round);
  return isCalm(conversation) && !pair.undecided && !blurred && !seemsToHaveCrossed(conversation, pair);
}

/** The hub's withdrawals that are the only thing said in this round, with the reservation that each one meets. */
function* loneWithdrawals(conversation: Conversation): Iterable<[Event, Pair, Request[]]> {
  const [event, ...others] = conversation.said.filter(({ round }) => round === conversation.round);
  if (!event || others.length > 0 || event.way !== 'spool' || !isWithdrawal(event.message)) return;
  for (const { pair, requests } of event.reservations!) {
    const onConnect = requests.every(({ network }) => network === 'connect');
    if (withdrawalsOf(conversation, pair).includes(event) && onConnect && isDecided(conversation, pair)) {
      yield [event, pair, requests];
    }
  }
}

const inWorkup = (pair: Pair) => pair.requests.some(({ kind, atSender }) => kind === 'workup' && atSender === 'open');

/** The other requests for whose sake the donor surely stays reserved. */
function wantedBy(pair: Pair, reservedUnder: Request[]): Request[] {
  return pair.requests.filter((one) => {
    const stillAccepted = one.accepted && one.atSender === 'answered' && reservedUnder.includes(one);
    // A cord report comes outside EMDIS, so nothing there shows whether its request is still open.
    return stillAccepted || (isOpen(one) && !(one.kind === 'cordReport' && one.network === 'emdis'));
  });
}

function* notReleased(conversation: Conversation): Iterable<string> {
  for (const [event, pair, reservedUnder] of loneWithdrawals(conversation)) {
    const { request } = event.message;
    const others = pair.requests.filter((one) => one !== request);
    const mayBeWanted = others.some((one) => one.atSender === 'open' || (one.accepted && one.atSender === 'answered'));
    if (request ? request !== reservedUnder[0] || mayBeWanted : inWorkup(pair)) continue;
    const heard = since(conversation, event).atReceiver.filter(({ message }) => message.pair === pair);
    const releases = pair.donor.owner.hasGateway ? ofKind(heard, 'cancellation', 'text') : ofKind(heard, 'release');
    if (releases.length === 0)
      yield `${pair.donor.id} stays reserved for ${pair.contact.patient.id}: no release is sent.`;
  }
}

function* releasedThoughWanted(conversation: Conversation): Iterable<string> {
  for (const [event, pair, reservedUnder] of loneWithdrawals(conversation)) {
    const { request } = event.message;
    const wanted = wantedBy(pair, reservedUnder).filter(({ kind }) => request || kind === 'workup');
    if (wanted.length === 0) continue;
    if (heardNow(conversation, 'release').some(({ message }) => message.pair === pair)) {
      yield `${pair.donor.id} is released, though ${wanted[0]!.refCode} still wants the donor.`;
    } else if (request === reservedUnder[0] && !senderWasTold(conversation, event)) {
      yield `No WARNING says that ${pair.donor.id} stays reserved for the sake of ${wanted[0]!.refCode}.`;
    }
  }
}

function* releasedUnasked(conversation: Conversation): Iterable<string> {
  for (const { message } of heardNow(conversation, 'release')) {
    if (message.pair && withdrawalsOf(conversation, message.pair).length === 0) {
      yield `${message.pair.donor.id} is released, though nobody asked for that.`;
    }
  }
}

function* reservedAfterEnd(conversation: Conversation): Iterable<string> {
  for (const { message, by, way } of heardNow(conversation, 'donor', 'result', 'reservationNotice')) {
    const { pair, donorFacts } = message;
    if (!pair || donorFacts?.status !== 'RS' || way === 'emdis') continue;
    if (isReserved(pair) || pair.reservedIn === conversation.round || !isDecided(conversation, pair)) continue;
    yield `${by.code} is told that ${pair.donor.id} is reserved for ${pair.contact.patient.id}, which is not so.`;
  }
}

function* reservationUntold(conversation: Conversation): Iterable<string> {
  for (const event of saidNow(conversation, 'donor', 'result', 'reservationNotice')) {
    const { pair, donorFacts } = event.message;
    if (donorFacts?.status !== 'RS' || !isReserved(pair!) || !isDecided(conversation, pair!)) continue;
    // The patient side needs no news of a reservation that its own sample result began, or that it has given up.
    const ownDoing = pair!.requests.some(({ kind, accepted }) => kind === 'sample' && accepted);
    if (ownDoing || withdrawalsOf(conversation, pair!).length > 0) continue;
    const heard = conversation.heard.filter(({ message, by }) => message.pair === pair && by !== event.by);
    const knows = heard.some(
      ({ message: m }) => m.donorFacts?.status === 'RS' || m.yes || m.kind === 'reservationNotice',
    );
    if (!knows && !pair!.donor.cord)
      yield `${pair!.contact.patient.owner.code} is not told that ${pair!.donor.id} is reserved.`;
  }
}

/** A cancellation or STP is bad news, so it must arrive at once, whatever is held, unless its sender hears otherwise. */
function* staysOpen(conversation: Conversation): Iterable<string> {
  for (const pair of conversation.pairs) {
    for (const request of pair.requests.filter((one) => one.atSender === 'withdrawn' && one.atReceiver === 'open')) {
      const event = withdrawalsOf(conversation, pair).find(
        ({ order, message }) =>
          order > whenAsked(conversation, request).order && (message.request ?? request) === request,
      );
      if (!event || request.doubtful || senderWasTold(conversation, event)) continue;
      if (losses(conversation).some(({ round }) => round >= event.round)) continue;
      const ownPostFailed = conversation.mishaps.some(
        ({ round, name }) => round >= event.round && name === 'held by WMDA',
      );
      if (ownPostFailed && (isBlocked(conversation) || !isOver(conversation))) continue;
      const asText = ofKind(since(conversation, event).atReceiver, 'text').some(({ message }) => message.pair === pair);
      const receiver = whenReceived(conversation, request)!.by.code;
      if (!asText) yield `${request.refCode} was withdrawn, but is still open at ${receiver}, and nobody is told.`;
    }
  }
}

function* holderToldOtherPatient(conversation: Conversation): Iterable<string> {
  for (const { message, by } of heardNow(conversation, 'text', 'result')) {
    const { pair, donorFacts } = message;
    if (!pair || donorFacts?.status !== 'OP' || !isReserved(pair) || !isDecided(conversation, pair)) continue;
    const wasAnothers = conversation.pairs.some((one) => one !== pair && one.reservedIn === conversation.round);
    if (!wasAnothers)
      yield `${by.code} is told that another patient has ${pair.donor.id}, which ${pair.contact.patient.id} has.`;
  }
}

/** By the table, a block that does not say RS ends what DON_ACCPT Y began, but the partner has had the two in the other order. */
function hasCrossedABlock({ said }: Conversation, request: Request): boolean {
  const accepted = said.find(({ message }) => message.kind === 'sampleResult' && message.request === request);
  return said.some(
    ({ round, message: { pair, donorFacts } }) =>
      accepted &&
      round >= accepted.round &&
      pair?.donor === request.pair.donor &&
      (donorFacts?.status ?? 'RS') !== 'RS',
  );
}

/** However a withdrawal has been held or crossed, in the end the partner has freed the donor or the hub knows better. */
function* staysReserved(conversation: Conversation): Iterable<string> {
  if (!isOver(conversation) || isBlocked(conversation) || losses(conversation).length > 0) return;
  for (const pair of conversation.pairs.filter((one) => isReserved(one) && !one.undecided)) {
    const { requests, donor, contact } = pair;
    const last = withdrawalsOf(conversation, pair).at(-1);
    if (
      last?.way !== 'spool' ||
      donor.owner.hasGateway ||
      requests.some((one) => one.network !== 'connect' || one.doubtful)
    )
      continue;
    const causes = donor.reservation!.requests;
    const covers = (one: Request) =>
      whenAsked(conversation, one).order < last.order && (last.message.request ?? one) === one;
    if (!causes.every(covers) || requests.some(({ atSender }) => atSender === 'open')) continue;
    if (causes.some((one) => hasCrossedABlock(conversation, one))) continue;
    if (seemsToHaveCrossed({ said: conversation.said.filter(({ order }) => order < last.order) }, pair)) continue;
    const answers = ofKind(since(conversation, last).atSender, 'warning', 'denial');
    if (answers.every(({ message }) => message.text?.startsWith('It is held')))
      yield `${donor.id} stays reserved for ${contact.patient.id}, whose hub has given it up and is not told.`;
  }
}

/** For the partner, a sample request stays open until the sample result has arrived. */
function* sampleOutlivesStop(conversation: Conversation): Iterable<string> {
  if (conversation.mishaps.some(({ round }) => round === conversation.round)) return;
  for (const { message, by } of saidNow(conversation, 'status').filter(({ message }) => message.status === 'STP')) {
    const { pairs, registry, sent } = message.contact;
    if (!by.hasGateway || registry.hasGateway || sent.status !== 'STP') continue;
    for (const { requests } of pairs.filter((pair) => pair.requests.every(({ kind }) => kind !== 'workup'))) {
      const left = requests.find(
        (one) =>
          one.kind === 'sample' &&
          one.network === 'connect' &&
          one.atSender === 'answered' &&
          one.atReceiver === 'open',
      );
      if (left) yield `${left.refCode} has had no result and no cancellation, and its patient is stopped.`;
    }
  }
}

export const RESERVATION: Check[] = [
  { promise: 5, name: 'STP leaves open a request whose sample result has not arrived', find: sampleOutlivesStop },
  { promise: 5, name: 'the patient who has the donor is told OP', find: holderToldOtherPatient },
  { promise: 5, name: 'a donor stays reserved after a withdrawal was held or crossed', find: staysReserved },
  { promise: 5, name: 'a donor who is no longer wanted is not released', find: notReleased },
  {
    promise: 5,
    name: 'a donor who is still wanted is released, or kept without a warning',
    find: releasedThoughWanted,
  },
  { promise: 5, name: 'a donor is released unasked', find: releasedUnasked },
  { promise: 5, name: 'a donor is shown as reserved without a reservation', find: reservedAfterEnd },
  { promise: 5, name: 'a reservation is not passed on', find: reservationUntold },
  { promise: 5, name: 'a withdrawn request stays open', find: staysOpen },
];
