import { donorAllele, expiryDay, patientAllele, street } from '../wire/values';
import type { Way } from './conversation';
import type { Kind, Message } from './message';
import type { Network, RequestKind } from './parties';

/** Messages in plain words, for a story. */

export const REQUEST_WORDS: Record<RequestKind, string> = {
  typing: 'typing request',
  sample: 'sample request',
  idm: 'IDM request',
  reservation: 'reservation request',
  cordReport: 'cord report request',
  workup: 'work-up request',
  generic: 'generic request',
};

const KIND_WORDS: Record<Kind, string> = {
  patient: 'a patient update',
  status: 'the status',
  address: 'an address',
  request: 'the request',
  result: 'a result',
  donor: 'DONOR_CB',
  screening: "CBU_DIFF with the mother's HBsAg P",
  contradiction: "a DONOR_CB with another unit's CB_ID and HLA",
  reservationNotice: 'RSV_NOT',
  arrival: "a sample's arrival date",
  sampleInfo: 'sample info',
  sampleResult: 'a sample result',
  rejection: 'a rejection',
  reminder: 'a reminder',
  cancellation: 'a cancellation',
  release: 'a release',
  text: 'a text',
  matchSummary: 'MATCH_SUM',
  acknowledgement: 'an acknowledgement',
  warning: 'a warning',
  denial: 'a denial',
};

export function onNetwork(way: Way | Network | undefined): string {
  return way === 'emdis' ? ' on EMDIS' : way === 'connect' ? ' on Match-Connect' : '';
}

export function describe(message: Message, way?: Way): string {
  const { kind, request, contact, pair, patientHla, donorFacts, status, yes, text, about } = message;
  const subject = request ? request.refCode : [contact.patient.id, pair?.donor.id].filter(Boolean).join(' and ');
  const head =
    kind === 'request' && request ? `${REQUEST_WORDS[request.kind]} ${subject}` : `${KIND_WORDS[kind]} for ${subject}`;
  const details = [
    status,
    (kind === 'warning' || kind === 'denial') && about,
    patientHla !== undefined && `patient ${patientAllele(patientHla)}`,
    donorFacts?.hla !== undefined && `donor ${donorAllele(donorFacts.hla)}`,
    donorFacts?.status,
    kind === 'result' && donorFacts?.hepatitis && 'HBsAg P',
    kind === 'address' && street(message.laboratory!),
    yes !== undefined && (yes ? 'yes' : 'no'),
    message.inUnitList && `as CBU_DIFF ${message.inUnitList}`,
    message.expiry && `until ${expiryDay(message.expiry)}`,
    message.without && `without its ${message.without}`,
    text && JSON.stringify(text.slice(0, 140)),
  ].filter(Boolean);
  return `${head}${onNetwork(way)}${details.length > 0 ? ` (${details.join(', ')})` : ''}`;
}
