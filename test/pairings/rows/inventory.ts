import { type Row, row } from '../row';
import { INVENTORY_HLA } from './hla';

/** The elements of schema 2.1, unless a comment says otherwise. An import reads them, and a DIFF upload writes them. */

const KIR = [
  row('D_KIR2DL1', 'POS', 'KIR/KIR2DL1', 'POS'),
  row('D_KIR2DL2', 'NEG', 'KIR/KIR2DL2', 'NEG'),
  row('D_KIR2DL3', 'POS', 'KIR/KIR2DL3', 'POS'),
  row('D_KIR2DL4', 'NEG', 'KIR/KIR2DL4', 'NEG'),
  row('D_KIR2DL5A', 'POS', 'KIR/KIR2DL5A', 'POS'),
  row('D_KIR2DL5B', 'NEG', 'KIR/KIR2DL5B', 'NEG'),
  row('D_KIR2DS1', 'POS', 'KIR/KIR2DS1', 'POS'),
  row('D_KIR2DS2', 'NEG', 'KIR/KIR2DS2', 'NEG'),
  row('D_KIR2DS3', 'POS', 'KIR/KIR2DS3', 'POS'),
  row('D_KIR2DS4', 'NEG', 'KIR/KIR2DS4', 'NEG'),
  row('D_KIR2DS5', 'POS', 'KIR/KIR2DS5', 'POS'),
  row('D_KIR2DP1', 'NEG', 'KIR/KIR2DP1', 'NEG'),
  row('D_KIR3DL1', 'POS', 'KIR/KIR3DL1', 'POS'),
  row('D_KIR3DL2', 'NEG', 'KIR/KIR3DL2', 'NEG'),
  row('D_KIR3DL3', 'POS', 'KIR/KIR3DL3', 'POS'),
  row('D_KIR3DS1', 'NEG', 'KIR/KIR3DS1', 'NEG'),
  row('D_KIR3DP1', 'POS', 'KIR/KIR3DP1', 'POS'),
];

const STATUS_AND_TESTS: Row[] = [
  row('D_STATUS', 'AV', 'STATUS', 'AV'),
  row('D_STATUS', 'RS', 'STATUS', 'RS'),
  row('D_STATUS', 'OP', 'STATUS', 'RS', 'to WMDA'),
  row('D_STATUS', 'DE', 'STATUS', 'DE'),
  { fields: { D_STATUS: 'TU', D_STAT_END_DATE: '20270311' }, values: { STATUS: 'TU', STAT_END_DATE: '2027-03-11' } },
  { fields: { D_STATUS: 'TU', D_STAT_REASON: 'MR' }, values: { STATUS: 'TU', STAT_REASON: 'MR' } },
  ...INVENTORY_HLA,
  row('D_ANTI_CMV', 'G', 'IDM/CMV', 'G'),
  row('D_CMV_NAT', 'N', 'IDM/CMV_NAT', 'N'),
  row('D_ANTI_CMV_DATE', '20260304', 'IDM/CMV_DATE', '2026-03-04'),
  row('D_HBS_AG', 'P', 'IDM/HBS_AG', 'P'),
  row('D_ANTI_HBC', 'N', 'IDM/ANTI_HBC', 'N'),
  row('D_ANTI_HBS', 'P', 'IDM/ANTI_HBS', 'P'),
  row('D_ANTI_HCV', 'N', 'IDM/ANTI_HCV', 'N'),
  row('D_ANTI_HIV_12', 'P', 'IDM/ANTI_HIV_12', 'P'),
  row('D_HIV_1_NAT', 'N', 'IDM/HIV_1_NAT', 'N'),
  row('D_HIV_P24', 'P', 'IDM/HIV_P24', 'P'),
  row('D_HCV_NAT', 'N', 'IDM/HCV_NAT', 'N'),
  row('D_ANTI_HTLV', 'P', 'IDM/ANTI_HTLV', 'P'),
  row('D_SYPHILIS', 'N', 'IDM/SYPHILIS', 'N'),
  // The schema does not say which test these two mean, so the method is assumed.
  row('D_WNV_NAT', 'P', 'IDM/WNV', 'P'),
  row('D_ANTI_CHAGAS', 'N', 'IDM/CHAGAS', 'N'),
  row('D_EBV', 'M', 'IDM/EBV', 'M'),
  row('D_TOXO', 'H', 'IDM/TOXO', 'H'),
  row('D_HBV_NAT', 'P', 'IDM/HBV_NAT', 'P'),
  row('D_PB19_NAT', 'N', 'IDM/PB19_NAT', 'N'),
  row('D_ALT', '34', 'IDM/ALT', '34'),
  // From schema 2.2 on.
  row('D_ANTI_CMV', 'B', 'IDM/ANTI_CMV', 'B'),
  row('D_ANTI_CMV_DATE', '20260405', 'IDM/ANTI_CMV_DATE', '2026-04-05'),
  row('D_CMV_NAT_DATE', '20260506', 'IDM/CMV_NAT_DATE', '2026-05-06'),
];

const TRAITS: Row[] = [
  row('DON_ATTR', 'X7', 'ATTR', 'X7'),
  row('D_BIRTH_DATE', '19910527', 'BIRTH_DATE', '1991-05-27'),
  row('D_SEX', 'F', 'SEX', 'F'),
  row('D_ABO', 'AB', 'ABO', 'AB'),
  row('D_RHESUS', 'N', 'RHESUS', 'N'),
  { fields: { D_ABO: 'A+' }, values: { ABO: 'A', RHESUS: 'P' }, only: 'to WMDA' },
  row('D_ETHN', 'ASSE', 'ETHN', 'ASSE'),
  row('D_CCR5', 'DW', 'CCR5', 'DW'),
  ...KIR,
];

/** An import keeps only what a cord block can carry, so it passes over these. */
const CORD_UPLOAD: Row[] = [
  ...TRAITS,
  row('CB_VOL', '95', 'VOL', '95'),
  row('CB_VOL_FRZN', '25.2', 'VOL_FRZN', '25'),
  row('CB_NC', '1.14E9', 'TNC', '1.14E9'),
  row('CB_NC_FRZN', '1.02E9', 'TNC_FRZN', '1.02E9'),
  row('CB_34PC', '3.9E6', 'CD34PC', '3.9E6'),
  row('CB_34PC_FRZN', '3.7E6', 'CD34PC_FRZN', '3.7E6'),
  row('CB_CFU', '8.5E5', 'CFU_FRZN', '8.5E5'),
  row('CB_REDUCTION', 'HES', 'PROC_METH', 'HES'),
  row('CB_REDUCTION', 'NOT', 'PROD_MOD', 'NOT'),
  row('DNA_AVA', 'Y', 'DNA_SMPL', 'true'),
  row('DNA_AVA', 'N', 'DNA_SMPL', 'false'),
  row('CB_CT_COMPLETE_DATE', '20220203', 'CT_COMPLETE_DATE', '2022-02-03'),
  row('CB_CT_SMPL_TYPE', 'AS', 'CT_SMPL_TYPE', 'AS'),
  row('MAT_SER_QUANT', '12', 'MAT/SER_QUANT', '12'),
].map((one) => ({ ...one, only: 'to WMDA' }));

export const INVENTORY_ROWS = {
  donor: [
    ...STATUS_AND_TESTS,
    ...TRAITS,
    row('D_KIR_GL', 'KIR2DL1*001', 'KIR/KIR_GL', 'KIR2DL1*001', 'from WMDA'),
    row('D_CONTACT_DATE', '20260708', 'CONTACT_DATE', '2026-07-08'),
    row('D_CHECKUP_DATE', '20250910', 'CHECKUP_DATE', '2025-09-10'),
    row('D_WEIGHT', '76', 'WEIGHT', '76'),
    row('D_HEIGHT', '161', 'HEIGHT', '161'),
    row('D_NMBR_TRANS', '1', 'NMBR_TRANS', '1'),
    row('D_NMBR_PREG', '2', 'NMBR_PREG', '2'),
    row('D_NMBR_MARR', '0', 'NMBR_MARR', '0'),
    row('D_NMBR_PBSC', '3', 'NMBR_PBSC', '3'),
    row('D_COLL_TYPE', 'B', 'COLL_TYPE', 'B'),
  ],
  cord: [
    ...STATUS_AND_TESTS,
    row('CB_BIRTH_DATE', '20210527', 'BIRTH_DATE', '2021-05-27', 'from WMDA'),
    ...CORD_UPLOAD,
    row('CB_COLL_DATE', '20210527', 'COLL_DATE', '2021-05-27', 'from WMDA'),
  ],
};
