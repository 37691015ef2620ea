import { only, type StatementType } from '../../emdis';
import { GATEWAY } from '../core/delivery';
import type { Inbound } from '../core/inbound';
import type { Outbound } from '../core/outbound';
import type { Translation } from '../core/translation';
import { idsOfRequest, updateRequest } from '../directory/requests';
import { undoRelease } from '../directory/reservations';
import { forgetTold, patientAt, statusAtHub } from '../directory/told';
import type { Reference, Subject } from '../facts/records';
import type { MessageIds } from '../fields/ids';
import { asText } from '../fields/field-account';
import { Hold } from '../fields/stops';
import { adoptNamedId, awaitPosts, noteUnseenId } from '../flows/find-inbound';
import { tellIfUnavailable } from '../parties/hub-donor';
import { stopAfterAll } from '../parties/withdraw';

/** MSG_ACK, WARNING and MSG_DEN, and the message responses that they pair with. */

export type Answered = Pick<Reference, 'patient' | 'correlationId' | 'detail' | 'entryId'>;

export function idsOfAnswered(t: Translation, { patient, correlationId, detail }: Answered): MessageIds {
  const request = t.facts.correlation(correlationId);
  if (request) return idsOfRequest(request);
  return {
    patient,
    refCode: detail.refCode,
    donor: detail.donor ? { id: detail.donor, type: 'adult', connectId: '' } : undefined,
  };
}

/** Takes back what a message did to its request and to the pair's reservation, unless a later one has done it again. */
export function takeBackEffects(t: Translation, { correlationId, detail, entryId }: Answered): void {
  const request = t.facts.correlation(correlationId);
  if (!request) return;
  const { closedBy = entryId, latest = {} } = request.detail;
  if (detail.role === 'request') updateRequest(t, request.id, { state: 'denied' });
  if (detail.closed && closedBy === entryId && request.state !== 'denied')
    updateRequest(t, request.id, { state: 'open' });
  if (detail.says && latest[detail.says] === entryId) {
    updateRequest(t, request.id, { detail: { latest: only(latest, (says) => says !== detail.says) } });
  }
  if (detail.role === 'release' || detail.frees) undoRelease(t, request, entryId);
}

export const isWithdrawal = ({ role }: Reference['detail']): boolean => role === 'cancellation' || role === 'release';

/** Takes back what a denied message did, and calls an operator if the denial leaves a donor or a request standing. */
export function undo(t: Translation, answered: Answered): void {
  takeBackEffects(t, answered);
  if (isWithdrawal(answered.detail)) {
    t.ending = new Hold('WITHDRAWAL_DENIED', `The ${answered.detail.role} was denied: settle it with the partner`);
  }
}

/** Tells the hub that a post was denied, by WMDA or the partner. */
export function denyToHub(t: Translation, answered: Answered, words: string, origin: string): void {
  const [type] = answered.detail.types;
  forgetTold(t, answered.detail.told);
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
  if (origin !== GATEWAY) tellIfUnavailable(t, answered);
  stopAfterAll(t, answered);
}

export function responseFromPartner(t: Inbound): void {
  const [id, type] = [t.need('referenceMessageId'), t.need('responseType').toLowerCase()];
  if (!['acknowledge', 'warning', 'deny'].includes(type)) throw new Hold('FIELD_VALUE', 'responseType is unknown');
  const remark = t.from.take('remark');
  t.from.takeEach(['retrievedAtUtc'], 'remembered');
  const reference = t.facts.reference(t.partner.hubCode, id);
  if (reference?.direction !== 'outbound') {
    awaitPosts(t);
    if (type !== 'acknowledge') throw new Hold('MESSAGE_UNKNOWN', `A ${type} cites no message sent to this partner`);
    t.notes.push('It cites no message that is known');
    noteUnseenId(t, id);
    return void t.from.takeRest('remembered');
  }
  t.messageIds = idsOfAnswered(t, reference);
  const { detail } = reference;
  const [about, origin] = [detail.types[0], t.partner.hubCode];
  const words = remark === undefined ? `The partner gave no reason for its ${type}` : asText(remark);
  const doubted = type === 'deny' && (detail.inDoubt ?? false) && detail.role === 'request';
  const acknowledges = detail.ackId && (type !== 'deny' || doubted);
  if (acknowledges) t.acknowledgeToHub(detail.ackId as string);
  if (acknowledges || doubted) {
    t.facts.references.put({ ...reference, detail: { ...detail, ackId: undefined, denied: doubted || undefined } });
  }
  if (doubted) {
    const request = t.facts.correlation(reference.correlationId);
    const copies = request?.detail.copies?.filter((copy) => copy !== id);
    adoptNamedId(t, request && updateRequest(t, request.id, { detail: { copies } }), words);
    t.replyToHub('WARNING', about, `Sent twice, one copy denied: ${words}`, origin);
    t.ending = new Hold(
      'DENIED_IN_DOUBT',
      'A request that was sent twice was denied, probably as a duplicate. It stays open',
    );
  } else if (type === 'deny') denyToHub(t, reference, words, origin);
  else if (type === 'warning') t.replyToHub('WARNING', about, words, origin);
  else t.from.take('remark', 'remembered');
}

/** Which facts each statement to the hub gives. A patient who is denied has no status there either. */
const GIVES: Partial<Record<StatementType, Subject['about'][]>> = {
  PAT_UPD: ['patient', 'status'],
  PAT_STAT: ['status'],
  NEW_ADD: ['address'],
  DONOR_CB: ['donor'],
};

/** What the hub denies of a patient, an address or a donor is written again with the next message that has it. */
function countAsUnsent(t: Translation, denied: StatementType, { patient, detail }: Reference): void {
  const subjects = [...(detail.told ?? []), ...(patient ? [patientAt('hub', patient), statusAtHub(patient)] : [])];
  forgetTold(
    t,
    subjects.filter(({ about }) => Object.hasOwn(GIVES, denied) && GIVES[denied]?.includes(about)),
  );
}

/**
 * The inbound messages that the hub's WARNING or MSG_DEN can be about, latest first. A record replaces the one before,
 * so a reply to one is about the latest, unless that would choose among requests.
 */
export function messagesRepliedTo(t: Outbound): Reference[] {
  const { MSG_CODE: type = '' } = t.statement.fields;
  const all = t.facts.inboundFitting(t.partner.hubCode, type, t.statement.fields);
  const undenied = all.filter(({ detail, entryId }) => !detail.denied && entryId !== '0');
  if (undenied.length === 0) return all.slice(0, 1);
  const requests = new Set(undenied.flatMap(({ correlationId }) => correlationId ?? []));
  return Object.hasOwn(GIVES, type) && requests.size <= 1 ? undenied.slice(0, 1) : undenied;
}

/** A reply to a listed donor must not deny the result that the same donor had before. */
function mayBeAboutList(t: Outbound, named: string | undefined): boolean {
  const id = named ?? t.messageIds.donor?.id;
  return id !== undefined && t.facts.directoryRow('donor', t.partner.hubCode, id)?.detail.fromList === true;
}

/** The gateway wrote that statement after a message about another patient, so the partner has nothing to hear. */
function replyToCompanion(t: Outbound, about: StatementType, reference: Reference): void {
  if (t.type !== 'MSG_DEN')
    throw new Hold('MESSAGE_UNKNOWN', `It is about a ${about} that the gateway wrote by itself`);
  countAsUnsent(t, about, reference);
  t.from.takeRest('remembered');
  t.ending = new Hold('COMPANION_DENIED', `The hub denied a ${about} that followed a result for another patient`);
}

/** WARNING and MSG_DEN from the hub. */
export function replyFromHub(t: Outbound): void {
  const about = t.need('MSG_CODE') as StatementType;
  const ids = [t.from.take('REF_CODE'), t.from.take('P_ID'), t.from.take('D_ID') ?? t.from.take('CB_ID')];
  t.from.takeEach(['CB_ID', 'D_GRID'], 'carried');
  const fitting = messagesRepliedTo(t);
  const [reference] = fitting;
  if (!reference) throw new Hold('MESSAGE_UNKNOWN', 'MSG_CODE, REF_CODE and P_ID fit no message from this partner');
  if (fitting.length > 1) {
    for (const one of t.type === 'MSG_DEN' ? fitting : []) countAsUnsent(t, about, one);
    t.ending = new Hold('MESSAGE_AMBIGUOUS', 'MSG_CODE, REF_CODE and P_ID fit several messages from this partner');
    return void t.from.takeRest('remembered');
  }
  t.messageIds = idsOfAnswered(t, reference);
  if (about === 'DONOR_CB' && mayBeAboutList(t, ids[2]))
    throw new Hold('MESSAGE_UNKNOWN', "It may be about a match list's DONOR_CB, and not about the partner's result");
  if (reference.detail.role === 'companion') return replyToCompanion(t, about, reference);
  const remark = t.from.take('REMARK') ?? 'No reason was given';
  const words = [`${about}: ${remark}`, ...t.from.takeRest('carried')].join('; ');
  // A denial of the text that came with a message says nothing about the message, unless text is all it became.
  const onlyText =
    reference.detail.types.length === 1 || t.facts.correlation(reference.correlationId)?.kind === 'generic';
  const denies = t.type === 'MSG_DEN' && (about !== 'TXT_MSG' || onlyText);
  const to = { id: reference.id, retrievedAt: reference.detail.retrievedAt ?? t.context.now.toISOString() };
  t.respond(to, denies ? 'deny' : 'warning', words);
  if (words.length > (t.rules('messageResponse').of('remark').length ?? Infinity)) t.additions.text.push(words);
  if (!denies) return;
  t.facts.references.put({ ...reference, detail: { ...reference.detail, denied: true } });
  countAsUnsent(t, about, reference);
  undo(t, reference);
}
