import { postedKey, postsKey, updateRequest } from '../directory/requests';
import { type Ended, GATEWAY, originOf, type Receipt, WMDA } from '../core/delivery';
import { isOpen } from '../facts/records';
import { forgetTold, noteDelivered } from '../directory/told';
import { followWithNewest } from './last-check';
import { attachmentPath } from '../messages/attachments';
import { denyToHub, isWithdrawal, takeBackEffects, topicOfAnswered, undo } from '../messages/responses';
import { type Outcome, outcomeOf } from '../core/outcome';
import { patientSaved } from '../parties/registration';
import { changeReservation } from '../directory/reservations';
import { heldWords, Hold, OVERTAKEN, Refusal } from '../fields/stops';
import { type Scene, Translation } from '../core/translation';

function wordsOf({ cause, detail }: { cause: string; detail?: string }): string {
  return detail ?? cause;
}

function accepted(t: Translation, { sequel, sourceId, patient, inDoubt }: Ended, receipt: Receipt): void {
  const { posted, correlationId, text } = sequel;
  const id = receipt.referenceMessageId;
  if (!posted || !id) return;
  if (t.facts.references.find('reference', id).length > 0) {
    t.ending = new Hold('REFERENCE_REUSED', 'Match-Connect gave it an id that already names another message');
    return;
  }
  const acknowledged = t.partner.acknowledge === 'accepted';
  const told = sequel.tells?.map(({ subject }) => subject);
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
    t.topic.referenceMessageId = id;
  }
  if (acknowledged && posted.ackId) t.acknowledgeToHub(posted.ackId);
  for (const remark of receipt.remarks ?? []) t.replyToHub('WARNING', posted.types[0], remark, WMDA);
  if (text) t.textToPartner(text, { correlationId, posted: { types: posted.types, role: 'companion' } });
}

/** A held cancellation or release counted as not sent, and has now arrived. */
function withdrawAfterAll(t: Translation, { sequel, sourceId }: Ended): void {
  const request = t.facts.correlation(sequel.correlationId);
  if (!request) return;
  if (sequel.posted?.closed && isOpen(request))
    updateRequest(t, request.id, { state: 'cancelled', detail: { closedBy: sourceId } });
  if (sequel.posted?.role === 'release')
    changeReservation(t, request, 'released', { version: sequel.reservation?.version });
}

function settlePost(t: Translation, ended: Ended): void {
  const { sequel, result, patient, sourceId: entryId } = ended;
  const detail = sequel.posted ?? { types: [] };
  const answered = { patient, entryId, correlationId: sequel.correlationId, detail };
  const [type] = detail.types;
  t.topic = topicOfAnswered(t, answered);
  t.wakes.push(postsKey(t.partner.hubCode), ...(sequel.correlationId ? [postedKey(sequel.correlationId)] : []));
  if (result.fate === 'delivered') {
    accepted(t, ended, result);
    if (sequel.wasHeld && isWithdrawal(detail)) withdrawAfterAll(t, ended);
  } else if (result.fate === 'held') {
    // The partner still has the request or the reservation, so the hub's next REQ_CAN or STP goes again.
    if (isWithdrawal(detail)) takeBackEffects(t, answered);
    if (detail.role !== 'operator') t.replyToHub('WARNING', type, heldWords(result.cause));
  } else if (result.code === OVERTAKEN && detail.role === 'release') {
    takeBackEffects(t, answered);
    t.replyToHub('WARNING', type, `The release was not sent, and the donor stays reserved. ${result.cause}`);
    if (detail.ackId) t.acknowledgeToHub(detail.ackId);
  } else denyToHub(t, answered, wordsOf(result), originOf(result));
}

function settleHubFile(t: Translation, { sequel, result, patient, refCode }: Ended): void {
  const { acknowledge } = sequel;
  if (!acknowledge) return;
  t.topic = { patient, refCode };
  if (result.fate === 'delivered') return t.respond(acknowledge, 'acknowledge');
  if (result.fate === 'held' || originOf(result) !== GATEWAY)
    return t.respond(acknowledge, 'warning', heldWords(result.cause));
  // It ends as if the hub had denied all that is in it.
  t.respond(acknowledge, 'deny', result.cause);
  const reference = t.facts.reference(t.partner.hubCode, acknowledge.id);
  if (reference) (result.code === OVERTAKEN ? takeBackEffects : undo)(t, reference);
}

/** What follows from the end of a delivery: ids to store, and who is told. The outcome is the delivery's own. */
export function settle(ended: Ended, scene: Scene): Outcome {
  const t = new Translation(scene);
  const { sequel, result } = ended;
  const { tells = [] } = sequel;
  if (result.fate === 'delivered') for (const telling of tells) noteDelivered(t, telling, sequel.wasHeld);
  else
    forgetTold(
      t,
      tells.map(({ subject }) => subject),
    );
  if (sequel.patientDigest) patientSaved(t, ended);
  else if (sequel.posted) settlePost(t, ended);
  else if (sequel.download && result.fate !== 'delivered') {
    t.topic = sequel.download.topic;
    t.textToHub(
      `An attachment could not be fetched. It is not at\n${attachmentPath(sequel.download.id)}\n${result.cause}`,
    );
    t.ending = new Hold(result.code, result.cause);
  } else settleHubFile(t, ended);
  if (result.fate === 'delivered' && sequel.wasHeld) for (const telling of tells) followWithNewest(t, telling, sequel);
  if (result.fate !== 'delivered') {
    const told =
      result.fate === 'rejected' && (result.code === OVERTAKEN || t.deliveries().some(({ queue }) => queue === 'hub'));
    t.ending ??= new (told ? Refusal : Hold)(result.code, result.cause);
  }
  return outcomeOf(t);
}
