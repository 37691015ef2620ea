import type { Profile } from '../../config/profile';
import { type FieldKind, type FieldName, fieldsOf, type MessageType, type Statement } from '../../emdis';
import { anyField } from '../../emdis/dictionary/lookup';
import { DONOR_BLOCKS, fieldsIn } from '../../translation/fields/donor-table';
import type { DonorType } from '../../translation/fields/ids';
import type { Pairing } from '../../translation/fields/pairing';
import { PATIENT } from '../../translation/fields/patient-table';
import { SAMPLE_RESULT } from '../../translation/messages/sample';

type Values = Record<string, string>;

/** The tables that pair fields which the dictionary does not list for their message. */
const TABLES: Record<string, readonly Pairing[]> = {
  DONOR_CB: DONOR_BLOCKS.adult,
  PAT_UPD: PATIENT,
  SMP_RES: SAMPLE_RESULT.table,
};

const GRID = '9992000000000471131';
const DONORS: Record<DonorType, Values> = {
  adult: { D_ID: 'XB0000000004711', D_GRID: GRID, CB_ID: '', D_TYPE: 'D' },
  cbu: { D_ID: 'XBC00000000004711', D_GRID: '', CB_ID: 'XBC00000000004711', D_TYPE: 'C' },
};

/** These take a code that the profile has, whichever it takes out. */
const CODED: [RegExp, string][] = [
  [/_SEX$/, 'sex'],
  [/_ETHN$/, 'ethnicity'],
  [/_CCR5$/, 'ccr5'],
  [/_KIR\d/, 'kir'],
  [/^PROD\d/, 'product'],
  [/^CB_CT_SMPL_TYPE$/, 'sampleType'],
  [/^D_STAT_REASON$/, 'statusReason'],
  [/^D_COLL_TYPE$/, 'collectionType'],
  [/^P_DIAG$/, 'diagnosis'],
  [/^P_DIS_PHA$/, 'diseasePhase'],
  [/^INFO_TYPE$/, 'informationType'],
  [/^INST_TYPE$/, 'institutionType'],
  [/^REASON_CNCL$/, 'cancellationReason'],
  [/^REASON$/, 'rejectionReason'],
  [/^RES_TYPE$/, 'resultType'],
];

const FIXED: [RegExp, string][] = [
  [/^GRID$/, ''],
  [/^P_ID$/, 'XA1234567'],
  [/^INST_/, 'XAFIN1'],
  [/^HLA_NOM_VER$/, '3'],
  [/^RESOLUT$/, 'HMLHMLHMLHM'],
  [/^(URGENT|CONFIRM|DON_ACCPT|.*_AVA)$/, 'Y'],
  [/_ABO$/, 'AP'],
  [/_RHESUS$/, 'P'],
  [/^(D|CB)_STATUS$/, 'AV'],
  [/^(COUNTRY|PAT_POOL)$/, 'NO'],
  [/^DON_POOL$/, '9992'],
  [/^REQ_TYPE$/, 'TYP'],
  [/^MSG_CODE$/, 'TYP_REQ'],
  [/^SEND_PREF$/, 'E'],
  [/_REQ_TYPE$/, 'PBSC'],
  [/^EMAIL$/, 'sample@example.org'],
  [/^(PHONE|FAX)$/, '+47 5550100'],
  [/_BIRTH_DATE$/, '19900203'],
  [/_(DNA_[ABC]|DRB\d|D[PQ][AB]1)1$/, '01:01'],
  [/_(DNA_[ABC]|DRB\d|D[PQ][AB]1)2$/, '02:01'],
  [/_([ABC]|DR|DQ)1$/, '1'],
  [/_([ABC]|DR|DQ)2$/, '2'],
];

/** Text is as long as EMDIS allows, so that a shorter limit shows. One letter is a test's result. */
const BY_KIND: Record<FieldKind, (length: number) => string> = {
  text: (length) => (length === 1 ? 'N' : 'X'.repeat(length)),
  number: () => '2',
  date: () => '20270203',
  bits: (length) => '1'.repeat(length),
  scientific: () => '1.5E6',
  decimal: () => '1.5',
};

function valueOf(type: MessageType, name: FieldName, { codes, markers }: Profile): string | undefined {
  if (name === 'MARKER') return '1'.repeat(Math.min(markers.length, 13)).padEnd(13, '0');
  if (name === 'D_ABO' && type === 'IDM_RES') return 'A';
  const table = codes[CODED.find(([names]) => names.test(name))?.[1] ?? ''];
  if (table) return Object.keys(table).find((code) => table[code]);
  const spec = fieldsOf(type)?.get(name) ?? anyField(name);
  return FIXED.find(([names]) => names.test(name))?.[1] ?? (spec && BY_KIND[spec.kind](spec.length));
}

/** A statement about XA's patient and XB's donor, with a made-up value in every field. */
export function filled(type: MessageType, donor: DonorType, profile: Profile, given: Values = {}): Statement {
  const fields: Values = {};
  for (const name of [...(fieldsOf(type)?.keys() ?? []), ...fieldsIn(TABLES[type] ?? [])]) {
    const value = given[name] ?? DONORS[donor][name] ?? valueOf(type, name, profile);
    if (value) fields[name] = value;
  }
  return { type, fields };
}
