import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Statement } from './fml';
import { ROOT } from './program';

export function example(name: string): Buffer {
  return readFileSync(join(ROOT, 'examples', name));
}

export function exampleJson(name: string): any {
  return JSON.parse(example(name).toString());
}

type Fields = Record<string, string>;

/** Statements of a conversation between a patient of hub XA and a donor of hub XB. Each takes fields to change. */
function statement(type: string, usual: Fields): (changes?: Fields) => Statement {
  return (changes) => ({ type, ...usual, ...changes });
}

export const PAIR = { P_ID: 'XA000123', D_ID: 'XB4711', D_GRID: '9992000000000471131' };

/** The pair's donor as a partner on Match-Connect describes it. */
export const JSON_HLA = {
  a: { dna: { field1: '01:01:01G', field2: '24:ABCD' } },
  b: { dna: { field1: '08:01', field2: '07:XX' } },
  drb1: { dna: { field1: '03:01', field2: '15:01' } },
};
export const JSON_DONOR = {
  grid: PAIR.D_GRID,
  dateOfBirth: '1990-12-31',
  sex: 'F',
  hla: JSON_HLA,
  donorRegistryIon: 9992,
  status: 'AV',
};

export const DONOR_HLA = {
  HLA_NOM_VER: '3',
  D_DNA_A1: '01:01:01G',
  D_DNA_A2: '24:ABCD',
  D_DNA_B1: '08:01',
  D_DNA_B2: '07:XX',
  D_DRB11: '03:01',
  D_DRB12: '15:01',
};

const PLACE = { ADDR_2: 'Beispielstraße 1', ZIP: '01067', CITY: 'Dresden', COUNTRY: 'DE', PHONE: '+49-351-000000' };

export const payer = statement('NEW_ADD', {
  INST_ID: 'XAFIN1',
  INST_TYPE: 'FIN',
  ADDR_1: 'Example Accounts',
  PERSON: 'Accounts desk',
  ...PLACE,
});

export const lab = statement('NEW_ADD', {
  INST_ID: 'XALAB1',
  INST_TYPE: 'LAB',
  ADDR_1: 'Example Lab',
  PERSON: 'Front desk',
  ...PLACE,
});

/** Born on New Year's Day, so that a time zone's slip of one day would change the year. */
export const patient = statement('PAT_UPD', {
  P_ID: PAIR.P_ID,
  P_FNAME: 'Jürgen',
  P_LNAME: 'Muster',
  P_BIRTH_DATE: '19610101',
  P_SEX: 'M',
  P_DIAG: 'AML',
  P_ABO: 'AP',
  P_WEIGHT: '76',
  HLA_NOM_VER: '3',
  P_DNA_A1: '01:128',
  P_DNA_A2: '24:02',
  P_B1: '8',
  P_B2: '7',
  P_DRB11: '03:01',
  P_DRB12: '15:46',
});

export const typingRequest = statement('TYP_REQ', {
  ...PAIR,
  REQ_DATE: '20270111',
  REF_CODE: 'XA27-T1',
  RESOLUT: 'HML----H--H',
  INST_PAY: 'XAFIN1',
  URGENT: 'Y',
  REMARK: 'Transplant planned; please hurry',
});

export const sampleRequest = statement('SMP_REQ', {
  ...PAIR,
  REQ_DATE: '20270111',
  REF_CODE: 'XA27-S1',
  PROD1: 'EDTA',
  QU1: '10',
  NBT1: '3',
  REC_DATE1: '20270201',
  REC_DATE2: '20270228',
  ACC_DAYS: '0111100',
  INST_SMP_SENT: 'XALAB1',
  INST_PAY: 'XAFIN1',
  URGENT: 'N',
});

export const typingResult = statement('TYP_RES', { ...PAIR, REF_CODE: 'XA27-T1', ...DONOR_HLA });

export const sampleResult = statement('SMP_RES', { ...PAIR, REF_CODE: 'XA27-S1', ...DONOR_HLA, DON_ACCPT: 'Y' });

export const donor = statement('DONOR_CB', {
  ...PAIR,
  DON_POOL: '9992',
  D_TYPE: 'D',
  D_BIRTH_DATE: '19901231',
  D_SEX: 'F',
  D_ABO: 'ON',
  D_STATUS: 'AV',
  ...DONOR_HLA,
});
