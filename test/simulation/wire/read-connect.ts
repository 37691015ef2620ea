import type { Directory } from '../model/directory';
import type { DonorFacts, Kind, Message } from '../model/message';
import type { Registry } from '../registries';
import { ENDPOINTS } from './endpoints';
import { donorVersion, emdisTypeOf, expiryVersion, factsInText, patientVersion, REAL_NAME } from './values';

/** A gateway's posts as a partner reads them. */

const KINDS: Record<string, Kind> = {
  typingResponse: 'result',
  infectiousDiseaseMarkerResult: 'result',
  reservationResponse: 'result',
  sampleInfo: 'sampleInfo',
  sampleArrival: 'arrival',
  sampleResponse: 'sampleResult',
  reservationRelease: 'release',
  requestCancellation: 'cancellation',
  requestRejected: 'rejection',
  resultReminder: 'reminder',
  textMessage: 'text',
  updatedPatient: 'patient',
};

const RESPONSES: Record<string, Kind> = { warning: 'warning', deny: 'denial' };

function donorFacts(own: any, donor: any, wmdaId: number): DonorFacts | undefined {
  if (!donor?.status) return undefined;
  const forAnother = donor.status === 'RS' && donor.reservedPatientWmdaId !== wmdaId;
  const hla = donorVersion(JSON.stringify([own.hla?.drb1, donor.hla?.drb1]));
  return { hla, status: forAnother ? 'OP' : donor.status };
}

function readResponse(directory: Directory, own: any): Message | undefined {
  const [kind, answered] = [RESPONSES[own.responseType], directory.messages.get(own.referenceMessageId)];
  if (!kind || !answered) return undefined;
  const { contact, pair, request } = answered;
  return { kind, contact, pair, request, about: emdisTypeOf(answered), text: own.remark };
}

/** Gives nothing for an `acknowledge`, or for a message about nobody in the simulation. */
export function readConnect(directory: Directory, from: Registry, to: Registry, path: string, body: any) {
  const { key, wrapper } = ENDPOINTS.get(path)!;
  const own = wrapper ? body[wrapper] : {};
  if (key === 'messageResponse') return readResponse(directory, own);
  const request = directory.requests.get(own.requestId) ?? directory.messages.get(own.referenceMessageId)?.request;
  const contact = directory.contact(body.patient?.wmdaId, from, to) ?? request?.pair.contact;
  if (!contact) return undefined;
  const donorId = body.donor?.donorId ?? body.donor?.grid ?? body.donor?.cordId;
  const unasked = key === 'reservationResponse' && request?.kind !== 'reservation';
  const message: Message = {
    kind: unasked ? 'reservationNotice' : (KINDS[key] ?? 'request'),
    contact,
    pair: contact.pairs.find(({ donor }) => donor.connectId === donorId),
    request,
    patientHla: patientVersion(body.patient?.hla?.drb1?.dna?.field2),
    realName: body.patient?.lastName === REAL_NAME,
    donorFacts: donorFacts(own, body.donor, contact.patient.wmdaId),
    laboratory: factsInText(JSON.stringify(own.institutionToSendSampleTo ?? '')).laboratory,
    expiry: own.confirmed ? expiryVersion(own.expirationDate) : undefined,
    yes: own.confirmed ?? (own.donorStillOfInterest && own.donorStillOfInterest === 'Y'),
    ...(key === 'textMessage' && factsInText(own.text)),
  };
  return message;
}
