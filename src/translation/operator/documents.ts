import type { JsonObject } from '../../common/json';
import type { ConnectType } from '../../config/profile';
import { closeRequest, tieToRequest, updateRequest } from '../directory/requests';
import type { AttachedFile, AfterDelivery, ToWmda } from '../core/delivery';
import { overlay } from '../facts/merge';
import type { Correlation } from '../facts/records';
import { describeGaps } from '../fields/carry';
import { midnightOf } from '../fields/dates';
import { attachmentNames } from '../messages/attachments';
import { confirmReservation } from '../messages/reservation';
import { Outbound } from '../core/outbound';
import { type Outcome, outcomeOf } from '../core/outcome';
import { hubDonorOf, storedDonor } from '../directory/donor-facts';
import { learnHubDonor } from '../parties/hub-donor';
import { buildDonorBlock, reportDonor } from '../parties/hub-donor-block';
import { patientBlock } from '../directory/hub-patient';
import { reservationOf } from '../directory/reservations';
import { Refusal } from '../fields/stops';
import { type TranslationContext, Translation } from '../core/translation';

/** What an operator sends about a request. */
export interface Documents {
  files: AttachedFile[];
  /** Of a cord report: whether the unit is reserved for the patient. */
  confirmed?: boolean;
}

type Message = [type: ConnectType, message: JsonObject, afterDelivery?: AfterDelivery];

const NO_CORD_REPORT = "It is not a partner's cord report request that is still open";

export const awaitsCordReport = ({ kind, requester, state }: Record<'kind' | 'requester' | 'state', string>): boolean =>
  kind === 'cordReport' && requester === 'partner' && state === 'open';

function cordReport(t: Outbound, request: Correlation, given: boolean | undefined): Message {
  // The partner would take a no as the end of the reservation that the hub has confirmed for this request.
  const reservation = reservationOf(t, request);
  const standing = reservation?.requests.includes(request.id) ? reservation : undefined;
  if (standing && given === false) {
    throw new Refusal(
      'RESERVATION_STANDS',
      'The hub has reserved the unit for this request, so confirmed cannot be false',
    );
  }
  const confirmed = given ?? standing !== undefined;
  const stored = storedDonor(t, request);
  if (confirmed && !standing && stored.D_STATUS === 'OP') {
    throw new Refusal('RESERVATION_STANDS', 'The unit is reserved for another patient, so confirmed cannot be true');
  }
  if (confirmed && !standing) {
    const report = { fields: { D_STATUS: 'RS' }, version: t.version };
    learnHubDonor(t, hubDonorOf(t, request), report, { patient: request.patient, request, tellsOwn: true });
    confirmReservation(t, request);
  }
  const until = standing?.until;
  const fields = confirmed ? overlay(stored, { D_STATUS: 'RS', ...(until && { D_STAT_END_DATE: until }) }) : stored;
  const block = buildDonorBlock(t, request, fields, 'cordReport');
  if (block.gaps.length > 0) {
    throw new Refusal('CORD_INCOMPLETE', `Have the hub send the unit's data first: ${describeGaps(block.gaps)}`);
  }
  const afterDelivery = reportDonor(t, request, block, confirmed);
  if (confirmed) afterDelivery.reservation = { does: 'confirm', version: t.version };
  const expirationDate = until && midnightOf(until);
  return ['cordReport', { confirmed, expirationDate, donor: block.json }, afterDelivery];
}

/** The directory has the whole block only of the hub's own patients. A text message needs none. */
function documents(t: Outbound, request: Correlation): Message {
  const sendable = !!t.profile.messages.documents.send;
  if (sendable && !t.rules('documents').of('patient.hla').required) return ['documents', {}];
  const patient = request.requester === 'hub' && t.facts.directoryRow('hubPatient', t.local.hubCode, request.patient);
  if (sendable && patient) return ['documents', { patient: patientBlock(t, patient).json }];
  return ['text', { text: 'Documents about this request are attached.' }];
}

/** Throws a `Refusal`, which is for the operator. */
export function sendDocuments(
  request: Correlation,
  { files: given, confirmed }: Documents,
  context: TranslationContext,
): Outcome {
  const isReport = awaitsCordReport(request);
  // A partner's warning reaches the hub under this type.
  const t = new Outbound(context, { type: isReport ? 'CBR_REQ' : 'TXT_MSG', fields: {} });
  if (!t.profile.attachments) throw new Refusal('NO_COUNTERPART', `Profile ${t.profile.name} has no attachments`);
  if (t.profile.attachmentBlock === 'single' && given.length > 1) {
    throw new Refusal('ATTACHMENT_COUNT', `Profile ${t.profile.name} takes one attachment in a message`);
  }
  if (request.state === 'denied') throw new Refusal('REQUEST_DENIED', 'The request was denied');
  if (request.detail.onEmdis) throw new Refusal('NO_COUNTERPART', 'The request began on EMDIS: send documents there');
  if (!request.referenceMessageId)
    throw new Refusal('REQUEST_NOT_POSTED', 'Match-Connect has not yet accepted the request');
  if (confirmed && !isReport)
    throw new Refusal('NOT_AN_OPEN_CORD_REPORT', `${NO_CORD_REPORT}, so nothing can be confirmed`);
  tieToRequest(t, request);

  const [type, message, afterDelivery] = isReport ? cordReport(t, request, confirmed) : documents(t, request);
  const usual = isReport ? 'cbuReport' : 'collectionGeneralAttachment';
  const files = given.map((file) => ({ ...file, description: file.description ?? usual }));
  const names = attachmentNames(t.rules(type));
  const blocks = files.map(({ id, description, fileName }) => ({
    [names.guid]: id,
    [names.description]: description,
    [names.fileName]: fileName,
  }));
  const attachment = t.profile.attachmentBlock === 'single' ? blocks[0] : blocks;
  const closed = isReport && closeRequest(t, request, 'answered');
  t.post(
    type,
    { ...t.citation(), ...message, attachment },
    { ...t.afterDelivery({ role: 'operator', closed }), ...afterDelivery },
  );

  const post = t.posts[0] as ToWmda;
  if (post.call.name === 'send') post.call = { ...post.call, name: 'sendFiles', receiver: t.partner.ion, files };
  // A slow upload must not delay a cancellation. Only a cord report, which states the unit's status, keeps its place.
  if (!isReport) post.lane = `documents ${request.id}`;
  t.finish();
  return outcomeOf(t);
}

/** Any other request is open at both sides, and only the one that made it can cancel it. */
export function isClosable({ kind, state, onEmdis }: { kind: string; state: string; onEmdis?: boolean }): boolean {
  return state === 'open' && (kind === 'cordReport' || !!onEmdis);
}

/** Ends a cord report request that was answered by mail or fax, or a request that began on EMDIS. Nothing is sent. */
export function closeCordReportRequest(request: Correlation, context: TranslationContext): Outcome {
  if (!isClosable({ ...request, onEmdis: request.detail.onEmdis })) {
    throw new Refusal(
      'NOT_AN_OPEN_CORD_REPORT',
      'Only an open cord report request, or an open request on EMDIS, can be closed',
    );
  }
  const t = new Translation(context);
  tieToRequest(t, request);
  closeRequest(t, request, 'answered');
  updateRequest(t, request.id, { detail: { closedByHand: true } });
  return outcomeOf(t);
}
