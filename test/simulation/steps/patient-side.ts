import { MOVE } from '../calendar';
import type { Conversation, Event } from '../model/conversation';
import { about, type Message } from '../model/message';
import { type Contact, isOpen, isReserved, type Network, type Pair } from '../model/parties';
import type { Request, RequestKind } from '../model/parties';
import { HUB, XD, XE } from '../registries';
import { POST_MISHAPS, REGISTRATION_MISHAPS } from './mishaps';
import {
  donorSide,
  patientSide,
  received,
  rivalOf,
  send,
  type StepKind,
  type Turn,
  writeNote,
  writesFml,
} from './step';

/** What the registry with the patient does, be it a hub or a model partner. */

function chooseNetwork({ pair, dice }: Turn): Network | undefined {
  const side = patientSide(pair);
  if (side.hasGateway) return undefined;
  return side.kept && dice.chance(0.45) ? 'emdis' : 'connect';
}

function withAckId(conversation: Conversation, message: Message): Message {
  if (!message.contact.patient.owner.hasGateway) return message;
  message.ackId = `A${conversation.number}-${conversation.now().order}`;
  conversation.outside.directory.messages.set(message.ackId, message);
  return message;
}

function patientUpdate(contact: Contact): Message {
  contact.sent.hla = contact.patient.hla;
  return { kind: 'patient', contact, patientHla: contact.patient.hla };
}

export function statusChange({ round }: Conversation, contact: Contact, status: string): Message {
  contact.sent.status = status;
  const onEmdis = !contact.patient.owner.hasGateway || (contact.registry === XD && round < MOVE);
  if (status === 'ACT' && onEmdis) contact.searchOnEmdisUntil = Infinity;
  if (status === 'STP' && contact.searchOnEmdisUntil === Infinity) contact.searchOnEmdisUntil = round;
  return { kind: 'status', contact, status };
}

/** What EMDIS wants before a request. A hub does not always repeat for one partner what it has told another. */
function introduction({ conversation, pair: { contact }, dice }: Turn, kind: RequestKind): Message[] {
  const { sent, patient, laboratory } = contact;
  const messages: Message[] = [];
  if (kind === 'sample' && sent.laboratory !== laboratory) messages.push({ kind: 'address', contact, laboratory });
  if (kind === 'sample') sent.laboratory = laboratory;
  const refused = conversation.mishaps.some(
    ({ name, message }) => name === 'refused by the Patient API' && message?.patientHla === patient.hla,
  );
  const stale = sent.hla !== patient.hla && (!patient.owner.hasGateway || dice.chance(0.5));
  const due = sent.hla === undefined || sent.status === 'STP' || stale;
  const known = conversation.said.some(({ message }) => message.kind === 'patient' && message.contact === contact);
  if (due && !(refused && known)) messages.push(patientUpdate(contact));
  // ACT would start a central search there, which has a step of its own.
  if (sent.status !== 'ACT' && contact.registry !== XE) messages.push(statusChange(conversation, contact, 'ACT'));
  return messages;
}

function newRequest(conversation: Conversation, pair: Pair, kind: RequestKind, network?: Network): Request {
  const refCode = `R${conversation.number}-${conversation.now().order}`;
  const request: Request = { refCode, kind, pair, network, atSender: 'open' };
  conversation.outside.directory.requests.set(refCode, request);
  return request;
}

function ask(kind: RequestKind, weight: number, fits: (pair: Pair) => unknown = () => true): StepKind {
  const most = kind === 'typing' || kind === 'generic' ? 2 : 1;
  return {
    weight,
    mishaps: [...POST_MISHAPS, 'denied by its receiver'],
    causes: ['request'],
    when: (pair) =>
      fits(pair) && pair.requests.filter((one) => one.kind === kind && one.atSender === 'open').length < most,
    play(turn) {
      const { conversation, pair } = turn;
      const side = patientSide(pair);
      const chosen = chooseNetwork(turn);
      const network = chosen && ({ workup: 'emdis', generic: 'connect' }[kind as string] as Network | undefined);
      const request = newRequest(conversation, pair, kind, network ?? chosen);
      pair.requests.push(request);
      const message: Message = { kind: 'request', ...about(request) };
      if (turn.mishap) withAckId(conversation, message);
      if (writesFml(side, request.network)) send(turn, side, request.network, [...introduction(turn, kind), message]);
      else send(turn, side, 'connect', [{ ...message, patientHla: pair.contact.patient.hla }]);
    },
  };
}

export function isKnown({ contact }: Pair): boolean {
  return contact.sent.hla !== undefined || contact.pairs.some((pair) => pair.requests.length > 0);
}

function sendPatient(turn: Turn): void {
  const { conversation, pair, mishap } = turn;
  const { contact } = pair;
  const side = patientSide(pair);
  const network = mishap === 'denied by its receiver' ? 'connect' : chooseNetwork(turn);
  const onConnect: Message = { kind: 'patient', contact, patientHla: contact.patient.hla };
  send(turn, side, network, [writesFml(side, network) ? withAckId(conversation, patientUpdate(contact)) : onConnect]);
}

function correctPatient(turn: Turn): void {
  turn.pair.contact.patient.hla++;
  sendPatient(turn);
}

const openAtBoth = ({ requests }: Pair, kind: RequestKind) =>
  requests.filter((one) => one.kind === kind && isOpen(one));

const mayUseEmdis = (pair: Pair) => patientSide(pair).hasGateway || patientSide(pair).kept;

/** Its release may still be on the way. */
function hasJustWithdrawn(pair: Pair): boolean {
  const last = pair.contact.patient.conversation.said.findLast(({ by }) => by === patientSide(pair));
  return isReserved(pair) && last?.message.request?.atSender === 'withdrawn' && last.message.pair === pair;
}

function reportOnSample(turn: Turn, chanceOfYes: number): void {
  const request = openAtBoth(turn.pair, 'sample')[0]!;
  const side = patientSide(turn.pair);
  const message: Message = { kind: 'sampleResult', ...about(request) };
  if (turn.mishap === 'optional field missing' && !writesFml(side, request.network)) {
    message.without = 'optional field';
    request.doubtful = true;
    turn.conversation.noteMishap('optional field missing', message);
  } else request.accepted = message.yes = turn.dice.chance(chanceOfYes);
  request.atSender = 'answered';
  send(turn, side, request.network, [message]);
}

/** The last thing that the patient side has said is a sample result with this DON_ACCPT, whose post was held. */
export function hasHeldSampleResult(pair: Pair, yes: boolean): boolean {
  const { said, mishaps } = pair.contact.patient.conversation;
  const last = said.findLast(({ by }) => by === patientSide(pair))?.message;
  const isHeld = mishaps.some(({ name, message }) => name === 'held by WMDA' && message?.kind === 'sampleResult');
  return isHeld && last?.kind === 'sampleResult' && last.pair === pair && last.yes === yes;
}

/** The hub's last DONOR_CB for this pair, if the partner said nothing about the pair in that round or since. */
function donorCbFromRival(pair: Pair, { said, heard, round }: Conversation): Event | undefined {
  const last = heard.findLast(({ message }) => message.kind === 'donor' && message.pair === pair);
  const isLatest =
    last && said.every((one) => one.round < last.round || (one.round < round && one.message.pair !== pair));
  return isLatest && rivalOf(pair) && !pair.donor.owner.matchLists && !pair.donor.owner.kept && !last.denied
    ? last
    : undefined;
}

export const PATIENT_SIDE: Record<string, StepKind> = {
  'ask for typing': ask('typing', 5),
  'ask for a sample': ask('sample', 4),
  'ask for markers': ask('idm', 3),
  'ask for a reservation': ask('reservation', 4),
  'ask for a cord report': ask('cordReport', 2, ({ donor }) => donor.cord),
  'ask for a work-up': ask('workup', 3, (pair) => mayUseEmdis(pair) && pair.requests.length > 0),
  'ask for typing again': ask('typing', 12, (pair) => donorSide(pair) === HUB && openAtBoth(pair, 'typing').length > 0),
  'ask for a donor whom two patients want': ask(
    'reservation',
    20,
    (pair) => rivalOf(pair) && pair.requests.length === 0,
  ),
  'want the donor after all': ask('workup', 80, (pair) => mayUseEmdis(pair) && hasJustWithdrawn(pair)),
  'ask something else': ask('generic', 1.5, (pair) => !patientSide(pair).hasGateway),
  "correct the patient's HLA": {
    weight: 9,
    mishaps: [...POST_MISHAPS, ...REGISTRATION_MISHAPS, 'denied by its receiver'],
    causes: ['patient'],
    when: isKnown,
    play: correctPatient,
  },
  'correct it again, for the other partner': {
    weight: 150,
    during: ['down', 'outage'],
    when(pair, { said, round }) {
      const last = said.at(-1);
      const { kind, contact } = last?.message ?? {};
      const elsewhere = contact !== pair.contact && contact?.patient === pair.contact.patient;
      return last?.round === round && kind === 'patient' && elsewhere;
    },
    play: correctPatient,
  },
  'send the patient again': {
    weight: 15,
    when: (pair, { mishaps, round }) =>
      isKnown(pair) && mishaps.some((one) => one.round === round - 1 && one.message?.kind === 'patient'),
    play: sendPatient,
  },
  'start a search': {
    weight: 5,
    when: (pair, { round }) =>
      pair.contact.sent.status !== 'ACT' &&
      (patientSide(pair) === HUB
        ? pair.donor.owner === XD || (pair.donor.owner === XE && round >= MOVE)
        : patientSide(pair).kept),
    play(turn) {
      const { contact } = turn.pair;
      const messages = [patientUpdate(contact), statusChange(turn.conversation, contact, 'ACT')];
      send(turn, patientSide(turn.pair), 'emdis', messages);
    },
  },
  'move the laboratory': {
    weight: 8,
    mishaps: POST_MISHAPS,
    causes: ['text'],
    when: (pair) => patientSide(pair) === HUB && openAtBoth(pair, 'sample').length > 0,
    play(turn) {
      const { contact } = turn.pair;
      contact.sent.laboratory = ++contact.laboratory;
      send(turn, HUB, undefined, [{ kind: 'address', contact, laboratory: contact.laboratory }]);
    },
  },
  'report on the sample': {
    weight: 10,
    mishaps: [...POST_MISHAPS, 'optional field missing'],
    risk: 1.5,
    causes: ['sampleResult'],
    when: (pair) => openAtBoth(pair, 'sample').length > 0,
    play: (turn) => reportOnSample(turn, 0.7),
  },
  'report on the sample when WMDA is in a bad way': {
    weight: 6,
    mishaps: ['held by WMDA'],
    risk: 4,
    causes: ['sampleResult'],
    when: (pair) => patientSide(pair) === HUB && openAtBoth(pair, 'sample').length > 0,
    play: (turn) => reportOnSample(turn, 0.5),
  },
  'ask for a cord report after all': ask(
    'cordReport',
    60,
    (pair) => pair.donor.cord && hasHeldSampleResult(pair, false),
  ),
  "deny a DONOR_CB that came with the other patient's result": {
    weight: 30,
    during: ['plain'],
    when: (pair, conversation) => patientSide(pair) === HUB && donorCbFromRival(pair, conversation),
    play(turn) {
      const { pair, conversation } = turn;
      donorCbFromRival(pair, conversation)!.denied = true;
      const message: Message = { kind: 'denial', contact: pair.contact, pair, about: 'DONOR_CB', text: 'Locked' };
      conversation.noteMishap('DONOR_CB denied', message);
      send(turn, HUB, undefined, [message]);
    },
  },
  remind: {
    weight: 0.7,
    when: (pair) => openAtBoth(pair, 'typing').length > 0,
    play(turn) {
      const request = openAtBoth(turn.pair, 'typing')[0]!;
      send(turn, patientSide(turn.pair), request.network, [{ kind: 'reminder', ...about(request) }]);
    },
  },
  'write to the donor side': {
    weight: 1.5,
    mishaps: POST_MISHAPS,
    causes: ['text'],
    when: (pair) => received(pair).length > 0,
    play: (turn) => writeNote(turn, patientSide(turn.pair)),
  },
  'ask for a namesake': {
    weight: 4,
    during: ['plain'],
    when: (pair, { said, heard }) =>
      patientSide(pair).kept &&
      heard.some(({ message }) => message.kind === 'patient' && message.contact === pair.contact) &&
      said.every(({ by, way }) => by !== patientSide(pair) || way === 'emdis'),
    play({ conversation, pair }) {
      const request = newRequest(conversation, pair, 'typing', 'connect');
      const { code } = patientSide(pair);
      conversation.narrate(
        `${code} asks on Match-Connect for a girl whose patientId fits ${pair.contact.patient.id}, a man.`,
      );
      conversation.confused = true;
      conversation.say(patientSide(pair), 'connect', [{ kind: 'request', ...about(request), namesake: true }]);
    },
  },
};
