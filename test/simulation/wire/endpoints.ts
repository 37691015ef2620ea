/** Match-Connect's profile v2: for each path to post to, where the message is fetched, its key and its wrapper. */

export interface Endpoint {
  retrieve: string;
  key: string;
  wrapper?: string;
}

type Row = [send: string, retrieve: string, key: string, wrapper?: string];

const usual = (name: string, key: string, wrapper: string): Row => [`${name}Request`, `${name}Retrieve`, key, wrapper];
const named = (name: string, wrapper: string) => usual(name, name, wrapper);
const short = (name: string): Row => [name, `${name}Retrieve`, name, 'request'];

const ROWS: Row[] = [
  named('extendedTypingRequest', 'request'),
  named('sampleRequest', 'request'),
  named('reservationRequest', 'request'),
  named('genericRequest', 'request'),
  short('infectiousDiseaseMarkerRequest'),
  short('cordBloodUnitReportRequest'),
  ...['Donor', 'Cbu'].flatMap((source) => [
    usual(`extendedTyping${source}Response`, 'typingResponse', 'response'),
    usual(`infectiousDiseaseMarker${source}Result`, 'infectiousDiseaseMarkerResult', 'response'),
    usual(`reservation${source}Response`, 'reservationResponse', 'response'),
  ]),
  named('cordBloodUnitReportResponse', 'response'),
  named('sampleInfo', 'message'),
  named('sampleArrival', 'message'),
  named('sampleResponse', 'response'),
  named('reservationRelease', 'request'),
  named('requestCancellation', 'message'),
  named('requestRejected', 'message'),
  named('resultReminder', 'message'),
  usual('infoMessage', 'textMessage', 'request'),
  usual('MessageResponse', 'messageResponse', 'organisationResponse'),
  ['updateRegisteredPatient', 'updateRegisteredPatientRetrieve', 'updatedPatient'],
];

export const ENDPOINTS = new Map<string, Endpoint>(
  ROWS.map(([send, retrieve, key, wrapper]) => [send, { retrieve, key, wrapper }]),
);
