import type { CmvSpelling, Elements, RecordKind } from '../record';
import { ALLELE, ANTIGEN, BOOLEAN, DATE, FLOAT, MILLILITRES, oneOf, short, upTo, type ValueType } from './values';

/** The known elements of another, in the order of WMDA's schema. Only those that the gateway writes have a type. */
export type Group = ReadonlyMap<string, ValueType | Group | undefined>;
type Row = readonly [names: string, type?: ValueType | Group];

export const isGroup = (type: ValueType | Group | undefined): type is Group => type instanceof Map;

function group(...rows: Row[]): Group {
  return new Map(rows.flatMap(([names, type]) => names.split(/\s+/).map((name) => [name, type] as const)));
}

const DNA: Row = ['DNA', group(['FIELD1 FIELD2', ALLELE])];
const [LOCUS, DNA_ONLY] = [group(['SER', group(['FIELD1 FIELD2', ANTIGEN])], DNA), group(DNA)];
const HLA = group(['A B C DRB1', LOCUS], ['DRB3 DRB4 DRB5 DQA1', DNA_ONLY], ['DQB1', LOCUS], ['DPA1 DPB1', DNA_ONLY]);

export const KIR_GENES = `KIR2DL1 KIR2DL2 KIR2DL3 KIR2DL4 KIR2DL5A KIR2DL5B KIR2DS1 KIR2DS2 KIR2DS3 KIR2DS4 KIR2DS5
  KIR2DP1 KIR3DL1 KIR3DL2 KIR3DL3 KIR3DS1 KIR3DP1`;
const KIR = group([KIR_GENES, oneOf('POS NEG')], ['KIR_GL']);

const [RESULT, ANTIBODY] = [oneOf('P N'), oneOf('P G M B H O N')];
const CMV: Record<CmvSpelling, Row[]> = {
  CMV: [
    ['CMV', ANTIBODY],
    ['CMV_NAT', RESULT],
    ['CMV_DATE', DATE],
  ],
  ANTI_CMV: [
    ['ANTI_CMV', ANTIBODY],
    ['ANTI_CMV_DATE', DATE],
    ['CMV_NAT', RESULT],
    ['CMV_NAT_DATE', DATE],
  ],
};
const OTHER_MARKERS: Row[] = [
  ['HBS_AG ANTI_HBC ANTI_HBS ANTI_HCV ANTI_HIV_12 HIV_1_NAT HIV_P24 HCV_NAT ANTI_HTLV SYPHILIS WNV CHAGAS', RESULT],
  ['EBV TOXO', ANTIBODY],
  ['HBV_NAT PB19_NAT', RESULT],
  ['ALT', short(1)],
];

const common = (markers: Group): Row[] => [
  ['ATTR', upTo(3)],
  ['BIRTH_DATE', DATE],
  ['SEX', oneOf('F M')],
  ['ABO', oneOf('A B O AB')],
  ['RHESUS', RESULT],
  ['ETHN', oneOf('AFNA AFSS ASSW ASSO ASCE ASSE ASNE ASOC CAEU CAER CANA CAAU HICA HISA AF AS CA HI MX OT UK')],
  ['CCR5', oneOf('DD WW DW')],
  ['HLA', HLA],
  ['KIR', KIR],
  ['IDM', markers],
  ['RSV_PAT'],
  ['STATUS', oneOf('AV TU RS DE')],
  ['STAT_END_DATE', DATE],
];

export const STATUS_REASONS: Record<RecordKind, ValueType> = {
  donor: oneOf('DO DD MR PR TX MO UC TQ OT UK'),
  cord: oneOf('QR AD CD DS XP MR MO OT UK'),
};

const OWN: Record<RecordKind, (markers: Group) => Row[]> = {
  donor: () => [
    ['CONTACT_DATE CHECKUP_DATE', DATE],
    ['WEIGHT HEIGHT', short(1, 999)],
    ['NMBR_TRANS NMBR_PREG NMBR_MARR NMBR_PBSC', short(0)],
    ['COLL_TYPE', oneOf('M P B')],
  ],
  cord: (markers) => [
    ['LOCAL_ID BAG_ID BANK_MANUF_ID BANK_DISTRIB_ID COLL_DATE PROC_DATE'],
    ['PROC_METH', oneOf('HES DGS CEN FIL FIC PER OTH')],
    ['PROC_METH_TYPE FREEZE_DATE FREEZE_METH'],
    ['PROD_MOD', oneOf('NOT')],
    ['BAG_TYPE BAGS BACT_CULT FUNG_CULT HEMO_STATUS'],
    ['VOL VOL_FRZN', short(1, 9999)],
    ['TNC TNC_FRZN', FLOAT],
    ['RED_BC_FRZN MNC_FRZN'],
    ['CD34PC CD34PC_FRZN CFU_FRZN', FLOAT],
    ['VIABILITY VIABILITY_DATE VIABILITY_CELLS VIABILITY_METHOD ATT_SEG'],
    ['DNA_SMPL', BOOLEAN],
    ['OTH_SMPL'],
    ['CT_COMPLETE_DATE', DATE],
    ['CT_SMPL_TYPE', oneOf('AS WB RC FP ED')],
    ['AL_RED_BC AL_SER SER_QUANT AL_PLA PLA_QUANT'],
    ['MAT', group(['ID ID_BANK HLA'], ['IDM', markers], ['AL_SER'], ['SER_QUANT', MILLILITRES], ['AL_PLA PLA_QUANT'])],
  ],
};

export const SCHEMA_VERSIONS = ['2.1', '2.2', '2.3'];

const layouts = new Map<string, Group>();

/** Where a new element of this record belongs. The record itself shows whether its ids come first or after its status. */
export function layoutOf(kind: RecordKind, elements: Elements, cmv: CmvSpelling): Group {
  const names = Object.keys(elements);
  const idsLast = names.findIndex((name) => name === 'ID' || name === 'GRID') > names.indexOf('STATUS');
  const key = `${kind} ${idsLast} ${cmv}`;
  let layout = layouts.get(key);
  if (!layout) {
    const markers = group(...CMV[cmv], ...OTHER_MARKERS);
    const start: Row[] = idsLast ? [...common(markers), ['ID GRID']] : [['ID GRID'], ...common(markers)];
    layouts.set(key, (layout = group(...start, ['STAT_REASON', STATUS_REASONS[kind]], ...OWN[kind](markers))));
  }
  return layout;
}
