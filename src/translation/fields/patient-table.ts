import { ADDRESSING, type FieldName, type Fields, only } from '../../emdis';
import { bloodGroup } from './blood-group';
import { coded, integer, properName, prose, scalar } from './codecs';
import { country } from './country';
import { birthDate, date } from './dates';
import { hla } from './hla';
import { changed, type Codec, pair, type Pairing, under } from './pairing';
import { InvalidValue } from './stops';

const CMV: Record<string, string> = { P: 'P', G: 'P', M: 'P', B: 'P', H: 'P', N: 'N', O: 'N' };

function cmvCode(value: string): string {
  if (!Object.hasOwn(CMV, value.toUpperCase())) throw new InvalidValue('is not a CMV status');
  return value.toUpperCase();
}

const cmv: Codec = {
  rule: 'Inbound G, M, B and H become P, and O becomes N, with the exact value in text',
  toJson: cmvCode,
  toFml: (value, fieldContext) => {
    const code = cmvCode(scalar(value));
    if (CMV[code] !== code) {
      changed(fieldContext, 'became P or N, with the exact value in text');
      fieldContext.additions.text.push(`${fieldContext.name}: ${code}`);
    }
    return CMV[code];
  },
};

export const PATIENT: Pairing[] = under('patient', [
  ...hla('P_'),
  pair('P_CMV', 'idm.cmvStatus', cmv),
  birthDate('P_BIRTH_DATE'),
  pair('P_DIAG', 'diagnosis.diagnosisCode', coded('diagnosis')),
  pair('P_DIAG_TEXT', 'diagnosis.diagnosisText', prose),
  pair('P_DIAG_DATE', 'diagnosis.diagnosisDate', date),
  pair('P_DIS_PHA', 'diseasePhase', coded('diseasePhase')),
  pair('P_ETHN', 'ethnicity', coded('ethnicity', 'OT')),
  pair('PAT_POOL', 'poolCountryCode', country),
  bloodGroup('P_'),
  pair('P_WEIGHT', 'weight', integer(1, 999)),
  pair('P_SEX', 'sex', coded('sex')),
  pair('P_FNAME', 'firstName', properName),
  pair('P_LNAME', 'lastName', properName),
]);

export const PATIENT_NAMES: FieldName[] = ['P_FNAME', 'P_LNAME'];
export const MAX_DONORS: FieldName[] = ['P_MAX_DON_AB', 'P_MAX_DON_CB', 'P_MAX_DON_DR'];
export const SEARCH_PREFERENCES: FieldName[] = ['P_MATCH_AB', 'P_MATCH_CB', 'P_MATCH_DR', ...MAX_DONORS];

/** The hub may give each partner other values for these. */
export const OWN_TO_PARTNER = [...PATIENT_NAMES, ...SEARCH_PREFERENCES];

const NOT_DATA: FieldName[] = [...ADDRESSING, 'P_ID', 'INST_ID', 'ACK_ID'];

/** A PAT_UPD or NEW_ADD as the directory keeps it. */
export const dataOf = (fields: Fields): Fields => only(fields, (name) => !NOT_DATA.includes(name));

/** What a PAT_UPD says to all partners alike. */
export const sharedFields = (fields: Fields): Fields => only(dataOf(fields), (name) => !OWN_TO_PARTNER.includes(name));

export const UNKNOWN_NAME = 'UNKNOWN';

/** Another gateway writes the same stand-in, which must not replace a real name. */
export const withoutStandIns = (fields: Fields): Fields =>
  only(fields, (name) => !PATIENT_NAMES.includes(name) || fields[name] !== UNKNOWN_NAME);
