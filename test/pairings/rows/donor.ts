import { inside, type Row, row } from '../row';
import { DONOR_HLA } from './hla';
import { IDM } from './markers';

/** Outside IDM_RES, EMDIS has group and rhesus in one field. */
export const BLOOD_GROUP: Row[] = [
  { fields: { D_ABO: 'AP' }, values: { abo: 'A', rhesus: 'P' } },
  { fields: { D_ABO: 'AB-' }, values: { abo: 'AB', rhesus: 'N' }, only: 'to WMDA' },
  { fields: { D_ABO: 'B', D_RHESUS: 'N' }, values: { abo: 'B', rhesus: 'N' }, only: 'to WMDA' },
];

const KIR = inside('kir', [
  row('D_KIR2DL1', 'POS', 'kir2Dl1Status', 'P'),
  row('D_KIR2DL2', 'NEG', 'kir2Dl2Status', 'N'),
  row('D_KIR2DL3', 'POS', 'kir2Dl3Status', 'P'),
  row('D_KIR2DL4', 'NEG', 'kir2Dl4Status', 'N'),
  row('D_KIR2DL5A', 'POS', 'kir2Dl5aStatus', 'P'),
  row('D_KIR2DL5B', 'NEG', 'kir2Dl5bStatus', 'N'),
  row('D_KIR2DP1', 'POS', 'kir2Dp1Status', 'P'),
  row('D_KIR2DS1', 'NEG', 'kir2Ds1Status', 'N'),
  row('D_KIR2DS2', 'POS', 'kir2Ds2Status', 'P'),
  row('D_KIR2DS3', 'NEG', 'kir2Ds3Status', 'N'),
  row('D_KIR2DS4', 'POS', 'kir2Ds4Status', 'P'),
  row('D_KIR2DS5', 'NEG', 'kir2Ds5Status', 'N'),
  row('D_KIR3DL1', 'POS', 'kir3Dl1Status', 'P'),
  row('D_KIR3DL2', 'NEG', 'kir3Dl2Status', 'N'),
  row('D_KIR3DL3', 'POS', 'kir3Dl3Status', 'P'),
  row('D_KIR3DP1', 'NEG', 'kir3Dp1Status', 'N'),
  row('D_KIR3DS1', 'POS', 'kir3Ds1Status', 'P'),
  row('D_KIR_GL', 'KIR2DL1*001', 'kirGlStringUri', 'KIR2DL1*001'),
]);

/** In both kinds of block. */
export const STATUS_AND_TESTS = [
  row('D_STATUS', 'AV', 'status', 'AV'),
  row('D_STATUS', 'TU', 'status', 'TU'),
  row('D_STATUS', 'RS', 'status', 'RS'),
  row('D_STATUS', 'OP', 'status', 'RS', 'to WMDA'),
  row('D_STATUS', 'DE', 'status', 'TU', 'to WMDA'),
  row('D_STAT_END_DATE', '20270311', 'statusEndDate', '2027-03-11'),
  row('D_STAT_REASON', 'MR', 'statusReason', 'MR'),
  ...DONOR_HLA,
  ...IDM,
];

/** In an adult's block, and in a search result of either kind. */
export const TRAITS = [
  row('D_BIRTH_DATE', '19910527', 'dateOfBirth', '1991-05-27'),
  row('DON_POOL', '1234', 'donorRegistryIon', 1234),
  row('DON_ATTR', 'X7', 'donorAttribute', 'X7'),
  row('D_SEX', 'F', 'sex', 'F'),
  row('D_ETHN', 'ASSE', 'ethnicity', 'ASSE'),
  row('D_CCR5', 'DW', 'ccr5', 'DW'),
  ...BLOOD_GROUP,
  ...KIR,
];

export const ADULT = [
  ...STATUS_AND_TESTS,
  ...TRAITS,
  row('D_WEIGHT', '76', 'weight', 76),
  row('D_HEIGHT', '161', 'height', 161),
  row('D_NMBR_TRANS', '1', 'transfusionsCount', 1),
  row('D_NMBR_PREG', '2', 'pregnanciesCount', 2),
  row('D_NMBR_MARR', '0', 'marrowDonationsCount', 0),
  row('D_NMBR_PBSC', '3', 'pbscDonationsCount', 3),
  row('D_COLL_TYPE', 'B', 'collectionType', 'B'),
  row('D_CONTACT_DATE', '20260708', 'lastContactDate', '2026-07-08'),
  row('D_CHECKUP_DATE', '20250910', 'lastMedicalCheckupDate', '2025-09-10'),
];

export const CORD = [
  ...STATUS_AND_TESTS,
  row('CB_COLL_DATE', '20210527', 'dateCollected', '2021-05-27'),
  row('DON_POOL', '5432', 'cbbIon', 5432),
];
