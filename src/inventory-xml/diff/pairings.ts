import type { CmvSpelling, RecordKind } from '../record';
import { KIR_GENES } from './elements';

/** From the hub's value, and the one that it replaces, to the element's. */
type Convert = (value: string, before?: string) => string;
export type Pairing = readonly [field: string, path: string, convert?: Convert];

export const day: Convert = (value) => value.replace(/^(\d{4})(\d\d)(\d\d)$/, '$1-$2-$3');

/** EMDIS writes a year alone as 1 January, which must not replace a known day of that year. */
const birthday: Convert = (value, before) =>
  value.endsWith('0101') && before?.startsWith(value.slice(0, 4)) ? before : day(value);

/** Another spelling of the same number is no change. */
const amount: Convert = (value, before) => (before && Number(before) === Number(value) ? before : value);

/** One side has whole millilitres only, so a difference of less than one is none. */
const millilitres: Convert = (value, before) =>
  before && Math.abs(Number(before) - Number(value)) < 1 ? before : String(Math.round(Number(value)));

/** One digit cannot say more than 9. */
const count: Convert = (value, before) =>
  value === '9' && Number(before) > 9 ? String(before) : amount(value, before);

const yesNo: Convert = (value) => ({ Y: 'true', N: 'false' })[value] ?? value;

function named(names: string, parent = '', convert?: Convert): Pairing[] {
  return names.split(/\s+/).map((name) => [`D_${name}`, parent + name, convert]);
}

const COMMON: Pairing[] = [
  ['DON_ATTR', 'ATTR'],
  ['D_BIRTH_DATE', 'BIRTH_DATE', birthday],
  ...named('SEX ETHN CCR5'),
  ...named(KIR_GENES, 'KIR/'),
];

/** The children of IDM. */
export const MARKERS: Pairing[] = [
  ['D_WNV_NAT', 'WNV'],
  ['D_ANTI_CHAGAS', 'CHAGAS'],
  ...named('CMV_NAT HBS_AG ANTI_HBC ANTI_HBS ANTI_HCV ANTI_HIV_12 HIV_1_NAT HIV_P24 HCV_NAT ANTI_HTLV'),
  ...named('SYPHILIS EBV TOXO HBV_NAT PB19_NAT'),
  ['D_ALT', 'ALT', amount],
];

export const CMV_PAIRINGS: Record<CmvSpelling, Pairing[]> = {
  CMV: [
    ['D_ANTI_CMV', 'CMV'],
    ['D_ANTI_CMV_DATE', 'CMV_DATE', day],
  ],
  ANTI_CMV: [...named('ANTI_CMV'), ...named('ANTI_CMV_DATE CMV_NAT_DATE', '', day)],
};

export const DATE_OF_RESULT: Partial<Record<string, string>> = {
  CMV: 'CMV_DATE',
  ANTI_CMV: 'ANTI_CMV_DATE',
  CMV_NAT: 'CMV_NAT_DATE',
};

/** The fields that give one element each. */
export const PAIRINGS: Record<RecordKind, Pairing[]> = {
  donor: [
    ...COMMON,
    ...named('CONTACT_DATE CHECKUP_DATE', '', day),
    ...named('WEIGHT HEIGHT', '', amount),
    ...named('NMBR_TRANS NMBR_PREG NMBR_MARR NMBR_PBSC', '', count),
    ...named('COLL_TYPE'),
  ],
  cord: [
    ...COMMON,
    ['CB_VOL', 'VOL', millilitres],
    ['CB_VOL_FRZN', 'VOL_FRZN', millilitres],
    ['CB_NC', 'TNC', amount],
    ['CB_NC_FRZN', 'TNC_FRZN', amount],
    ['CB_34PC', 'CD34PC', amount],
    ['CB_34PC_FRZN', 'CD34PC_FRZN', amount],
    ['CB_CFU', 'CFU_FRZN', amount],
    ['DNA_AVA', 'DNA_SMPL', yesNo],
    ['CB_CT_COMPLETE_DATE', 'CT_COMPLETE_DATE', day],
    ['CB_CT_SMPL_TYPE', 'CT_SMPL_TYPE'],
    ['MAT_SER_QUANT', 'MAT/SER_QUANT', millilitres],
  ],
};

/** The stem of a pair of HLA fields, and the element that has both values. */
export const TYPINGS: Pairing[] = [
  ...['A', 'B', 'C'].flatMap((locus): Pairing[] => [
    [`D_${locus}`, `HLA/${locus}/SER`],
    [`D_DNA_${locus}`, `HLA/${locus}/DNA`],
  ]),
  ['D_DR', 'HLA/DRB1/SER'],
  ['D_DQ', 'HLA/DQB1/SER'],
  ...'DRB1 DRB3 DRB4 DRB5 DQA1 DQB1 DPA1 DPB1'.split(' ').map((locus): Pairing => [`D_${locus}`, `HLA/${locus}/DNA`]),
];
