import type { RecordKind } from '../record';
import { ALLELE, ANTIGEN, BOOLEAN, DATE, float, GRID, MILLILITRES, oneOf, short, upTo, type ValueType } from './values';

/** The elements that may stand in another, in the order of WMDA's schema. */
export type Group = ReadonlyMap<string, ValueType | Group>;
type Row = readonly [names: string, type: ValueType | Group];

export const isGroup = (type: ValueType | Group | undefined): type is Group => type instanceof Map;

function group(...rows: Row[]): Group {
  return new Map(rows.flatMap(([names, type]) => names.split(/\s+/).map((name) => [name, type] as const)));
}

const DNA: Row = ['DNA', group(['FIELD1 FIELD2', ALLELE])];
const [LOCUS, DNA_ONLY] = [group(['SER', group(['FIELD1 FIELD2', ANTIGEN])], DNA), group(DNA)];
const HLA = group(['A B C DRB1', LOCUS], ['DRB3 DRB4 DRB5 DQA1', DNA_ONLY], ['DQB1', LOCUS], ['DPA1 DPB1', DNA_ONLY]);

export const KIR_GENES = `KIR2DL1 KIR2DL2 KIR2DL3 KIR2DL4 KIR2DL5A KIR2DL5B KIR2DS1 KIR2DS2 KIR2DS3 KIR2DS4 KIR2DS5
  KIR2DP1 KIR3DL1 KIR3DL2 KIR3DL3 KIR3DS1 KIR3DP1`;
const KIR = group([KIR_GENES, oneOf('POS NEG')], ['KIR_GL', { what: 'empty', fits: () => false }]);

const [RESULT, ANTIBODY] = [oneOf('P N'), oneOf('P G M B H O N')];
const IDM = group(
  ['CMV', ANTIBODY],
  ['CMV_NAT', RESULT],
  ['CMV_DATE', DATE],
  ['HBS_AG ANTI_HBC ANTI_HBS ANTI_HCV ANTI_HIV_12 HIV_1_NAT HIV_P24 HCV_NAT ANTI_HTLV SYPHILIS WNV CHAGAS', RESULT],
  ['EBV TOXO', ANTIBODY],
  ['HBV_NAT PB19_NAT', RESULT],
  ['ALT', short(1)],
);

const COMMON: Row[] = [
  ['ATTR', upTo(3)],
  ['BIRTH_DATE', DATE],
  ['SEX', oneOf('F M')],
  ['ABO', oneOf('A B O AB')],
  ['RHESUS', RESULT],
  ['ETHN', oneOf('AFNA AFSS ASSW ASSO ASCE ASSE ASNE ASOC CAEU CAER CANA CAAU HICA HISA AF AS CA HI MX OT UK')],
  ['CCR5', oneOf('DD WW DW')],
  ['HLA', HLA],
  ['KIR', KIR],
  ['IDM', IDM],
  ['RSV_PAT', upTo(17)],
  ['STATUS', oneOf('AV TU RS DE')],
  ['STAT_END_DATE', DATE],
];

export const STATUS_REASONS: Record<RecordKind, ValueType> = {
  donor: oneOf('DO DD MR PR TX MO UC TQ OT UK'),
  cord: oneOf('QR AD CD DS XP MR MO OT UK'),
};

const COUNT = short(0, 99);
const ALIQUOTS: Row[] = [
  ['AL_SER', COUNT],
  ['SER_QUANT', MILLILITRES],
  ['AL_PLA', COUNT],
  ['PLA_QUANT', MILLILITRES],
];

const OWN: Record<RecordKind, Row[]> = {
  donor: [
    ['CONTACT_DATE CHECKUP_DATE', DATE],
    ['WEIGHT HEIGHT', short(1, 999)],
    ['NMBR_TRANS NMBR_PREG NMBR_MARR NMBR_PBSC', short(0)],
    ['COLL_TYPE', oneOf('M P B')],
  ],
  cord: [
    ['LOCAL_ID BAG_ID', upTo(17)],
    ['BANK_MANUF_ID BANK_DISTRIB_ID', upTo(10)],
    ['COLL_DATE PROC_DATE', DATE],
    ['PROC_METH', oneOf('HES DGS CEN FIL FIC PER OTH')],
    ['PROC_METH_TYPE', oneOf('MAN SPX OTP AXP OTH')],
    ['FREEZE_DATE', DATE],
    ['FREEZE_METH', oneOf('C M')],
    ['PROD_MOD', oneOf('BCE DNE PLR PRR RBR NOT OTH')],
    ['BAG_TYPE', oneOf('80/20 50/50 40/60 NS')],
    ['BAGS', short(1, 99)],
    ['BACT_CULT FUNG_CULT', oneOf('P N D')],
    ['HEMO_STATUS', oneOf('DN DU NS CD NC DT DD')],
    ['VOL VOL_FRZN', short(1, 9999)],
    ['TNC TNC_FRZN', float()],
    ['RED_BC_FRZN', float(999.9e7)],
    ['MNC_FRZN CD34PC CD34PC_FRZN CFU_FRZN', float()],
    ['VIABILITY', short(0, 100)],
    ['VIABILITY_DATE', DATE],
    ['VIABILITY_CELLS', oneOf('TNC CD34PC CD45PC')],
    ['VIABILITY_METHOD', oneOf('7A PI TB OT')],
    ['ATT_SEG', COUNT],
    ['DNA_SMPL OTH_SMPL', BOOLEAN],
    ['CT_COMPLETE_DATE', DATE],
    ['CT_SMPL_TYPE', oneOf('AS WB RC FP ED')],
    ['AL_RED_BC', COUNT],
    ...ALIQUOTS,
    ['MAT', group(['ID ID_BANK', upTo(15)], ['HLA', HLA], ['IDM', IDM], ...ALIQUOTS)],
  ],
};

/** What one version of the schema asks of one kind of record. */
export interface Layout {
  elements: Group;
  required: string[];
  /** The loci that need a value, by either method. */
  loci: string[];
}

export const SCHEMA_VERSIONS = ['2.1', '2.2', '2.3'];

/** `idsLast` are the versions in which ID and GRID follow STAT_END_DATE. */
export function layoutOf(kind: RecordKind, version: string, idsLast: readonly string[]): Layout {
  const ids: Row[] = [
    ['ID', upTo(version === '2.1' ? 17 : 25)],
    ['GRID', GRID],
  ];
  const start = idsLast.includes(version) ? [...COMMON, ...ids] : [...ids, ...COMMON];
  const elements = group(...start, ['STAT_REASON', STATUS_REASONS[kind]], ...OWN[kind]);
  if (kind === 'cord') return { elements, required: ['ID', 'BIRTH_DATE', 'STATUS'], loci: ['A', 'B', 'DRB1'] };
  const names = [...(version === '2.3' ? [] : ['ID']), ...(version === '2.1' ? [] : ['GRID'])];
  return { elements, required: [...names, 'BIRTH_DATE', 'SEX', 'STATUS'], loci: ['A', 'B'] };
}
