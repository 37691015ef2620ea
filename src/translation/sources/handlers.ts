import type { ConnectType } from '../../config/profile';
import type { MessageType } from '../../emdis/dictionary/lookup';
import type { Inbound } from '../core/inbound';
import type { Outbound } from '../core/outbound';
import { isSearchingOnEmdis } from '../directory/on-emdis';
import { Refusal } from '../fields/stops';
import { followUpFromHub, followUpFromPartner } from '../flows/follow-up';
import { requestFromHub, requestFromPartner } from '../flows/request';
import { institutionFromHub } from '../messages/address';
import { cancellationFromHub, cancellationFromPartner, releaseFromPartner } from '../messages/cancellation';
import { CORD_REPORT_REQUEST, cordReportFromPartner, cordReportRequestFromPartner } from '../messages/cord-report';
import { cordUnitFromHub, donorFromHub } from '../messages/donor';
import { IDM_REQUEST, idmRequestFromHub, idmResultFromHub, idmResultFromPartner } from '../messages/idm';
import { patientFromHub, patientStatusFromHub } from '../messages/patient';
import { rejectionFromHub, rejectionFromPartner } from '../messages/rejection';
import { reminderFromHub, reminderFromPartner } from '../messages/reminder';
import {
  RESERVATION_REQUEST,
  reservationNoticeFromHub,
  reservationResponseFromHub,
  reservationResponseFromPartner,
} from '../messages/reservation';
import { replyFromHub, responseFromPartner } from '../messages/responses';
import {
  SAMPLE_ARRIVAL,
  SAMPLE_INFO,
  sampleArrivalFromHub,
  sampleRequestFromHub,
  sampleRequestFromPartner,
  sampleResultFromHub,
  sampleResultFromPartner,
} from '../messages/sample';
import { alertFromWmda, findPartnersIds, ping, textFromHub, textFromPartner } from '../messages/text';
import {
  TYPING_REQUEST,
  typingRequestFromPartner,
  typingResultFromHub,
  typingResultFromPartner,
} from '../messages/typing';
import { genericRequestFromPartner, workupRequestFromHub, workupStatusFromHub } from '../messages/workup';
import { writePartnerPatient } from '../parties/partner-patient';

/** The journal has it, and nothing more is done. */
function record(): void {}

/** It is here only if it cannot go on EMDIS. */
function endOfList(t: Outbound): void {
  t.messageIds = { patient: t.statement.fields.P_ID };
  if (isSearchingOnEmdis(t, t.messageIds.patient))
    t.additions.warnings.push('The list was not sent: its search came on EMDIS, and no ECS runs');
}

function refuse({ type }: Outbound): never {
  throw new Refusal('NO_COUNTERPART', `${type} has no counterpart in Match-Connect`);
}

export const FROM_HUB: Readonly<Record<MessageType, (t: Outbound) => unknown>> = {
  NEW_ADD: institutionFromHub,
  PAT_UPD: patientFromHub,
  PAT_STAT: patientStatusFromHub,
  TYP_REQ: (t) => requestFromHub(t, TYPING_REQUEST),
  TYP_RES: typingResultFromHub,
  SMP_REQ: sampleRequestFromHub,
  SMP_INFO: (t) => followUpFromHub(t, SAMPLE_INFO),
  SMP_ARR: sampleArrivalFromHub,
  SMP_RES: sampleResultFromHub,
  IDM_REQ: idmRequestFromHub,
  IDM_RES: idmResultFromHub,
  RSV_REQ: (t) => requestFromHub(t, RESERVATION_REQUEST),
  RSV_RES: reservationResponseFromHub,
  RSV_NOT: reservationNoticeFromHub,
  CBR_REQ: (t) => requestFromHub(t, CORD_REPORT_REQUEST),
  WOR_REQ: workupRequestFromHub,
  MARR_STAT: workupStatusFromHub,
  DONOR_CB: donorFromHub,
  CBU_FULL: cordUnitFromHub,
  CBU_DIFF: cordUnitFromHub,
  NO_RES: rejectionFromHub,
  REQ_CAN: cancellationFromHub,
  RES_REM: reminderFromHub,
  TXT_MSG: textFromHub,
  WARNING: replyFromHub,
  MSG_DEN: replyFromHub,
  MSG_ACK: record,
  MATCH_SUM: endOfList,
  PHEN_LIST: record,
  ALM_RES: record,
  ALM_REQ: refuse,
  ADMIN: refuse,
};

export const FROM_PARTNER: Readonly<Record<ConnectType, (t: Inbound) => unknown>> = {
  typingRequest: typingRequestFromPartner,
  typingResult: typingResultFromPartner,
  sampleRequest: sampleRequestFromPartner,
  sampleInfo: (t) => followUpFromPartner(t, SAMPLE_INFO),
  sampleArrival: (t) => followUpFromPartner(t, SAMPLE_ARRIVAL),
  sampleResult: sampleResultFromPartner,
  idmRequest: (t) => requestFromPartner(t, IDM_REQUEST),
  idmResult: idmResultFromPartner,
  reservationRequest: (t) => requestFromPartner(t, RESERVATION_REQUEST),
  reservationResponse: reservationResponseFromPartner,
  release: releaseFromPartner,
  cancellation: cancellationFromPartner,
  rejection: rejectionFromPartner,
  reminder: reminderFromPartner,
  genericRequest: genericRequestFromPartner,
  cordReportRequest: cordReportRequestFromPartner,
  cordReport: cordReportFromPartner,
  documents: findPartnersIds,
  patientUpdate: (t) => writePartnerPatient(t, 'update'),
  text: textFromPartner,
  messageResponse: responseFromPartner,
  alert: alertFromWmda,
  alertUpdate: alertFromWmda,
  ping,
};
