import type { Partner } from '../../config/mapping';
import type { Statement, StatementType } from '../../emdis';
import type { RequestKind } from '../facts/records';
import { REQ_TYPES } from '../facts/request-kinds';

export type Family = Partner['keepOnEmdis'][number];

export const REQUEST_KINDS: Partial<Record<StatementType, RequestKind>> = {
  TYP_REQ: 'typing',
  SMP_REQ: 'sample',
  IDM_REQ: 'idm',
  RSV_REQ: 'reservation',
  CBR_REQ: 'cordReport',
  WOR_REQ: 'workup',
};

/** The follow-ups whose type tells the kind of their request. An IDM_RES may also belong to a sample. */
const FOLLOW_UP_KINDS: Partial<Record<StatementType, RequestKind>> = {
  TYP_RES: 'typing',
  SMP_ARR: 'sample',
  SMP_INFO: 'sample',
  SMP_RES: 'sample',
  IDM_RES: 'idm',
  RSV_RES: 'reservation',
  RSV_NOT: 'cordReport',
  MARR_STAT: 'workup',
};

export const FOLLOW_UPS: StatementType[] = [
  ...(Object.keys(FOLLOW_UP_KINDS) as StatementType[]),
  'NO_RES',
  'REQ_CAN',
  'RES_REM',
];

/** The statements that can go both ways. */
export const SHARED: StatementType[] = ['PAT_UPD', 'PAT_STAT', 'NEW_ADD', 'DONOR_CB', 'CBU_FULL', 'CBU_DIFF'];

/** The word in `keepOnEmdis` for each kind. A cord report is asked for from a list, so it goes with `search`. */
export const FAMILIES: Record<RequestKind, Family> = {
  typing: 'typing',
  sample: 'sample',
  idm: 'idm',
  reservation: 'reservation',
  cordReport: 'search',
  workup: 'workup',
  generic: 'workup',
};

/** The kind of request that a statement is, or says that it belongs to. */
export function kindOf({ type, fields }: Statement): RequestKind | undefined {
  const named = (fields.RES_TYPE ?? fields.MSG_CODE ?? type) as StatementType;
  const byReqType = Object.values(REQUEST_KINDS).find((kind) => REQ_TYPES[kind] === fields.REQ_TYPE);
  return REQUEST_KINDS[type] ?? FOLLOW_UP_KINDS[type] ?? REQUEST_KINDS[named] ?? FOLLOW_UP_KINDS[named] ?? byReqType;
}
