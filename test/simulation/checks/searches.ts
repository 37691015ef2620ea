import { MOVE } from '../calendar';
import type { Conversation, Event } from '../model/conversation';
import { describe } from '../model/describe';
import { HUB } from '../registries';
import { type Check, isBlocked, isOver, lastStatus, mishapsNamed, ofKind, saidNow, since } from './check';

/** Promise 10. */

function onEmdisSince(conversation: Conversation, event: Event): Event[] {
  return since(conversation, event).atReceiver.filter(({ way }) => way === 'emdis');
}

function* unanswered(conversation: Conversation): Iterable<string> {
  for (const summary of saidNow(conversation, 'matchSummary')) {
    const { contact } = summary.message;
    const began = lastStatus(conversation.said, contact)!;
    if (contact.searchOnEmdisUntil !== Infinity || began.round === conversation.round) continue;
    for (const kind of ['donor', 'matchSummary'] as const) {
      if (ofKind(onEmdisSince(conversation, summary), kind).length > 0) continue;
      yield `${contact.patient.owner.code} searches on EMDIS, and does not get ${describe({ kind, contact })} there.`;
    }
  }
}

function* leftActive(conversation: Conversation): Iterable<string> {
  for (const event of saidNow(conversation, 'patient', 'status').filter(({ by }) => by === HUB)) {
    const { kind, contact, status, patientHla } = event.message;
    const due =
      status === 'STP' ? contact.searchOnEmdisUntil === conversation.round : contact.searchOnEmdisUntil === Infinity;
    if (!due || status === 'ACT') continue;
    const heard = status ? onEmdisSince(conversation, event) : conversation.heard.filter(({ way }) => way === 'emdis');
    const arrived = ofKind(heard, kind).some(
      ({ message }) =>
        message.contact === contact && message.status === status && (message.patientHla ?? 0) >= (patientHla ?? 0),
    );
    if (!arrived) yield `${contact.patient.id} is active on EMDIS, but ${describe(event.message)} does not go there.`;
  }
}

function* noCentralSearch(conversation: Conversation): Iterable<string> {
  if (!isOver(conversation) || isBlocked(conversation) || conversation.searches.length > 0) return;
  if (mishapsNamed(conversation, 'refused by the Patient API', 'discarded').length > 0) return;
  for (const { contact } of conversation.pairs) {
    const status = lastStatus(conversation.said, contact);
    if (!contact.registry.matchLists || status?.message.status !== 'ACT') continue;
    const later = ofKind(conversation.said, 'patient', 'status').filter(({ order }) => order >= status.order);
    if (later.some(({ round, message }) => round >= MOVE && message.contact === contact)) {
      yield `${contact.patient.id} is active for ${contact.registry.code}, whose searches are central, but has no search.`;
    }
  }
}

export const SEARCHES: Check[] = [
  { promise: 10, name: 'a search that came on EMDIS is not answered there', find: unanswered },
  { promise: 10, name: 'a patient who is active on EMDIS is not kept up there', find: leftActive },
  { promise: 10, name: 'an active patient gets no central search', find: noCentralSearch },
];
