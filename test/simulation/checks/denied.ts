import type { Conversation, Event } from '../model/conversation';
import { patientAllele } from '../wire/values';
import { type Check, isBlocked, mishapsNamed, ofKind, saidNow, since } from './check';

/** Promise 3. */

function isRefused(conversation: Conversation, { message }: Event): boolean {
  return mishapsNamed(conversation, 'refused by the Patient API').some(
    (one) => one.message!.contact.patient === message.contact.patient && one.message!.patientHla === message.patientHla,
  );
}

/** The patient's last PAT_UPD, if it was refused and came before this message. */
function refusedBefore(conversation: Conversation, event: Event): Event | undefined {
  const { patient } = event.message.contact;
  const updates = ofKind(conversation.said, 'patient').filter(({ message }) => message.contact.patient === patient);
  const last = updates.at(-1);
  // Between two folders, what comes in the same round has no sure order.
  const before =
    last && (last.message.contact === event.message.contact ? last.order < event.order : last.round < event.round);
  return before && isRefused(conversation, last) ? last : undefined;
}

function* passedOn(conversation: Conversation): Iterable<string> {
  for (const event of conversation.heard.filter((one) => isRefused(conversation, one))) {
    yield `${event.by.code} gets ${patientAllele(event.message.patientHla!)}, which the Patient API refused.`;
  }
}

function* wrongAnswer(conversation: Conversation): Iterable<string> {
  if (isBlocked(conversation)) return;
  for (const event of saidNow(conversation, 'patient').filter((one) => isRefused(conversation, one))) {
    const { atSender } = since(conversation, event);
    const overtaken = event.message.patientHla !== event.message.contact.patient.hla;
    if (overtaken) continue;
    if (!ofKind(atSender, 'denial').some(({ message }) => message.about === 'PAT_UPD')) {
      yield 'The hub gets no MSG_DEN for a PAT_UPD that the Patient API refused.';
    }
    if (event.message.ackId && atSender.some(({ message }) => message.ackId === event.message.ackId)) {
      yield 'The hub gets MSG_ACK for a PAT_UPD that the Patient API refused.';
    }
  }
}

function* requestGoes(conversation: Conversation): Iterable<string> {
  for (const event of saidNow(conversation, 'request').filter((one) => refusedBefore(conversation, one))) {
    const { refCode, atReceiver, atSender, doubtful } = event.message.request!;
    if (atReceiver) yield `${refCode} goes out although the patient's last PAT_UPD was refused.`;
    else if (atSender === 'open' && !doubtful && !isBlocked(conversation))
      yield `The hub gets no MSG_DEN for ${refCode}.`;
  }
}

function* searchGoes(conversation: Conversation): Iterable<string> {
  if (isBlocked(conversation)) return;
  for (const event of saidNow(conversation, 'status')) {
    const { status, contact } = event.message;
    if (status !== 'ACT' || !contact.registry.matchLists || contact.sent.status !== 'ACT') continue;
    const denials = ofKind(since(conversation, event).atSender, 'denial');
    if (refusedBefore(conversation, event) && !denials.some(({ message }) => message.about === 'PAT_STAT')) {
      yield "The hub gets no MSG_DEN for ACT, although the patient's last PAT_UPD was refused.";
    }
  }
}

export const DENIED: Check[] = [
  { promise: 3, name: 'refused HLA reaches a partner', find: passedOn },
  { promise: 3, name: 'a refused PAT_UPD does not get MSG_DEN alone', find: wrongAnswer },
  { promise: 3, name: 'a request after a refused PAT_UPD is not refused', find: requestGoes },
  { promise: 3, name: 'a search after a refused PAT_UPD is not refused', find: searchGoes },
];
