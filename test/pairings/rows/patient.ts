import { type Row, row } from '../row';
import { PATIENT_HLA } from './hla';

export const PATIENT: Row[] = [
  ...PATIENT_HLA,
  row('P_CMV', 'P', 'idm.cmvStatus', 'P'),
  row('P_CMV', 'N', 'idm.cmvStatus', 'N'),
  ...['G', 'M', 'B', 'H'].map((status) => row('P_CMV', 'P', 'idm.cmvStatus', status, 'from WMDA')),
  row('P_CMV', 'N', 'idm.cmvStatus', 'O', 'from WMDA'),
  row('P_BIRTH_DATE', '19610527', 'dateOfBirth', '1961-05-27'),
  row('P_BIRTH_DATE', '19610101', 'dateOfBirth.year', 1961, 'from WMDA'),
  {
    fields: { P_BIRTH_DATE: '19610412' },
    values: { 'dateOfBirth.year': 1961, 'dateOfBirth.month': 4, 'dateOfBirth.day': 12 },
    only: 'from WMDA',
  },
  row('P_DIAG', 'AML', 'diagnosis.diagnosisCode', 'AML'),
  row('P_DIAG_TEXT', 'Hairy cell leukaemia', 'diagnosis.diagnosisText', 'Hairy cell leukaemia'),
  row('P_DIAG_DATE', '20260809', 'diagnosis.diagnosisDate', '2026-08-09'),
  row('P_DIS_PHA', 'C1', 'diseasePhase', 'C1'),
  row('P_ETHN', 'CAEU', 'ethnicity', 'CAEU'),
  row('PAT_POOL', 'NL', 'poolCountryCode', 'NL'),
  { fields: { P_ABO: 'ON' }, values: { abo: 'O', rhesus: 'N' } },
  { fields: { P_ABO: 'A+' }, values: { abo: 'A', rhesus: 'P' }, only: 'to WMDA' },
  row('P_WEIGHT', '76', 'weight', 76),
  row('P_SEX', 'M', 'sex', 'M'),
  row('P_FNAME', 'John', 'firstName', 'John'),
  row('P_LNAME', 'Doe', 'lastName', 'Doe'),
];
