import type { Conversation, Event } from '../model/conversation';
import type { Contact } from '../model/parties';
import { patientAllele } from '../wire/values';
import { atDonorSide, type Check, heardNow, isCalm, lastStatus, mishapsNamed, ofKind, whenAsked } from './check';

/** Promise 7. */

function statuses(events: Event[], contact: Contact, status: string): Event[] {
  return ofKind(events, 'status').filter(({ message }) => message.contact === contact && message.status === status);
}

function* inventedStop(conversation: Conversation): Iterable<string> {
  const { said, heard } = conversation;
  for (const { message, by } of heardNow(conversation, 'status').filter((one) => one.message.status === 'STP')) {
    const { contact } = message;
    // An STP that still stands may be repeated behind an older request.
    const stands = lastStatus(said, contact)?.message.status === 'STP';
    if (stands || statuses(heard, contact, 'STP').length <= statuses(said, contact, 'STP').length) continue;
    yield `${by.code} gets an STP for ${contact.patient.id} that nobody sent.`;
  }
}

function* inventedStart(conversation: Conversation): Iterable<string> {
  const { said, heard } = conversation;
  for (const { contact } of conversation.pairs) {
    const opensRequest = (event: Event) =>
      ofKind(heard, 'request', 'text').some(
        (one) =>
          one.message.contact === contact &&
          one.by === event.by &&
          one.round === event.round &&
          one.order > event.order,
      );
    const alone = statuses(heard, contact, 'ACT').filter((event) => !opensRequest(event));
    // Only EMDIS carries a status, so one that a hub gave to a gateway that faces another does not count.
    const carried = contact.patient.owner.kept || contact.registry.kept ? statuses(said, contact, 'ACT').length : 0;
    if (alone.length > carried)
      yield `${contact.registry.code} gets ACT for ${contact.patient.id} with no request behind it.`;
  }
}

function* requestForStopped(conversation: Conversation): Iterable<string> {
  for (const event of heardNow(conversation, 'request')) {
    const { contact, request } = event.message;
    if (event.way !== 'spool' || request?.network !== 'connect') continue;
    const before = conversation.heard.filter(({ order }) => order < event.order);
    const status = lastStatus(before, contact);
    const stoppedSince = statuses(conversation.said, contact, 'STP').some(
      ({ round }) => round >= whenAsked(conversation, request).round,
    );
    if (stoppedSince) continue;
    if (status?.message.status !== 'ACT') yield `The hub gets ${request.refCode} for a patient who is not ACT there.`;
    else if (request.kind === 'generic' && status.round < event.round) {
      yield `The hub gets the generic request ${request.refCode} without PAT_UPD and ACT.`;
    }
  }
}

function* genericDenied(conversation: Conversation): Iterable<string> {
  if (mishapsNamed(conversation, 'denied by its receiver', 'discarded').length > 0) return;
  for (const { message } of heardNow(conversation, 'denial')) {
    if (message.request?.kind === 'generic' && message.request.atSender === 'denied') {
      yield `The generic request ${message.request.refCode} is denied.`;
    }
  }
}

function mayBeLive(contact: Contact, round: number): boolean {
  const hasRequest = contact.pairs.some(({ requests }) =>
    requests.some(({ closedIn, atSender }) => atSender === 'open' || (closedIn ?? Infinity) >= round),
  );
  const reserved = contact.pairs.some(({ reservedIn, undecided }) => undecided || reservedIn !== undefined);
  // While anything is kept on EMDIS, the hub's ACT goes there too.
  const activeOnEmdis = contact.registry.kept && contact.sent.status !== undefined;
  return hasRequest || reserved || Boolean(activeOnEmdis);
}

function* unaskedUpdate(conversation: Conversation): Iterable<string> {
  if (!isCalm(conversation)) return;
  for (const { message, by, round } of heardNow(conversation, 'patient').filter(atDonorSide)) {
    const { contact, patientHla } = message;
    const addressed = conversation.said.some(
      (one) => one.message.contact === contact && (one.message.patientHla === patientHla || one.round === round),
    );
    if (addressed || mayBeLive(contact, round)) continue;
    yield `${by.code} gets ${patientAllele(patientHla!)}, which was meant for another, though the patient is not live there.`;
  }
}

function* leakedName(conversation: Conversation): Iterable<string> {
  for (const { message, by } of heardNow(conversation, 'patient', 'request')) {
    if (message.realName && message.contact.anonymous)
      yield `${by.code} was given ANON, but gets the patient's real name.`;
  }
}

export const OWN_WORDS: Check[] = [
  { promise: 7, name: 'an STP that nobody sent', find: inventedStop },
  { promise: 7, name: 'an ACT without a request', find: inventedStart },
  { promise: 7, name: 'a request without its ACT', find: requestForStopped },
  { promise: 7, name: 'a generic request is denied', find: genericDenied },
  { promise: 7, name: 'a PAT_UPD goes where the patient is not live', find: unaskedUpdate },
  { promise: 7, name: 'a name goes to a partner that was not given it', find: leakedName },
];
