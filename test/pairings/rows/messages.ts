import { type Row, row } from '../row';
import { BLOOD_GROUP } from './donor';
import { DONOR_DNA, DONOR_HLA } from './hla';
import { IDM } from './markers';
import { MARKER, RESOLUT } from './positions';

const REMARK = row('REMARK', 'Please call first', 'remark', 'Please call first');
const URGENT = [row('URGENT', 'Y', 'isUrgent', true), row('URGENT', 'N', 'isUrgent', false)];
const EXPIRY = row('EXPI_DATE', '20270405', 'expirationDate', '2027-04-05T00:00:00Z');
const NOMENCLATURE = row('HLA_NOM_VER', '2', 'hlaNomenclatureVersion', '2');
const CCR5 = row('D_CCR5', 'WW', 'ccr5', 'WW');

const REQUEST_TYPES = [
  row('REQ_TYPE', 'TYP', 'requestType', 'extendedTypingRequest'),
  row('REQ_TYPE', 'BLS', 'requestType', 'sampleRequest'),
  row('REQ_TYPE', 'IDM', 'requestType', 'infectiousDiseaseMarkerRequest'),
  row('REQ_TYPE', 'WOR', 'requestType', 'genericRequest'),
  row('REQ_TYPE', 'RSV', 'requestType', 'reservationRequest'),
  row('REQ_TYPE', 'CBR', 'requestType', 'cordBloodUnitReportRequest'),
];

export const TYP_REQ = [...RESOLUT, ...URGENT, REMARK];

export const TYP_RES = [NOMENCLATURE, ...DONOR_DNA, row('CB_CT_SMPL_TYPE', 'AS', 'SampleType', 'AS'), REMARK];

export const SMP_REQ = [
  row('PROD1', 'EDTA', 'prod1.product', 'EDTA'),
  row('QU1', '10', 'prod1.quantity', 10),
  row('NBT1', '2', 'prod1.numberOfTubes', 2),
  row('PROD2', 'ACD', 'prod2.product', 'ACD'),
  row('QU2', '20', 'prod2.quantity', 20),
  row('NBT2', '3', 'prod2.numberOfTubes', 3),
  row('PROD3', 'HEPARIN', 'prod3.product', 'HEPARIN'),
  row('QU3', '7', 'prod3.quantity', 7),
  row('NBT3', '4', 'prod3.numberOfTubes', 4),
  row('PROD4', 'CLOTTED', 'prod4.product', 'CLOTTED'),
  row('QU4', '6', 'prod4.quantity', 6),
  row('NBT4', '5', 'prod4.numberOfTubes', 5),
  row('REC_DATE1', '20270119', 'earliestDateCanReceive', '2027-01-19T00:00:00Z'),
  row('REC_DATE2', '20270203', 'latestDateCanReceive', '2027-02-03T00:00:00Z'),
  row('ACC_DAYS', '1110000', 'acceptableReceptionDaysOfWeek', 1110000),
  row('ACC_DAYS', '0111100', 'acceptableReceptionDaysOfWeek', 111100, 'from WMDA'),
  ...URGENT,
  REMARK,
];

export const SMP_INFO = [row('INFO_TYPE', 'ABS', 'informationType', 'ABS'), REMARK];

export const SMP_ARR = [
  row('ARRV_DATE', '20270121', 'arrivalDate', '2027-01-21T00:00:00Z'),
  row('COLL_DATE', '20270120', 'collectionDate', '2027-01-20T00:00:00Z'),
  row('D_LABEL_ID', 'VT-0042', 'labelId', 'VT-0042'),
  row('CB_CT_SMPL_TYPE', 'FP', 'SampleType', 'FP'),
  REMARK,
];

export const SMP_RES = [
  NOMENCLATURE,
  ...DONOR_HLA,
  ...IDM,
  row('MLC_GVH', 'P', 'mixedLymphocyteCultureGvh', 'P'),
  row('MLC_HVG', 'N', 'mixedLymphocyteCultureHvg', 'N'),
  row('GVH_REAC', '12', 'gvhReactivityPercent', 12),
  row('HVG_REAC', '45', 'hvgReactivityPercent', 45),
  ...BLOOD_GROUP,
  CCR5,
  row('DON_ACCPT', 'Y', 'donorStillOfInterest', 'Y'),
  row('DON_ACCPT', 'N', 'donorStillOfInterest', 'N'),
];

export const IDM_REQ = [...MARKER, REMARK];

export const IDM_RES: Row[] = [
  ...MARKER,
  row('D_EXTR_DATE', '20270118', 'sampleExtractionDate', '2027-01-18T00:00:00Z'),
  ...IDM,
  { fields: { D_ABO: 'AB', D_RHESUS: 'N' }, values: { abo: 'AB', rhesus: 'N' } },
  CCR5,
  REMARK,
];

/** Version 2 has moved all but CCR5 to the donor block. */
export const IDM_RES_V1 = [
  row('D_CCR5', 'DD', 'donorCcr5Status', 'DD'),
  row('D_WEIGHT', '76', 'donorWeightKg', 76),
  row('D_HEIGHT', '161', 'donorHeightCm', 161),
  row('D_NMBR_TRANS', '1', 'numberOfTransfusions', 1),
  row('D_NMBR_PREG', '2', 'numberOfPregnancies', 2),
];

export const RSV_REQ = [EXPIRY, REMARK];

export const RSV_RES = [
  row('CONFIRM', 'Y', 'confirmed', true),
  row('CONFIRM', 'N', 'confirmed', false),
  EXPIRY,
  REMARK,
];

export const REQ_CAN = [...REQUEST_TYPES, row('REASON_CNCL', 'FND', 'reason', 'FND'), REMARK];

export const RELEASE = [row('REASON_CNCL', 'PDC', 'reason', 'PDC'), REMARK];

/** A stopped patient's reason goes into each cancellation. */
export const PAT_STAT = [row('REASON_CHNG', 'UCT', 'reason', 'UCT'), REMARK];

export const NO_RES = [...REQUEST_TYPES, row('REASON', 'UC', 'reason', 'UC'), REMARK];

export const RES_REM = [
  row('RES_TYPE', 'TYP_RES', 'resultType', 'extendedTypingResponse'),
  row('RES_TYPE', 'SMP_ARR', 'resultType', 'sampleArrival'),
  row('RES_TYPE', 'SMP_RES', 'resultType', 'sampleResponse'),
  row('RES_TYPE', 'IDM_RES', 'resultType', 'infectiousDiseaseMarkerResult'),
  row('RES_TYPE', 'RSV_RES', 'resultType', 'reservationResponse'),
  EXPIRY,
  REMARK,
];
