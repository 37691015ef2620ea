import { adoptNamedId, awaitPosts, noteUnseenId } from '../correlation/find-inbound';
import { topicOf, updateRequest } from '../correlation/requests';
import type { Topic } from '../delivery';
import type { Reference } from '../facts/records';
import { asText } from '../fields/reading';
import type { Inbound } from '../inbound';
import type { Outbound } from '../outbound';
import { setReleased } from '../parties/pairs';
import { Hold } from '../stops';
import type { Translation } from '../translation';

/** MSG_ACK, WARNING and MSG_DEN, and the message responses that they pair with. */

type Answered = Pick<Reference, 'patient' | 'correlationId' | 'detail'>;

export function topicOfAnswered(t: Translation, { patient, correlationId, detail }: Answered): Topic {
  const request = t.facts.correlation(correlationId);
  if (request) return topicOf(request);
  return {
    patient,
    refCode: detail.refCode,
    donor: detail.donor ? { id: detail.donor, type: 'adult', connectId: '' } : undefined,
  };
}

/** Takes back what a denied message did, and calls an operator if the denial leaves a donor or a request standing. */
export function undo(t: Translation, { correlationId, detail }: Answered): void {
  const request = t.facts.correlation(correlationId);
  if (request && detail.role === 'request') updateRequest(t, request.id, { state: 'denied' });
  if (request && detail.closed && request.state !== 'denied') updateRequest(t, request.id, { state: 'open' });
  if (request && detail.role === 'release') setReleased(t, request, false);
  if (detail.role === 'cancellation' || detail.role === 'release') {
    t.ending = new Hold('WITHDRAWAL_DENIED', `The ${detail.role} was denied: settle it with the partner`);
  }
}

/** Tells the hub that a post was denied, by WMDA or the partner. */
export function denyToHub(t: Translation, answered: Answered, words: string, origin: string): void {
  const [type = ''] = answered.detail.types;
  if (answered.detail.role === 'companion') {
    // MSG_DEN would make the hub send again what has arrived.
    t.replyToHub('WARNING', type, `What was sent along with it was denied: ${words}`, origin);
    t.ending = new Hold('COMPANION_DENIED', 'What the gateway sent along with a message was denied');
    return;
  }
  if (answered.detail.role === 'operator') {
    // The hub never sent it, so MSG_DEN would name nothing that the hub knows.
    t.textToHub(`${origin} denied the documents that an operator sent:\n${words}`);
    t.ending = new Hold('DOCUMENTS_DENIED', 'The documents that an operator sent were denied');
  } else t.replyToHub(answered.detail.onEmdis ? 'WARNING' : 'MSG_DEN', type, words, origin);
  undo(t, answered);
}

export function responseFromPartner(t: Inbound): void {
  const [id, type] = [t.need('referenceMessageId'), t.need('responseType').toLowerCase()];
  if (!['acknowledge', 'warning', 'deny'].includes(type)) throw new Hold('FIELD_VALUE', 'responseType is unknown');
  const remark = t.from.take('remark');
  t.from.settle(['retrievedAtUtc'], 'remembered');
  const reference = t.facts.reference(t.partner.hubCode, id);
  if (reference?.direction !== 'outbound') {
    awaitPosts(t);
    if (type !== 'acknowledge') throw new Hold('MESSAGE_UNKNOWN', `A ${type} cites no message sent to this partner`);
    t.notes.push('It cites no message that is known');
    noteUnseenId(t, id);
    return void t.from.takeRest('remembered');
  }
  t.topic = topicOfAnswered(t, reference);
  const { detail } = reference;
  const [about = '', origin] = [detail.types[0], t.partner.hubCode];
  const words = remark === undefined ? `The partner gave no reason for its ${type}` : asText(remark);
  const doubted = type === 'deny' && (detail.inDoubt ?? false) && detail.role === 'request';
  if (detail.ackId && (type !== 'deny' || doubted)) {
    t.acknowledgeToHub(detail.ackId);
    t.facts.references.put({ ...reference, detail: { ...detail, ackId: undefined } });
  }
  if (doubted) {
    adoptNamedId(t, t.facts.correlation(reference.correlationId), words);
    t.replyToHub('WARNING', about, `Sent twice, one copy denied: ${words}`, origin);
    t.ending = new Hold(
      'DENIED_IN_DOUBT',
      'A request that was sent twice was denied, probably as a duplicate. It stays open',
    );
  } else if (type === 'deny') denyToHub(t, reference, words, origin);
  else if (type === 'warning') t.replyToHub('WARNING', about, words, origin);
  else t.from.take('remark', 'remembered');
}

/** What the hub denies of a patient or an address is written again with the next request. */
export function countAsUnsent(t: Translation, denied: string, { patient, detail }: Reference): void {
  const owner = t.partner.hubCode;
  const listing = denied.startsWith('PAT_') && patient ? t.facts.listing('partnerPatient', owner, patient) : undefined;
  if (listing) t.facts.list({ ...listing, detail: { ...listing.detail, digest: undefined, status: undefined } });
  for (const id of denied === 'NEW_ADD' ? (detail.institutions ?? []) : []) {
    const institution = t.facts.listing('partnerInstitution', owner, id);
    if (institution) t.facts.list({ ...institution, detail: {} });
  }
}

/** A reply to a listed donor must not deny the result that the same donor had before. */
function mayBeAboutList(t: Outbound, named: string | undefined): boolean {
  const id = named ?? t.topic.donor?.id;
  return id !== undefined && t.facts.listing('donor', t.partner.hubCode, id)?.detail.fromList === true;
}

/** WARNING and MSG_DEN from the hub. */
export function replyFromHub(t: Outbound): void {
  const about = t.need('MSG_CODE');
  const ids = [t.from.take('REF_CODE'), t.from.take('P_ID'), t.from.take('D_ID') ?? t.from.take('CB_ID')];
  t.from.settle(['CB_ID', 'D_GRID'], 'carried');
  const [latest] = t.facts.latestInbound.find('latestInbound', t.partner.hubCode, about, ...ids.map((id) => id ?? ''));
  const reference = latest && t.facts.reference(t.partner.hubCode, latest.id);
  if (!reference) throw new Hold('MESSAGE_UNKNOWN', 'MSG_CODE, REF_CODE and P_ID fit no message from this partner');
  t.topic = topicOfAnswered(t, reference);
  if (about === 'DONOR_CB' && mayBeAboutList(t, ids[2]))
    throw new Hold('MESSAGE_UNKNOWN', "It may be about a match list's DONOR_CB, and not about the partner's result");
  const remark = t.from.take('REMARK') ?? 'No reason was given';
  const words = [`${about}: ${remark}`, ...t.from.takeRest('carried')].join('; ');
  // A denial of the text that came with a message says nothing about the message, unless text is all it became.
  const onlyText =
    reference.detail.types.length === 1 || t.facts.correlation(reference.correlationId)?.kind === 'generic';
  const denies = t.type === 'MSG_DEN' && (about !== 'TXT_MSG' || onlyText);
  const to = { id: reference.id, retrievedAt: reference.detail.retrievedAt ?? t.scene.now.toISOString() };
  t.respond(to, denies ? 'deny' : 'warning', words);
  if (words.length > (t.rules('messageResponse').of('remark').length ?? Infinity)) t.said.text.push(words);
  if (!denies) return;
  countAsUnsent(t, about, reference);
  undo(t, reference);
}
