import type { Profile } from '../options';
import type { Kind } from './messages';
import { words } from './scalars';

export interface Endpoint {
  /** Absent for what only WMDA sends. */
  kind?: Kind;
  send?: string;
  retrieve: string;
  /** In `availableMessages`. */
  key: string;
  messageType: string;
}

// Columns: kind, send path, Retrieve path, key, and the messageType where that is not the key.
const EVERY_PROFILE = `
  typingRequest      extendedTypingRequestRequest   extendedTypingRequestRetrieve          extendedTypingRequest
  sampleRequest      sampleRequestRequest           sampleRequestRetrieve                  sampleRequest
  sampleInfo         sampleInfoRequest              sampleInfoRetrieve                     sampleInfo
  sampleArrival      sampleArrivalRequest           sampleArrivalRetrieve                  sampleArrival
  sampleResult       sampleResponseRequest          sampleResponseRetrieve                 sampleResponse
  idmRequest         infectiousDiseaseMarkerRequest infectiousDiseaseMarkerRequestRetrieve infectiousDiseaseMarkerRequest
  reservationRequest reservationRequestRequest      reservationRequestRetrieve             reservationRequest
  release            reservationReleaseRequest      reservationReleaseRetrieve             reservationRelease
  cancellation       requestCancellationRequest     requestCancellationRetrieve            requestCancellation
  rejection          requestRejectedRequest         requestRejectedRetrieve                requestRejected
  reminder           resultReminderRequest          resultReminderRetrieve                 resultReminder
  genericRequest     genericRequestRequest          genericRequestRetrieve                 genericRequest
  patientUpdate      updateRegisteredPatient        updateRegisteredPatientRetrieve        updatedPatient
  messageResponse    MessageResponseRequest         MessageResponseRetrieve                messageResponse
  -                  -                              AlertRetrieve                          alert
  -                  -                              AlertUpdateRetrieve                    alert
  -                  -                              pingRetrieve                           ping`;

const BOTH_V2 = `
  typingResult            extendedTypingDonorResponseRequest        extendedTypingDonorResponseRetrieve        typingResponse extendedTypingResponse
  cordTypingResult        extendedTypingCbuResponseRequest          extendedTypingCbuResponseRetrieve          typingResponse extendedTypingResponse
  idmResult               infectiousDiseaseMarkerDonorResultRequest infectiousDiseaseMarkerDonorResultRetrieve infectiousDiseaseMarkerResult
  cordIdmResult           infectiousDiseaseMarkerCbuResultRequest   infectiousDiseaseMarkerCbuResultRetrieve   infectiousDiseaseMarkerResult
  reservationResponse     reservationDonorResponseRequest           reservationDonorResponseRetrieve           reservationResponse
  cordReservationResponse reservationCbuResponseRequest             reservationCbuResponseRetrieve             reservationResponse
  cordReportRequest       cordBloodUnitReportRequest                cordBloodUnitReportRequestRetrieve         cordBloodUnitReportRequest
  cordReport              cordBloodUnitReportResponseRequest        cordBloodUnitReportResponseRetrieve        cordBloodUnitReportResponse
  documents               genericDocumentExchangeRequestRequest     genericDocumentExchangeRequestRetrieve     genericDocumentExchangeRequest attachment`;

const V1 = `
  typingResult        extendedTypingResponseRequest        extendedTypingResponseRetrieve        typingResponse extendedTypingResponse
  idmResult           infectiousDiseaseMarkerResultRequest infectiousDiseaseMarkerResultRetrieve infectiousDiseaseMarkerResult
  reservationResponse reservationResponseRequest           reservationResponseRetrieve           reservationResponse`;

const INFO_MESSAGE = 'text infoMessageRequest infoMessageRetrieve textMessage';
const TEXT_MESSAGE = 'text textMessageRequest textMessageRetrieve textMessage';

function rows(...tables: string[]): Endpoint[] {
  return tables
    .flatMap((table) => table.trim().split('\n'))
    .map((line) => {
      const [kind, send, retrieve, key, messageType = key] = words(line) as [
        Kind | '-',
        string,
        string,
        string,
        string?,
      ];
      return { ...(kind !== '-' && { kind, send }), retrieve, key, messageType };
    });
}

export const ENDPOINTS: Record<Profile, Endpoint[]> = {
  v2: rows(EVERY_PROFILE, BOTH_V2, INFO_MESSAGE),
  'v2-early': rows(EVERY_PROFILE, BOTH_V2, TEXT_MESSAGE),
  v1: rows(EVERY_PROFILE, V1, TEXT_MESSAGE),
};

const ANSWERED_AS_META: Record<Profile, (kind: Kind) => boolean> = {
  v2: (kind) => kind === 'text',
  'v2-early': (kind) => kind === 'text' || kind === 'documents',
  v1: (kind) => kind !== 'patientUpdate',
};

/** The pages put a post's meta block under one of two names. */
export function replyKey(profile: Profile, kind: Kind): string {
  return ANSWERED_AS_META[profile](kind) ? 'metaInformation' : 'wmdaResponse';
}
