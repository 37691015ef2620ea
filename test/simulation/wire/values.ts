import type { DonorFacts, DonorStatus, Message } from '../model/message';
import type { Contact, RequestKind } from '../model/parties';

/** The values that stand for each version of a fact. They are unique, so that they can be found in free text too. */

const twoDigits = (version: number) => String(version + 1).padStart(2, '0');

export const patientAllele = (version: number) => `13:${twoDigits(version)}`;
export const donorAllele = (version: number) => `15:${twoDigits(version)}`;
export const street = (version: number) => `Labweg${twoDigits(version)}`;

function newestIn(text: unknown, pattern: RegExp): number | undefined {
  const versions = [...String(text).matchAll(pattern)].map(([, digits]) => Number(digits) - 1);
  return versions.length > 0 ? Math.max(...versions) : undefined;
}

export const patientVersion = (text: unknown) => newestIn(text, /(?<![\w:])13:(\d\d)(?![\w:])/g);
export const donorVersion = (text: unknown) => newestIn(text, /(?<![\w:])15:(\d\d)(?![\w:])/g);

/** What a coordinator learns from a text. One that names two statuses tells none. */
export function factsInText(text: string): Pick<Message, 'text' | 'donorFacts' | 'laboratory'> {
  const statuses = new Set(text.match(/\b(AV|RS|OP|TU|DE)\b/g)?.map((code) => (code === 'DE' ? 'TU' : code)));
  const status = statuses.size === 1 ? ([...statuses][0] as DonorStatus) : undefined;
  const donorFacts: DonorFacts = { hla: donorVersion(text), status };
  return { text, donorFacts, laboratory: newestIn(text, /Labweg(\d\d)/g) };
}

export const REAL_NAME = 'Muster';
export const nameFor = ({ anonymous }: Contact) => (anonymous ? 'ANON' : REAL_NAME);
export const laboratoryId = ({ patient, registry }: Contact) => `L${registry.code}${patient.id.slice(3)}`;

export const BORN = { patient: '1958-05-27', namesake: '2010-03-04', donor: '1990-12-31' };
export const OTHER_HLA = { a: ['01:01', '24:02'], b: ['08:01', '07:02'], drb1: '03:01', c: '07:01' } as const;

const START = Date.now();

export function dayFromNow(days: number): string {
  return new Date(START + days * 86_400_000).toISOString().slice(0, 10);
}

export const [PAST_DAY, FUTURE_DAY] = [dayFromNow(-9), dayFromNow(60)];

export const expiryDay = (version: number) => dayFromNow(60 + version);

export function expiryVersion(day: string | undefined): number | undefined {
  const digits = day
    ?.replaceAll('-', '')
    .slice(0, 8)
    .replace(/(....)(..)/, '$1-$2-');
  return digits ? (Date.parse(digits) - Date.parse(FUTURE_DAY)) / 86_400_000 : undefined;
}

/** No donor is retyped so often. */
export const OTHER_UNITS_HLA = 90;

interface RequestNames {
  emdis: string;
  reqType: string;
  result?: string;
  requestType: string;
}

export const REQUEST_NAMES: Record<RequestKind, RequestNames> = {
  typing: { emdis: 'TYP_REQ', reqType: 'TYP', result: 'TYP_RES', requestType: 'extendedTypingRequest' },
  sample: { emdis: 'SMP_REQ', reqType: 'BLS', result: 'IDM_RES', requestType: 'sampleRequest' },
  idm: { emdis: 'IDM_REQ', reqType: 'IDM', result: 'IDM_RES', requestType: 'infectiousDiseaseMarkerRequest' },
  reservation: { emdis: 'RSV_REQ', reqType: 'RSV', result: 'RSV_RES', requestType: 'reservationRequest' },
  cordReport: { emdis: 'CBR_REQ', reqType: 'CBR', requestType: 'cordBloodUnitReportRequest' },
  workup: { emdis: 'WOR_REQ', reqType: 'WOR', requestType: 'genericRequest' },
  generic: { emdis: 'TXT_MSG', reqType: 'WOR', requestType: 'genericRequest' },
};

/** The EMDIS type that a reply to this message names. */
export function emdisTypeOf({ kind, request }: Message): string {
  if (kind === 'request' && request) return REQUEST_NAMES[request.kind].emdis;
  return kind === 'patient' ? 'PAT_UPD' : kind;
}
