import { LAST_TO_ACT, MOVE } from '../calendar';
import { FIRST_VERSION } from '../model/cast';
import type { Conversation } from '../model/conversation';
import { about, factsOf, type Message } from '../model/message';
import { AVAILABILITY, close, type Donor, free, isOpen, isReserved, type Pair } from '../model/parties';
import { type Request, reserve } from '../model/parties';
import { HUB } from '../registries';
import { POST_MISHAPS } from './mishaps';
import { donorSide, received, rivalOf, send, type StepKind, type Turn, writeNote, writesFml } from './step';

/** What the registry with the donor does, be it a hub or a model partner. */

const waiting = (pair: Pair) => received(pair).filter(({ atReceiver }) => atReceiver === 'open');
export const isFree = ({ reservation, availability }: Donor) =>
  !reservation && availability !== AVAILABILITY.unavailable;

/** A hub answers a cord report request outside EMDIS, and nothing answers a work-up. */
export function answerable(pair: Pair): Request[] {
  return waiting(pair).filter(({ kind, network, result }) =>
    kind === 'cordReport' ? !writesFml(donorSide(pair), network) : kind !== 'workup' && kind !== 'generic' && !result,
  );
}

/** The donor falls ill, recovers, is retyped, or its reservation runs out. */
export function changeDonor({ pair: { donor }, dice, conversation }: Turn): void {
  if (dice.chance(0.3)) donor.hla++;
  else if (donor.availability === AVAILABILITY.unavailable && !donor.removed) donor.availability++;
  else if (donor.reservation && dice.chance(0.5)) free(donor, conversation.round);
  else if (donor.availability === AVAILABILITY.available) {
    donor.availability++;
    free(donor, conversation.round);
  } else donor.hla++;
}

export function resultFor({ conversation: { round }, pair, dice }: Turn, request: Request, alone: boolean): Message {
  const { donor } = pair;
  const wanted = ['reservation', 'cordReport'].includes(request.kind) ? dice.chance(0.85) : !alone && dice.chance(0.3);
  if (isReserved(pair) ? !alone || request.kind === 'reservation' : isFree(donor) && wanted) reserve(request, round);
  if (request.kind === 'typing') {
    donor.hla++;
    donor.typedAtC = true;
  }
  if (request.kind === 'idm' || request.kind === 'sample') donor.hepatitis ||= dice.chance(0.5);
  if (request.kind !== 'sample') close(request, round);
  const answersYesOrNo = request.kind === 'reservation' || request.kind === 'cordReport';
  const yes = answersYesOrNo ? isReserved(pair) : undefined;
  if (yes) request.accepted = request.kind === 'reservation';
  const { hla, hepatitis, typedAtC } = donor;
  const own = request.kind === 'typing' ? { hla, typedAtC } : { hepatitis };
  const facts = alone ? { donorFacts: own, without: 'donor' as const } : { donorFacts: factsOf(donor, pair) };
  return (request.result = { kind: 'result', ...about(request), yes, ...facts });
}

function answer(turn: Turn): void {
  const { pair, mishap, conversation } = turn;
  const request = turn.dice.pick(answerable(pair));
  const result = resultFor(turn, request, mishap === 'DONOR_CB missing' && request.network === 'connect');
  const hasDate = request.kind === 'idm' || request.kind === 'sample';
  if (mishap === 'optional field missing' && hasDate && donorSide(pair).hasGateway && request.network === 'connect') {
    result.without = 'optional field';
    conversation.noteMishap('optional field missing', result);
  }
  send(turn, donorSide(pair), request.network, [result]);
}

/** On Match-Connect a donor is described only inside a result, so a partner there sends its last one again. */
function repeatable(pair: Pair): Request | undefined {
  return received(pair).findLast(({ result, kind }) => result && (kind === 'typing' || kind === 'idm'));
}

function canReport(pair: Pair): unknown {
  const requests = received(pair);
  return requests.some(({ network }) => writesFml(donorSide(pair), network)) || repeatable(pair);
}

function report(turn: Turn): void {
  const { pair } = turn;
  const donorFacts = factsOf(pair.donor, pair);
  if (received(pair).some(({ network }) => writesFml(donorSide(pair), network))) {
    send(turn, donorSide(pair), 'emdis', [{ kind: 'donor', contact: pair.contact, pair, donorFacts }]);
  } else send(turn, donorSide(pair), 'connect', [{ kind: 'result', ...about(repeatable(pair)!), donorFacts }]);
}

function isBehind(pair: Pair, { said, mishaps, round }: Conversation): boolean {
  const last = said.findLast(({ message }) => message.pair === pair && message.donorFacts?.status);
  const now = factsOf(pair.donor, pair);
  const before = last?.message.donorFacts ?? { hla: FIRST_VERSION, status: 'AV' };
  const troubled = mishaps.some((one) => one.round === round - 1 || one.name === 'DONOR_CB denied');
  return troubled || before.hla !== now.hla || before.status !== now.status;
}

function mayBeReservedUnasked({ requests }: Pair): boolean {
  const latest = requests.at(-1);
  return Boolean(latest && isOpen(latest) && !['reservation', 'generic'].includes(latest.kind));
}

function announceReservation(turn: Turn): void {
  const { pair, conversation, dice } = turn;
  const request = pair.requests.at(-1)!;
  reserve(request, conversation.round);
  const inFml = writesFml(donorSide(pair), request.network);
  const kind = !inFml || (pair.donor.cord && dice.chance(0.5)) ? 'reservationNotice' : 'donor';
  const donorFacts =
    inFml && kind !== 'donor'
      ? { status: 'RS' as const, availability: pair.donor.availability }
      : factsOf(pair.donor, pair);
  send(turn, donorSide(pair), request.network, [{ kind, ...about(request), donorFacts, expiry: pair.donor.expiry }]);
}

const otherPatientsPair = (pair: Pair) =>
  pair.contact.patient.conversation.pairs.find(
    (one) => one !== pair && one.donor === pair.donor && mayBeReservedUnasked(one),
  );

const lateTyping = (pair: Pair) => answerable(pair).find((one) => one.kind === 'typing' && one.network === 'connect');
const twoTypings = (pair: Pair) =>
  pair.requests.filter((one) => one.kind === 'typing' && one.network === 'connect' && isOpen(one));

export const DONOR_SIDE: Record<string, StepKind> = {
  answer: {
    weight: 28,
    mishaps: [...POST_MISHAPS, 'optional field missing', 'DONOR_CB missing'],
    causes: ['result'],
    when: (pair) => answerable(pair).length > 0,
    play: answer,
  },
  "end the other patient's reservation, and answer": {
    weight: 40,
    when: (pair) => rivalOf(pair) && pair.donor.reservation && !isReserved(pair) && answerable(pair).length > 0,
    play(turn) {
      const { donor } = turn.pair;
      free(donor, turn.conversation.round);
      if (donor.availability === AVAILABILITY.available && turn.dice.chance(0.4)) donor.availability++;
      answer(turn);
    },
  },
  'answer for a donor who has fallen ill': {
    weight: 3,
    mishaps: ['held by WMDA', 'denied by WMDA'],
    risk: 3,
    causes: ['result'],
    when: (pair) =>
      donorSide(pair) === HUB && pair.donor.availability === AVAILABILITY.available && answerable(pair).length > 0,
    play(turn) {
      turn.pair.donor.availability++;
      free(turn.pair.donor, turn.conversation.round);
      answer(turn);
    },
  },
  reject: {
    weight: 2,
    mishaps: POST_MISHAPS,
    causes: ['rejection', 'result'],
    when: (pair) => !isReserved(pair) && answerable(pair).length > 0,
    play(turn) {
      const { pair, conversation } = turn;
      const request = turn.dice.pick(answerable(pair));
      close(request, conversation.round);
      const donorFacts = request.kind === 'reservation' ? factsOf(pair.donor, pair) : undefined;
      send(turn, donorSide(pair), request.network, [{ kind: 'rejection', ...about(request), donorFacts }]);
    },
  },
  'ship the sample': {
    weight: 3,
    mishaps: POST_MISHAPS,
    causes: ['arrival', 'sampleInfo'],
    when: (pair) => waiting(pair).some(({ kind }) => kind === 'sample'),
    play(turn) {
      const request = waiting(turn.pair).find(({ kind }) => kind === 'sample')!;
      const kind = turn.dice.chance(0.7) ? 'arrival' : 'sampleInfo';
      send(turn, donorSide(turn.pair), request.network, [{ kind, ...about(request) }]);
    },
  },
  'reserve unasked': {
    weight: 4,
    mishaps: POST_MISHAPS,
    causes: ['reservationNotice'],
    when: (pair) => isFree(pair.donor) && mayBeReservedUnasked(pair),
    play: announceReservation,
  },
  'extend the reservation': {
    weight: 14,
    mishaps: POST_MISHAPS,
    risk: 2,
    causes: ['reservationNotice'],
    when: (pair) => donorSide(pair) === HUB && isReserved(pair) && mayBeReservedUnasked(pair),
    play(turn) {
      turn.pair.donor.expiry++;
      announceReservation(turn);
    },
  },
  'reserve for one patient, and then for the other': {
    weight: 200,
    during: ['outage'],
    when: (pair) =>
      donorSide(pair) === HUB && isFree(pair.donor) && otherPatientsPair(pair) && answerable(pair).length > 0,
    play(turn) {
      const { pair, conversation } = turn;
      const request = answerable(pair)[0]!;
      reserve(request, conversation.round);
      send(turn, HUB, undefined, [resultFor(turn, request, false)]);
      free(pair.donor, conversation.round);
      if (turn.dice.chance(0.5)) report(turn);
      conversation.outside.letASecondPass();
      announceReservation({ ...turn, pair: otherPatientsPair(pair)! });
    },
  },
  'report a change of the donor': {
    weight: 8,
    mishaps: [...POST_MISHAPS, 'denied by its receiver'],
    causes: ['text'],
    when: canReport,
    play(turn) {
      changeDonor(turn);
      report(turn);
    },
  },
  'report the donor as it is': {
    weight: 8,
    when: (pair, conversation) => canReport(pair) && isBehind(pair, conversation),
    play: report,
  },
  'write to the patient side': {
    weight: 1.5,
    mishaps: POST_MISHAPS,
    causes: ['text'],
    when: (pair) => received(pair).length > 0,
    play: (turn) => writeNote(turn, donorSide(turn.pair)),
  },
  'answer a search on EMDIS': {
    weight: 5,
    when: ({ contact }, { heard, said }) =>
      contact.registry === HUB &&
      contact.searchOnEmdisUntil === Infinity &&
      heard.some(({ message }) => message.contact === contact && message.status === 'ACT') &&
      !said.some(({ message }) => message.contact === contact && message.kind === 'matchSummary'),
    play(turn) {
      const { contact, donor } = turn.pair;
      const match: Message = { kind: 'donor', contact, pair: turn.pair, donorFacts: factsOf(donor, turn.pair) };
      send(turn, HUB, undefined, [match, { kind: 'matchSummary', contact }]);
    },
  },
  'deny without saying which': {
    weight: 40,
    during: ['plain'],
    when: (pair, { said, round }) =>
      donorSide(pair) === HUB && twoTypings(pair).length === 2 && said.every((one) => one.round < round),
    play(turn) {
      const { pair, conversation } = turn;
      for (const request of twoTypings(pair)) request.doubtful = true;
      const message: Message = { kind: 'denial', contact: pair.contact, pair, about: 'TYP_REQ', text: 'No REF_CODE' };
      conversation.noteMishap('denied without REF_CODE', message);
      send(turn, HUB, undefined, [message]);
    },
  },
  'answer, with the DONOR_CB to follow': {
    weight: 1,
    during: ['stopping'],
    when: (pair) => donorSide(pair) === HUB && pair.donor.availability === AVAILABILITY.available && lateTyping(pair),
    play(turn) {
      const result = resultFor(turn, lateTyping(turn.pair)!, true);
      turn.conversation.unfinished = { result };
      send(turn, HUB, undefined, [result]);
    },
  },
  'send that DONOR_CB': {
    weight: 1000,
    during: ['down'],
    when: (pair, { unfinished, said }) =>
      unfinished?.result.pair === pair && said.at(-1)?.message === unfinished.result,
    play(turn) {
      turn.pair.donor.availability = AVAILABILITY.unavailable;
      free(turn.pair.donor, turn.conversation.round);
      report(turn);
    },
  },
  'export the inventory': {
    weight: 10,
    during: ['down'],
    when: ({ donor }, { uploaded, round }) => donor.owner === HUB && donor.imported && uploaded.at(-1)?.round !== round,
    play(turn) {
      const { conversation, pair } = turn;
      // An inventory's RS names no patient, and its DE would take the donor out of later uploads.
      if (!pair.donor.removed) changeDonor(turn);
      for (const one of conversation.pairs) one.undecided ||= one.reservedIn !== undefined;
      conversation.outside.export(pair.donor, factsOf(pair.donor));
    },
  },
  "touch the donor's row in the match list": {
    weight: 40,
    when: ({ donor }, { searches, round }) => round > MOVE && donor.owner.matchLists && searches.length > 0,
    play({ conversation, pair }) {
      conversation.narrate(`In Search & Match, only lastContactDate changes in the row of ${pair.donor.id}.`);
      conversation.outside.touchRow(pair);
    },
  },
  "show the reservation in the donor's row": {
    weight: 300,
    when: (pair, { searches, said, round }) =>
      round === LAST_TO_ACT &&
      pair.donor.owner.matchLists &&
      searches.length > 0 &&
      isReserved(pair) &&
      said.at(-1)!.round < round,
    play({ conversation, pair }) {
      conversation.narrate(`In Search & Match, only the status changes in the row of ${pair.donor.id}, to RS.`);
      conversation.outside.touchRow(pair, 'RS');
      conversation.silent = true;
    },
  },
};
