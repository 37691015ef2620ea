import { isOneOf } from '../../emdis';
import {
  type AfterDelivery,
  companion,
  type Ended,
  GATEWAY,
  originOf,
  type Receipt,
  subjectsOf,
  WMDA,
} from '../core/delivery';
import { type Outcome, outcomeOf } from '../core/outcome';
import { Translation, type TranslationContext } from '../core/translation';
import { storedDonor } from '../directory/donor-facts';
import { postedKey, postsKey, updateRequest } from '../directory/requests';
import { changeReservation, isCause } from '../directory/reservations';
import { forgetTold, noteDelivered } from '../directory/told';
import { isOpen } from '../facts/records';
import { heldWords, Hold, OVERTAKEN, Refusal } from '../fields/stops';
import { attachmentPath } from '../messages/attachments';
import { denyToHub, idsOfAnswered, isWithdrawal, takeBackEffects, undo } from '../messages/responses';
import { tellDonorChanges } from '../parties/hub-donor';
import { patientSaved } from '../parties/registration';
import { CROSSED_CANCELLATION } from '../parties/withdraw';
import { followWithNewest } from './last-check';

function wordsOf({ cause, detail }: { cause: string; detail?: string }): string {
  return detail ?? cause;
}

function accepted(t: Translation, { afterDelivery, sourceId, patient, inDoubt }: Ended, receipt: Receipt): void {
  const { posted, correlationId, text } = afterDelivery;
  const id = receipt.referenceMessageId;
  if (!posted || !id) return;
  if (t.facts.references.find('reference', id).length > 0) {
    t.ending = new Hold('REFERENCE_REUSED', 'Match-Connect gave it an id that already names another message');
    return;
  }
  const acknowledged = t.partner.acknowledge === 'accepted';
  const told = subjectsOf(afterDelivery);
  const detail = { ...posted, told, inDoubt: inDoubt || undefined, ackId: acknowledged ? undefined : posted.ackId };
  t.facts.references.put({
    id,
    partner: t.partner.hubCode,
    direction: 'outbound',
    entryId: sourceId,
    patient,
    correlationId,
    detail,
  });
  if (correlationId && posted.role === 'request') {
    updateRequest(t, correlationId, { referenceMessageId: id, inDoubt });
    t.messageIds.referenceMessageId = id;
  }
  if (acknowledged && posted.ackId) t.acknowledgeToHub(posted.ackId);
  for (const remark of receipt.remarks ?? []) t.replyToHub('WARNING', posted.types[0], remark, WMDA);
  if (text) t.textToPartner(text, { correlationId, posted: { types: posted.types, role: 'companion' } });
}

/** A held cancellation or release counted as not sent, and has now arrived. */
function withdrawAfterAll(t: Translation, { afterDelivery, sourceId }: Ended): void {
  const request = t.facts.correlation(afterDelivery.correlationId);
  if (!request) return;
  if (afterDelivery.posted?.closed && isOpen(request))
    updateRequest(t, request.id, { state: 'cancelled', detail: { closedBy: sourceId } });
  if (afterDelivery.posted?.role === 'release')
    changeReservation(t, request, 'released', { version: afterDelivery.reservation?.version });
  else if (afterDelivery.posted?.closed && request.state === 'answered' && isCause(t, request))
    t.replyToHub('WARNING', 'REQ_CAN', CROSSED_CANCELLATION);
}

/** Only an answer to a request says something; a text about the donor does not. */
const hasDonorBlock = ({ posted, tells = [] }: AfterDelivery): boolean =>
  !!posted?.says && tells.some(({ subject }) => subject.about === 'donor');

/** A result is held, but the bad news in its block does not wait for an operator. */
function tellIfUnavailable(t: Translation, { afterDelivery }: Ended): void {
  const request = t.facts.correlation(afterDelivery.correlationId);
  if (request && isOneOf(storedDonor(t, request).D_STATUS, 'TU', 'DE'))
    tellDonorChanges(t, request, companion('DONOR_CB'));
}

function followPost(t: Translation, ended: Ended): void {
  const { afterDelivery, result, patient, sourceId: entryId } = ended;
  const detail = afterDelivery.posted ?? { types: [] };
  const answered = { patient, entryId, correlationId: afterDelivery.correlationId, detail };
  const [type] = detail.types;
  t.messageIds = idsOfAnswered(t, answered);
  t.wakes.push(
    postsKey(t.partner.hubCode),
    ...(afterDelivery.correlationId ? [postedKey(afterDelivery.correlationId)] : []),
  );
  if (result.status === 'delivered') {
    accepted(t, ended, result);
    if (afterDelivery.wasHeld && isWithdrawal(detail)) withdrawAfterAll(t, ended);
  } else if (result.status === 'held') {
    // The partner still has the request or the reservation, so the hub's next REQ_CAN or STP goes again.
    if (isWithdrawal(detail)) takeBackEffects(t, answered);
    if (detail.role !== 'operator') t.replyToHub('WARNING', type, heldWords(result.cause));
    if (hasDonorBlock(afterDelivery) && !afterDelivery.wasHeld) tellIfUnavailable(t, ended);
  } else if (result.code === OVERTAKEN && detail.role === 'release') {
    takeBackEffects(t, answered);
    t.replyToHub('WARNING', type, `The release was not sent, and the donor stays reserved. ${result.cause}`);
    if (detail.ackId) t.acknowledgeToHub(detail.ackId);
  } else denyToHub(t, answered, wordsOf(result), originOf(result));
}

function followHubFile(t: Translation, { afterDelivery, result, patient, refCode }: Ended): void {
  const { acknowledge } = afterDelivery;
  if (!acknowledge) return;
  t.messageIds = { patient, refCode };
  if (result.status === 'delivered') return t.respond(acknowledge, 'acknowledge');
  if (result.status === 'held' || originOf(result) !== GATEWAY)
    return t.respond(acknowledge, 'warning', heldWords(result.cause));
  // It ends as if the hub had denied all that is in it.
  t.respond(acknowledge, 'deny', result.cause);
  const reference = t.facts.reference(t.partner.hubCode, acknowledge.id);
  if (reference) (result.code === OVERTAKEN ? takeBackEffects : undo)(t, reference);
}

/** What follows from the end of a delivery: ids to store, and who is told. The outcome is the delivery's own. */
export function followDelivery(ended: Ended, context: TranslationContext): Outcome {
  const t = new Translation(context);
  const { afterDelivery, result } = ended;
  const { tells = [] } = afterDelivery;
  if (result.status === 'delivered') for (const telling of tells) noteDelivered(t, telling, afterDelivery.wasHeld);
  else forgetTold(t, subjectsOf(afterDelivery));
  if (afterDelivery.patientDigest) patientSaved(t, ended);
  else if (afterDelivery.posted) followPost(t, ended);
  else if (afterDelivery.download && result.status !== 'delivered') {
    t.messageIds = afterDelivery.download.topic;
    t.textToHub(
      `An attachment could not be fetched. It is not at\n${attachmentPath(afterDelivery.download.id)}\n${result.cause}`,
    );
    t.ending = new Hold(result.code, result.cause);
  } else followHubFile(t, ended);
  if (result.status === 'delivered' && afterDelivery.wasHeld)
    for (const telling of tells) followWithNewest(t, telling, afterDelivery);
  if (result.status !== 'delivered') {
    const told =
      result.status === 'rejected' &&
      (result.code === OVERTAKEN || t.deliveries().some(({ queue }) => queue === 'hub'));
    t.ending ??= new (told ? Refusal : Hold)(result.code, result.cause);
  }
  return outcomeOf(t);
}
