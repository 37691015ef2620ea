import type { Statement } from '../../support/fml';
import type { Pair } from './ids';

export { lab, payer } from '../../support/messages';

type Fields = Record<string, string>;
type Patient = { P_ID: string };

/** As `hlaWith` has it for Match-Connect. */
function hla(of: 'P' | 'D', drb1: string): Fields {
  const values = { DNA_A1: '01:01', DNA_A2: '24:02', DNA_B1: '08:01', DNA_B2: '07:02', DRB11: '03:01', DRB12: drb1 };
  const named = Object.entries(values).map(([name, value]) => [`${of}_${name}`, value]);
  return { HLA_NOM_VER: '3', ...Object.fromEntries(named) };
}

export function patient({ P_ID }: Patient, changes: Fields = {}): Statement {
  const person = { P_FNAME: 'Erik', P_LNAME: 'Muster', P_BIRTH_DATE: '19610101', P_SEX: 'M', P_DIAG: 'AML' };
  return { type: 'PAT_UPD', P_ID, ...person, ...hla('P', '13:01'), ...changes };
}

export function status({ P_ID }: Patient, P_NEW_STAT: string, more: Fields = {}): Statement {
  return { type: 'PAT_STAT', P_ID, P_NEW_STAT, ...more };
}

export const stop = (of: Patient) => status(of, 'STP', { REASON_CHNG: 'PDC' });

/** One of the hub's own donors. */
export function donor(pair: Pair, changes: Fields = {}): Statement {
  const person = { DON_POOL: '9991', D_TYPE: 'D', D_BIRTH_DATE: '19901231', D_SEX: 'F' };
  return { type: 'DONOR_CB', ...pair, ...person, D_STATUS: 'AV', ...hla('D', '13:01'), ...changes };
}

export const UNAVAILABLE = { D_STATUS: 'TU', D_STAT_END_DATE: '20991231', D_STAT_REASON: 'MR' };

/** Makes the statements of one type that belong to a request. */
function underRefCode(type: string, usual: Fields) {
  return (pair: Omit<Pair, 'D_GRID'>, REF_CODE: string, changes: Fields = {}): Statement => ({
    type,
    ...pair,
    REF_CODE,
    ...usual,
    ...changes,
  });
}

const DATED = { REQ_DATE: '20260112' };
const PAID = { ...DATED, INST_PAY: 'XAFIN1' };
const HBS_AG = '0000001000000';

export const typingRequest = underRefCode('TYP_REQ', { ...PAID, RESOLUT: '---H-------' });
export const idmRequest = underRefCode('IDM_REQ', { ...PAID, MARKER: HBS_AG });
export const reservationRequest = underRefCode('RSV_REQ', DATED);
export const sampleRequest = underRefCode('SMP_REQ', {
  ...PAID,
  PROD1: 'EDTA',
  QU1: '10',
  REC_DATE1: '20990105',
  INST_SMP_SENT: 'XALAB1',
});
export const workUpRequest = underRefCode('WOR_REQ', {
  ...DATED,
  WOR_REQ_TYPE: 'PBSC',
  PROP_DATE: '20990302',
  ALTER_DATE1: '20990309',
});

export const typingResult = underRefCode('TYP_RES', hla('D', '13:01'));
export const sampleResult = underRefCode('SMP_RES', { ...hla('D', '13:01'), DON_ACCPT: 'Y' });
export const idmResult = underRefCode('IDM_RES', { MARKER: HBS_AG, D_HBS_AG: 'N' });
export const reservationResult = underRefCode('RSV_RES', { CONFIRM: 'Y', EXPI_DATE: '20991231' });

export function cancellation(pair: Omit<Pair, 'D_GRID'>, REF_CODE: string, REQ_TYPE: string): Statement {
  return { type: 'REQ_CAN', ...pair, REF_CODE, REQ_TYPE, REASON_CNCL: 'OTH' };
}

export function text(pair: Pair, TXT_LINE1: string): Statement {
  return { type: 'TXT_MSG', ...pair, TXT_LINE1 };
}
