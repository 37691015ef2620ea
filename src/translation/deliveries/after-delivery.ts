import { companion, type Ended, GATEWAY, originOf, type Receipt, subjectsOf, WMDA } from '../core/delivery';
import { type Outcome, outcomeOf } from '../core/outcome';
import { Translation, type TranslationContext } from '../core/translation';
import { postedKey, postsKey, updateRequest } from '../directory/requests';
import { changeReservation, isCause } from '../directory/reservations';
import { forgetTold, noteDelivered } from '../directory/told';
import { isOpen } from '../facts/records';
import { heldWords, Hold, OVERTAKEN, Refusal } from '../fields/stops';
import { attachmentPath } from '../messages/attachments';
import { denyToHub, idsOfAnswered, isWithdrawal, takeBackEffects, undo } from '../messages/responses';
import { tellDonorChanges, tellIfUnavailable } from '../parties/hub-donor';
import { patientSaved } from '../parties/registration';
import { CROSSED_CANCELLATION, isSampleResult, stopAfterAll } from '../parties/withdraw';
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

/** A held cancellation, release or sample result counted as not sent, and has now arrived. */
function endAfterAll(t: Translation, { afterDelivery, sourceId }: Ended): void {
  const { correlationId, posted, reservation } = afterDelivery;
  const request = t.facts.correlation(correlationId);
  if (!request || !posted) return;
  const state = isWithdrawal(posted) ? 'cancelled' : 'answered';
  if (posted.closed && isOpen(request)) updateRequest(t, request.id, { state, detail: { closedBy: sourceId } });
  if (posted.role === 'release' || posted.frees)
    changeReservation(t, request, 'released', { version: reservation?.version });
  else if (posted.role === 'cancellation' && posted.closed && isCause(t, request))
    t.replyToHub('WARNING', 'REQ_CAN', CROSSED_CANCELLATION);
}

/** The partner still waits for the answer, and has not been told what happened to the donor after it. */
function tellWhyUnconfirmed(t: Translation, correlationId: string | undefined): void {
  const request = t.facts.correlation(correlationId);
  if (request && isOpen(request)) tellDonorChanges(t, request, companion('DONOR_CB'));
}

function followPost(t: Translation, ended: Ended): void {
  const { afterDelivery, result, patient, sourceId: entryId } = ended;
  const { correlationId, wasHeld } = afterDelivery;
  const detail = { types: [], ...afterDelivery.posted, told: subjectsOf(afterDelivery) };
  const answered = { patient, entryId, correlationId, detail };
  const [type] = detail.types;
  const endsSomething = isWithdrawal(detail) || isSampleResult(detail);
  t.messageIds = idsOfAnswered(t, answered);
  t.wakes.push(postsKey(t.partner.hubCode), ...(correlationId ? [postedKey(correlationId)] : []));
  if (result.status === 'delivered') {
    accepted(t, ended, result);
    if (wasHeld && endsSomething) endAfterAll(t, ended);
  } else if (result.status === 'held') {
    // The partner still has the request or the reservation, so the hub's next REQ_CAN or STP goes again.
    if (endsSomething) takeBackEffects(t, { ...answered, detail: { ...detail, says: undefined } });
    if (detail.role !== 'operator') t.replyToHub('WARNING', type, heldWords(result.cause));
    if (!wasHeld) tellIfUnavailable(t, answered);
    stopAfterAll(t, answered);
  } else if (result.code === OVERTAKEN && detail.role === 'release') {
    takeBackEffects(t, answered);
    t.replyToHub('WARNING', type, `The release was not sent, and the donor stays reserved. ${result.cause}`);
    if (detail.ackId) t.acknowledgeToHub(detail.ackId);
  } else {
    denyToHub(t, answered, wordsOf(result), originOf(result));
    if (result.code === OVERTAKEN && afterDelivery.reservation?.does === 'confirm')
      tellWhyUnconfirmed(t, correlationId);
  }
}

function followHubFile(t: Translation, { afterDelivery, result, patient, refCode }: Ended): void {
  const { acknowledge } = afterDelivery;
  if (!acknowledge) return;
  t.messageIds = { patient, refCode };
  if (result.status === 'delivered')
    return t.respond(acknowledge, acknowledge.warning ? 'warning' : 'acknowledge', acknowledge.warning);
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
