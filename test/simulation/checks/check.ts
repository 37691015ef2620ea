import { CALENDAR, MOVE } from '../calendar';
import type { Conversation, Event, Mishap } from '../model/conversation';
import type { Kind, Message } from '../model/message';
import type { Contact, Pair, Request } from '../model/parties';
import { isObstacle } from '../steps/operator';

/** Looks at one conversation when the gateways have come to rest, and gives the words for each breach. */
export interface Check {
  promise: number;
  name: string;
  find(conversation: Conversation): Iterable<string>;
}

export function ofKind(events: Event[], ...kinds: Kind[]): Event[] {
  return events.filter(({ message }) => kinds.includes(message.kind));
}

export function saidNow({ said, round }: Conversation, ...kinds: Kind[]): Event[] {
  return ofKind(said, ...kinds).filter((event) => event.round === round);
}

export function heardNow({ heard, round }: Conversation, ...kinds: Kind[]): Event[] {
  return ofKind(heard, ...kinds).filter((event) => event.round === round);
}

export const atDonorSide = ({ by, message }: Event) => by === message.contact.registry;

/** What the other side of a said message has heard since, and what its sender has. */
export function since({ heard }: Conversation, said: Event): { atReceiver: Event[]; atSender: Event[] } {
  const later = heard.filter(({ order, message }) => order > said.order && message.contact === said.message.contact);
  return { atReceiver: later.filter(({ by }) => by !== said.by), atSender: later.filter(({ by }) => by === said.by) };
}

export function senderWasTold(conversation: Conversation, said: Event): boolean {
  return ofKind(since(conversation, said).atSender, 'warning', 'denial').length > 0;
}

export function wasDenied(conversation: Conversation, said: Event): boolean {
  return ofKind(since(conversation, said).atSender, 'denial').length > 0;
}

export function whenAsked({ said }: Conversation, request: Request): Event {
  return said.find(({ message }) => message.kind === 'request' && message.request === request)!;
}

export function whenReceived({ heard }: Conversation, request: Request): Event | undefined {
  return heard.find(({ message }) => message.kind === 'request' && message.request === request);
}

export function lastStatus(events: Event[], contact: Contact): Event | undefined {
  return events.findLast(({ message }) => message.kind === 'status' && message.contact === contact);
}

export function isWithdrawal({ kind, status }: Message): boolean {
  return kind === 'cancellation' || kind === 'release' || status === 'STP';
}

/** A hub's list of cord units that has crossed a withdrawal may have found nobody waiting. */
export function mayFindNobody({ said }: Conversation, { message, round }: Event): boolean {
  const withdraws = (one: Event) =>
    one.round === round &&
    one.message.contact === message.contact &&
    (isWithdrawal(one.message) || one.message.kind === 'sampleResult');
  return Boolean(message.inUnitList) && said.some(withdraws);
}

/**
 * Until the move, messages are dated hours back. So to the gateway, a word that reserves the donor then seems to have
 * been said before the patient side's earlier end of the reservation had arrived, and to have crossed it.
 */
export function seemsToHaveCrossed({ said }: Pick<Conversation, 'said'>, pair: Pair): boolean {
  const ends = ({ message }: Event) =>
    message.contact === pair.contact &&
    (message.pair ?? pair) === pair &&
    (isWithdrawal(message) || (message.kind === 'sampleResult' && message.yes === false));
  const end = said.find(ends);
  const reserves = ({ message }: Event) =>
    message.pair === pair && (message.yes || message.donorFacts?.status === 'RS');
  return said.some((one) => end && one.order > end.order && one.round <= MOVE && reserves(one));
}

export const isOver = ({ round }: Conversation) => round === CALENDAR.length - 1;

/** Something is held that others may rightly wait for. */
export const isBlocked = ({ held }: Conversation) => held.some(isObstacle);

export function mishapsNamed({ mishaps }: Conversation, ...names: string[]): Mishap[] {
  return mishaps.filter(({ name }) => names.includes(name));
}

/** The mishaps after which a message will not arrive, and its sender or the operator knows it. */
export function losses(conversation: Conversation): Mishap[] {
  return mishapsNamed(
    conversation,
    'denied by WMDA',
    'denied by its receiver',
    'refused by the Patient API',
    'discarded',
  );
}

export function hasUnknownDonor({ donors }: Conversation): boolean {
  return donors.some(({ owner, imported }) => owner.hasGateway && !imported);
}

export function isUntroubled(conversation: Conversation): boolean {
  const harmless = conversation.mishaps.every(({ name }) => name === 'turned away once');
  return harmless && !hasUnknownDonor(conversation) && !conversation.unfinished;
}

/** Nothing has gone wrong, and no two sides or networks have been in use at once. So all have seen one order of events. */
export function isCalm(conversation: Conversation): boolean {
  const { said } = conversation;
  const crosses = (one: Event) =>
    said.some(({ round, by, way }) => round === one.round && (by !== one.by || way !== one.way));
  return isUntroubled(conversation) && !said.some(crosses);
}
