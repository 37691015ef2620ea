import type { ConnectType } from '../../src/config/profile';
import { setPath } from '../../src/match-connect/write-message';
import { conversation, leaves, type Kind, type Link, type Post, type Side } from './filled';

/** The EMDIS message whose translation is each type, or the basis of it. */
export const SOURCES: Record<ConnectType, string> = {
  typingRequest: 'TYP_REQ',
  typingResult: 'TYP_RES',
  sampleRequest: 'SMP_REQ',
  sampleInfo: 'SMP_INFO',
  sampleArrival: 'SMP_ARR',
  sampleResult: 'SMP_RES',
  idmRequest: 'IDM_REQ',
  idmResult: 'IDM_RES',
  reservationRequest: 'RSV_REQ',
  reservationResponse: 'RSV_RES',
  release: 'REQ_CAN',
  cancellation: 'REQ_CAN',
  rejection: 'NO_RES',
  reminder: 'RES_REM',
  genericRequest: 'WOR_REQ',
  cordReportRequest: 'CBR_REQ',
  cordReport: 'RSV_NOT',
  documents: 'TXT_MSG',
  patientUpdate: 'PAT_UPD',
  text: 'TXT_MSG',
  messageResponse: 'WARNING',
  alert: 'TXT_MSG',
  alertUpdate: 'TXT_MSG',
  ping: 'TXT_MSG',
};

const GUID = '00000000-0000-4000-8000-00000000000a';
const alert = () => ({ messageText: 'ZQ alert', level: 'ZQ level', status: 'ZQ status' });

/** What no EMDIS message becomes. */
const REWORKED: Partial<Record<ConnectType, (body: any) => any>> = {
  alert,
  alertUpdate: alert,
  ping: () => ({ message: 'ZQ ping' }),
  release: (body) => JSON.parse(JSON.stringify(body, (key, value) => (key === 'requestType' ? undefined : value))),
};

/** Match-Connect's own fields, which EMDIS cannot fill, by a path that they stand beside. */
const BESIDE: [RegExp, string[]][] = [
  [/(?<=\.organisation\.)name$/, ['addressLine3', 'phone', 'fax', 'email']],
  [/(?<=^(patient|donor)\.)dateOfBirth$/, ['mic.a', 'mic.b']],
  [/(?<=^patient\.)emdisPatientId$/, ['transplantCentreId']],
  [/(?<=^response\.hla\.)a\.dna\.field1$/, ['mica.gls', 'micb.gls']],
];

function completed(body: any): any {
  for (const [path] of leaves(body)) {
    const [known, others = []] = BESIDE.find(([known]) => known.test(path)) ?? [];
    for (const other of others) setPath(body, path.replace(known!, other), `ZQ ${other}`);
  }
  const attachment = [{ attachmentGuid: GUID, attachmentDescription: 'ZQ kind', fileName: 'ZQ.pdf', size: 'ZQ size' }];
  return body.donor ? { ...body, attachment } : body;
}

/** A conversation in which it is this type's turn, and the message, filled from a filled statement. */
export function filledPost(type: ConnectType, kind: Kind, profile?: string): { link: Link; side: Side; post: Post } {
  const { link, side, statements } = conversation(SOURCES[type], kind, undefined, profile);
  const { body, id } = link.say(side, ...statements).posts[0]!;
  return { link, side, post: { type, id, body: REWORKED[type]?.(body) ?? completed(body) } };
}
