import type { Registry } from '../registries';
import type { Conversation, Event, Way } from './conversation';
import { describe } from './describe';
import { isUnavailable, type Kind, type Message } from './message';
import { AVAILABILITY, close, free, isReserved, type Pair, reserve } from './parties';

/** What each side makes of a message that reaches it. */

type Reaction = (conversation: Conversation, event: Event) => void;

function reply(conversation: Conversation, { by, message }: Event, kind: Kind, text?: string): void {
  const { contact, pair, request, id } = message;
  conversation.say(by, 'connect', [{ kind, contact, pair, request, answers: id, text }]);
}

/** True if a trap makes the receiver deny it. What comes on EMDIS is none of the gateway's business. */
function denies(conversation: Conversation, event: Event): boolean {
  const { message, way } = event;
  if (way === 'emdis' || message.request?.network === 'emdis') return false;
  if (!conversation.spring(['denied by its receiver'], message)) return false;
  event.denied = true;
  conversation.noteMishap('denied by its receiver', message);
  conversation.narrate(`${event.by.code} denies it.`);
  reply(conversation, event, 'denial', 'Against house rules');
  return true;
}

function takeRequest(conversation: Conversation, event: Event): void {
  const { request, id } = event.message;
  if (!request) return;
  if (request.atReceiver) {
    conversation.noteMishap('sent twice', event.message);
    if (event.way !== 'connect') return;
    event.denied = true;
    // The first copy's id is one that the gateway may never have seen.
    const first = { ...event, message: { ...event.message, id: request.messageId } };
    if (request.atReceiver !== 'denied') reply(conversation, first, 'acknowledgement');
    return reply(conversation, event, 'denial', `Duplicate of ${request.messageId}`);
  }
  request.network ??= event.way === 'emdis' ? 'emdis' : 'connect';
  request.messageId ??= id;
  request.atReceiver = 'open';
  // A gateway denies the request whose PAT_UPD its hub has denied.
  const patient = conversation.heard.findLast(
    ({ message }) => message.kind === 'patient' && message.contact === request.pair.contact,
  );
  if (event.way === 'spool' && patient?.denied && patient.round === event.round) request.doubtful = true;
  if (!denies(conversation, event)) return;
  request.atReceiver = 'denied';
  request.closedIn = conversation.round;
}

function release(conversation: Conversation, pair: Pair | undefined): void {
  if (pair && isReserved(pair)) free(pair.donor, conversation.round);
}

function wasReleased({ said }: Conversation, pair: Pair | undefined, round: number): boolean {
  return said.some((one) => one.round === round && one.message.kind === 'release' && one.message.pair === pair);
}

const AT_DONOR_SIDE: Partial<Record<Kind, Reaction>> = {
  request: takeRequest,
  patient: (conversation, event) => void denies(conversation, event),
  release(conversation, { message: { pair, request } }) {
    release(conversation, pair);
    if (request) close(request, conversation.round);
  },
  cancellation(conversation, { message: { pair, request }, way, round }) {
    if (!pair || !request) return;
    close(request, round);
    // EMDIS has no release, so REQ_CAN frees the donor. Whether the gateway thinks so too, nobody can see.
    if (way === 'connect' || !isReserved(pair) || !pair.donor.reservation?.requests.includes(request)) return;
    if (!wasReleased(conversation, pair, round)) pair.undecided = true;
    release(conversation, pair);
  },
  text(conversation, { message: { pair }, way, round }) {
    if (way === 'spool' && wasReleased(conversation, pair, round)) release(conversation, pair);
  },
  sampleResult(conversation, { message: { pair, request, yes }, round }) {
    if (!pair || !request || yes === undefined) return;
    close(request, round);
    const { reservation, availability } = pair.donor;
    if (!yes) release(conversation, pair);
    else if (availability !== AVAILABILITY.unavailable && (!reservation || isReserved(pair))) reserve(request, round);
    else for (const one of conversation.pairs) one.undecided = true;
  },
  status(conversation, { message: { contact, status }, way, round }) {
    if (status !== 'STP') return;
    for (const pair of contact.pairs) {
      const covered = pair.requests.filter(({ network }) => way === 'spool' || network === 'emdis');
      for (const request of covered) if (request.kind !== 'workup') close(request, round);
      if (pair.requests.some(({ kind, atReceiver }) => kind === 'workup' && atReceiver === 'open')) continue;
      if (covered.some((request) => request === pair.donor.reservation?.requests[0])) release(conversation, pair);
    }
  },
};

function takeAnswer(_: Conversation, { message: { request, kind } }: Event): void {
  if (request?.atSender !== 'open') return;

  if (kind === 'rejection' || request.kind !== 'sample') request.atSender = 'answered';
}

const AT_PATIENT_SIDE: Partial<Record<Kind, Reaction>> = {
  result: takeAnswer,
  rejection: takeAnswer,
  text: (conversation, event) => void (event.way === 'connect' && denies(conversation, event)),
  denial(_, { message: { request, contact, about } }) {
    if (about === 'PAT_UPD') contact.sent.hla = undefined;
    else if (request?.atSender === 'open' && about?.endsWith('_REQ')) request.atSender = 'denied';
  },
};

/** A status does not say how new it is. One that follows TU counts as the recovery, if there has been one. */
function availabilityOf({ heard }: Conversation, by: Registry, { pair, donorFacts }: Message): number {
  if (isUnavailable(donorFacts?.status)) return AVAILABILITY.unavailable;
  const wasUnavailable = heard.some(
    (one) => one.by === by && one.message.pair === pair && isUnavailable(one.message.donorFacts?.status),
  );
  return wasUnavailable && pair?.donor.availability === AVAILABILITY.back ? AVAILABILITY.back : AVAILABILITY.available;
}

export function hear(by: Registry, way: Way, message: Message): void {
  const { conversation } = message.contact.patient;
  if (message.donorFacts?.status) message.donorFacts.availability = availabilityOf(conversation, by, message);
  const reservedUnder = message.pair?.donor.reservation?.requests.slice();
  const event: Event = { ...conversation.now(), message, by, way, reservedUnder };
  conversation.heard.push(event);
  if (message.kind !== 'acknowledgement') conversation.narrate(`  ${by.code} gets ${describe(message, way)}`);
  if (message.inventedDonor) conversation.confused = true;
  if (conversation.confused) return;
  (by === message.contact.registry ? AT_DONOR_SIDE : AT_PATIENT_SIDE)[message.kind]?.(conversation, event);
}
