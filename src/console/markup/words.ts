import type { Content } from '../../api/messages/content';
import { isObject, type Json } from '../../common/json';
import { type Fields, readFml } from '../../emdis';
import { parseJson } from '../../match-connect/json';
import { textAt } from '../../match-connect/read-message';
import type { RequestKind } from '../../translation/facts/records';
import type { EntryType } from '../../translation/facts/request-kinds';

/** What a coordinator calls things. */

export const KIND_NAMES: Record<RequestKind, string> = {
  typing: 'Typing',
  sample: 'Blood sample',
  idm: 'Infectious disease markers',
  reservation: 'Reservation',
  cordReport: 'Cord unit report',
  workup: 'Work-up',
  generic: 'Other',
};

export const kindName = (kind: string): string => KIND_NAMES[kind as RequestKind] ?? kind;

const TYPES_BY_NAME: Record<string, EntryType[]> = {
  'a typing request': ['TYP_REQ', 'typingRequest'],
  'a typing result': ['TYP_RES', 'typingResult'],
  'a sample request': ['SMP_REQ', 'sampleRequest'],
  'news of the sample': ['SMP_INFO', 'sampleInfo'],
  "the sample's day of arrival": ['SMP_ARR', 'sampleArrival'],
  "the sample's result": ['SMP_RES', 'sampleResult'],
  'a request for infectious disease markers': ['IDM_REQ', 'idmRequest'],
  'infectious disease markers': ['IDM_RES', 'idmResult'],
  'a reservation request': ['RSV_REQ', 'reservationRequest'],
  'an answer about the reservation': ['RSV_RES', 'RSV_NOT', 'reservationResponse'],
  'a request for a cord unit report': ['CBR_REQ', 'cordReportRequest'],
  'a cord unit report': ['cordReport'],
  'a work-up request': ['WOR_REQ'],
  'news of the work-up': ['MARR_STAT'],
  'a general request': ['genericRequest'],
  'a cancellation': ['REQ_CAN', 'cancellation'],
  'a release of the donor': ['release'],
  'word that no result will come': ['NO_RES', 'rejection'],
  'a reminder': ['RES_REM', 'reminder'],
  "the patient's data": ['PAT_UPD', 'patientUpdate', 'patient'],
  "the patient's status": ['PAT_STAT'],
  "the donor's data": ['DONOR_CB', 'CBU_FULL', 'CBU_DIFF'],
  'an address': ['NEW_ADD'],
  'a text': ['TXT_MSG', 'text'],
  documents: ['documents'],
  'an acknowledgement': ['MSG_ACK'],
  'a warning': ['WARNING'],
  'a denial': ['MSG_DEN'],
  'a reply': ['messageResponse'],
};

const NAMES = new Map<string, string>(
  Object.entries(TYPES_BY_NAME).flatMap(([name, types]) => types.map((type) => [type, name] as const)),
);

const listOf = new Intl.ListFormat('en-GB');

/** A file for the hub has the types of all its statements. */
export const nameOf = (types: string): string => listOf.format(types.split(' ').map((type) => NAMES.get(type) ?? type));

/** The little of a message that a sentence about it needs. */
export interface Gist {
  /** Its EMDIS type, if it is an acknowledgement, a warning or a denial, and the id or type of what it is about. */
  reply?: 'MSG_ACK' | 'WARNING' | 'MSG_DEN';
  about?: string;
  /** The sender's own words, and its yes or no. */
  words: string;
}

const REPLIES: Record<string, Gist['reply']> = { acknowledge: 'MSG_ACK', warning: 'WARNING', deny: 'MSG_DEN' };
const YES_OR_NO: Record<string, string> = { y: 'yes', true: 'yes', n: 'no', false: 'no' };
/** The commonest codes of REASON and REASON_CNCL. Any other is shown as it is. */
const REASONS: Record<string, string> = {
  BCC: "the patient's condition is worse",
  DD: 'the donor has died',
  DO: 'the donor is too old',
  EX: 'expired',
  FND: 'another donor was chosen',
  LAB: 'a problem in the laboratory',
  MM: 'HLA mismatch',
  HMM: 'HLA mismatch',
  MO: 'the donor has moved',
  MR: 'medical',
  NSP: 'no sample arrived',
  OLD: 'the sample was too old',
  OT: 'other',
  OTH: 'other',
  PDC: 'the patient has died',
  PR: 'personal',
  STP: 'the search has stopped',
  UC: 'the donor cannot be reached',
  UK: 'unknown',
  UNK: 'unknown',
};
const MOST_CHARACTERS = 400;

function wordsOf(
  parts: Record<'confirmed' | 'accepted' | 'until' | 'status' | 'reason' | 'text', string | undefined>,
): string {
  const { confirmed, accepted, until, status, reason, text } = parts;
  const answer = (given: string): string => YES_OR_NO[given.toLowerCase()] ?? given;
  const words = [
    confirmed && `reserved: ${answer(confirmed)}`,
    accepted && `donor still wanted: ${answer(accepted)}`,
    until && `until ${until.replace(/^(\d{4})-?(\d\d)-?(\d\d).*/, '$1-$2-$3')}`,
    status,
    reason && `reason ${reason}${Object.hasOwn(REASONS, reason) ? ` (${REASONS[reason]})` : ''}`,
    text,
  ];
  const all = words.filter(Boolean).join(', ');
  return all.length > MOST_CHARACTERS ? `${all.slice(0, MOST_CHARACTERS)}…` : all;
}

/** Undefined for FML, and for JSON that is broken or cut short. */
export function jsonOf(content: Content | null | undefined): Json | undefined {
  try {
    return content?.format === 'json' ? parseJson(content.text) : undefined;
  } catch {
    return undefined;
  }
}

function gistOfJson(json: Json | undefined): Gist {
  const message = (isObject(json) && (json.originalMessage ?? json)) || {};
  // Most messages have their fields inside a wrapper.
  const levels = [message, ...Object.values(isObject(message) ? message : {})].filter(isObject);
  const flagAt = (level: object, key: string): string | undefined => {
    const value: unknown = Reflect.get(level, key);
    return typeof value === 'boolean' ? String(value) : undefined;
  };
  const at = (key: string): string | undefined =>
    levels.map((level) => flagAt(level, key) ?? textAt(level, key)).find(Boolean);
  const [confirmed, accepted, until] = [at('confirmed'), at('donorStillOfInterest'), at('expirationDate')];
  return {
    reply: REPLIES[at('responseType')?.toLowerCase() ?? ''],
    about: at('referenceMessageId')?.toLowerCase(),
    words: wordsOf({
      confirmed,
      accepted,
      until,
      status: undefined,
      reason: at('reason'),
      text: at('remark') ?? at('text'),
    }),
  };
}

export function statementsIn({ format, text }: Content): { type: string; fields: Fields }[] {
  return format === 'fml'
    ? [...readFml(Buffer.from(text), { charset: 'UTF-8' })].flatMap(({ statement }) => statement ?? [])
    : [];
}

function gistOfFml(content: Content): Gist {
  const statements = statementsIn(content);
  const fields = Object.assign({}, ...statements.map((one) => one.fields).reverse()) as Fields;
  const lines = Object.entries(fields).flatMap(([name, line]) => (name.startsWith('TXT_LINE') ? line : []));
  const { CONFIRM: confirmed, DON_ACCPT: accepted, EXPI_DATE: until, P_NEW_STAT: status, REMARK: remark } = fields;
  return {
    reply: Object.values(REPLIES).find((type) => statements.length === 1 && type === statements[0]?.type),
    about: fields.MSG_CODE,
    words: wordsOf({
      confirmed,
      accepted,
      until,
      status: statements.length === 1 ? status : undefined,
      reason: fields.REASON ?? fields.REASON_CNCL,
      text: remark ?? lines.join(' '),
    }),
  };
}

export function gistOf(content: Content | null | undefined): Gist {
  return content?.format === 'fml' ? gistOfFml(content) : gistOfJson(jsonOf(content));
}

/** Such as "a denial: donor on holiday". */
export function described(type: string, { reply, words }: Gist): string {
  return [nameOf(reply ?? type), words].filter(Boolean).join(': ');
}

export function receiverOf({
  queue,
  direction,
  partner,
  type,
}: Record<'queue' | 'direction' | 'partner' | 'type', string>): string {
  if (queue === 'upload' || type === 'patient') return 'WMDA';
  return direction === 'inbound' ? 'The hub' : partner;
}
