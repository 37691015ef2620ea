import { postedKey, postsKey, updateRequest } from './correlation/requests';
import type { DeliveryResult, Receipt, Sequel } from './delivery';
import { digestOf } from './ids';
import { digestOfData, patientOnEmdis } from './legacy/known';
import { renewWish } from './lists/wishes';
import { attachmentPath } from './messages/attachments';
import { denyToHub, topicOfAnswered } from './messages/responses';
import { type Outcome, outcomeOf } from './outcome';
import { patientApiBody, savePatient, updateHubPatient } from './parties/hub-patient';
import { Hold, Refusal } from './stops';
import { GATEWAY, type Scene, Translation } from './translation';

/** A delivery that has ended. */
export interface Ended {
  sourceId: string;
  patient?: string;
  refCode?: string;
  inDoubt: boolean;
  sequel: Sequel;
  result: DeliveryResult;
}

const WMDA = 'Match-Connect';

/** The code of a rejection that is an operator's, and not WMDA's. */
export const DISCARDED = 'DISCARDED';
const originOf = ({ code }: { code: string }): string => (code === DISCARDED ? GATEWAY : WMDA);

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
  const detail = { ...posted, inDoubt: inDoubt || undefined, ackId: acknowledged ? undefined : posted.ackId };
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
  for (const remark of receipt.remarks ?? []) t.replyToHub('WARNING', posted.types[0] ?? '', remark, WMDA);
  if (text) t.textToPartner(text, { correlationId, posted: { types: posted.types, role: 'companion' } });
}

function settlePost(t: Translation, ended: Ended): void {
  const { sequel, result, patient } = ended;
  const answered = { patient, correlationId: sequel.correlationId, detail: sequel.posted ?? { types: [] } };
  t.topic = topicOfAnswered(t, answered);
  t.wakes.push(postsKey(t.partner.hubCode), ...(sequel.correlationId ? [postedKey(sequel.correlationId)] : []));
  if (result.fate === 'delivered') accepted(t, ended, result);
  if (result.fate === 'rejected') denyToHub(t, answered, wordsOf(result), originOf(result));
}

function settlePatient(t: Translation, { sequel, result, patient = '' }: Ended): void {
  let listing = t.facts.listing('hubPatient', t.local.hubCode, patient);
  if (!listing || result.fate === 'held') return;
  t.topic = { patient };
  if (result.fate === 'rejected') {
    listing = updateHubPatient(t, listing, { registration: 'rejected' });
    const onEmdis = patientOnEmdis(t, patient)?.digest === digestOfData(listing.detail.fields);
    t.replyToHub(onEmdis ? 'WARNING' : 'MSG_DEN', 'PAT_UPD', wordsOf(result), originOf(result));
  } else {
    const { wmdaId: before, formerWmdaIds = [] } = listing.detail;
    const wmdaId = result.wmdaId ?? before;
    if ((t.facts.listingByAlias('hubPatient', listing.owner, String(wmdaId))?.id ?? patient) !== patient) {
      t.ending = new Hold('WMDA_ID_REUSED', 'The Patient API gave a wmdaId that another patient has');
      return;
    }
    const former = before === undefined || before === wmdaId ? {} : { formerWmdaIds: [...formerWmdaIds, before] };
    listing = updateHubPatient(t, listing, { registration: 'saved', wmdaId, ...former });
  }
  renewWish(t, patient);
  // A PAT_UPD that came during the call has not been saved yet.
  if (digestOf(patientApiBody(t, listing)) !== sequel.patientDigest) savePatient(t, listing);
}

/** What follows from the end of a delivery: ids to store, and who is told. The outcome is the delivery's own. */
export function settle(ended: Ended, scene: Scene): Outcome {
  const t = new Translation(scene);
  const { sequel, result } = ended;
  if (sequel.patientDigest) settlePatient(t, ended);
  else if (sequel.posted) settlePost(t, ended);
  else if (sequel.download && result.fate !== 'delivered') {
    t.topic = sequel.download.topic;
    t.textToHub(
      `An attachment could not be fetched. It is not at\n${attachmentPath(sequel.download.id)}\n${result.cause}`,
    );
    t.ending = new Hold(result.code, result.cause);
  } else if (sequel.acknowledge && result.fate === 'delivered') {
    t.topic = { patient: ended.patient, refCode: ended.refCode };
    t.respond(sequel.acknowledge, 'acknowledge');
  }
  if (result.fate !== 'delivered') {
    const told = result.fate === 'rejected' && t.statements.length > 0;
    t.ending ??= new (told ? Refusal : Hold)(result.code, result.cause);
  }
  return outcomeOf(t);
}
