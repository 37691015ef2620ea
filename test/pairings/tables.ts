import { type Fields, inside, type Row, row, type Values } from './row';
import { ADDRESS } from './rows/address';
import { ADULT, CORD } from './rows/donor';
import * as messages from './rows/messages';
import { PATIENT } from './rows/patient';
import { CORD_MARKER } from './rows/positions';
import * as source from './source';

/** A table of the gateway's, the two messages that it stands between, and its rows. */
export interface Table {
  emdis: string;
  connect: source.ConnectType;
  table: readonly source.Pairing<any>[];
  rows: Row[];
  /** `v2` if unset. */
  profile?: string;
  /** `adult` if unset. */
  donorType?: 'adult' | 'cbu';
  /** What the table writes even for an empty message. */
  defaultValues?: Values;
  defaultFields?: Fields;
}

const NOMENCLATURE_3 = {
  defaultValues: { 'response.hlaNomenclatureVersion': '3' },
  defaultFields: { HLA_NOM_VER: '3' },
};

function address({ path }: { path: string }, block: string): Table {
  const rows = inside(`request.${block}`, ADDRESS);
  return { emdis: 'NEW_ADD', connect: 'sampleRequest', table: source.under(path, source.ADDRESS), rows };
}

export const TABLES: Record<string, Table> = {
  'typing request': {
    ...source.TYPING_REQUEST,
    rows: inside('request', messages.TYP_REQ),
    defaultValues: { 'request.isUrgent': false },
  },
  'typing result': { ...source.TYPING_RESULT, rows: inside('response', messages.TYP_RES), ...NOMENCLATURE_3 },
  'sample request': {
    ...source.SAMPLE_REQUEST,
    rows: inside('request', messages.SMP_REQ),
    defaultValues: { 'request.isUrgent': false, 'request.acceptableReceptionDaysOfWeek': 1111100 },
  },
  'sample information': { ...source.SAMPLE_INFO, rows: inside('message', messages.SMP_INFO) },
  'sample arrival': {
    ...source.SAMPLE_ARRIVAL,
    rows: inside('message', messages.SMP_ARR),
    defaultValues: { 'message.SampleType': 'WB' },
  },
  'sample result': { ...source.SAMPLE_RESULT, rows: inside('response', messages.SMP_RES), ...NOMENCLATURE_3 },
  'IDM request': { ...source.IDM_REQUEST, rows: inside('request', messages.IDM_REQ) },
  'IDM result': { ...source.IDM_RESULT, rows: inside('response', messages.IDM_RES) },
  'IDM result of a cord unit': { ...source.IDM_RESULT, donorType: 'cbu', rows: inside('response', CORD_MARKER) },
  'reservation request': { ...source.RESERVATION_REQUEST, rows: inside('request', messages.RSV_REQ) },
  'reservation response': { ...source.RESERVATION_RESPONSE, rows: inside('response', messages.RSV_RES) },
  cancellation: { ...source.CANCELLATION, rows: inside('message', messages.REQ_CAN) },
  release: {
    ...source.RELEASE,
    rows: inside('request', messages.RELEASE),
    defaultValues: { 'request.reason': 'UNK' },
  },
  rejection: { ...source.REJECTION, rows: inside('message', messages.NO_RES) },
  reminder: { ...source.REMINDER, rows: inside('message', messages.RES_REM) },

  'patient block': {
    emdis: 'PAT_UPD',
    connect: 'typingRequest',
    table: source.PATIENT,
    rows: inside('patient', PATIENT),
  },
  'adult donor block': {
    emdis: 'DONOR_CB',
    connect: 'typingResult',
    table: source.DONOR_BLOCKS.adult,
    rows: inside('donor', ADULT),
  },
  'cord block': {
    emdis: 'DONOR_CB',
    connect: 'typingResult',
    donorType: 'cbu',
    table: source.DONOR_BLOCKS.cbu,
    rows: inside('donor', CORD),
  },
  "payer's address": address(source.PAYER, 'institutionPaying'),
  "laboratory's address": address(source.LABORATORY, 'institutionToSendSampleTo'),

  'typing result in version 1': {
    ...source.TYPING_RESULT,
    profile: 'v1',
    rows: [row('CB_CT_SMPL_TYPE', 'ED', 'response.etSampleType', 'ED')],
    ...NOMENCLATURE_3,
  },
  'sample arrival in version 1': {
    ...source.SAMPLE_ARRIVAL,
    profile: 'v1',
    rows: [row('CB_CT_SMPL_TYPE', 'RC', 'message.ctSampleType', 'RC')],
  },
  'sample result in version 1': {
    ...source.SAMPLE_RESULT,
    profile: 'v1',
    rows: [
      row('DON_ACCPT', 'Y', 'response.donorStillOfInterest', true),
      row('DON_ACCPT', 'N', 'response.donorStillOfInterest', false),
    ],
    ...NOMENCLATURE_3,
  },
  'IDM result in version 1': { ...source.IDM_RESULT, profile: 'v1', rows: inside('response', messages.IDM_RES_V1) },
};
