import type { ConnectType } from '../../config/profile';
import type { StatementType } from '../../emdis';
import type { RequestKind } from './records';

/** REQ_TYPE of each kind of request. */
export const REQ_TYPES: Record<RequestKind, string> = {
  typing: 'TYP',
  sample: 'BLS',
  idm: 'IDM',
  reservation: 'RSV',
  cordReport: 'CBR',
  workup: 'WOR',
  generic: 'WOR',
};

/** The Match-Connect message of each kind of request. */
export const CONNECT_TYPE_OF_KIND: Record<RequestKind, ConnectType> = {
  typing: 'typingRequest',
  sample: 'sampleRequest',
  idm: 'idmRequest',
  reservation: 'reservationRequest',
  cordReport: 'cordReportRequest',
  workup: 'genericRequest',
  generic: 'genericRequest',
};

/** What a journal entry is, as far as the translation knows it. */
export type EntryType = StatementType | ConnectType | 'patient' | 'attachment';

export const HUB_REQUESTS: readonly EntryType[] = ['TYP_REQ', 'SMP_REQ', 'IDM_REQ', 'RSV_REQ', 'CBR_REQ', 'WOR_REQ'];

export const REQUESTS: readonly EntryType[] = [...HUB_REQUESTS, ...Object.values(CONNECT_TYPE_OF_KIND)];

export const REPLIES: readonly EntryType[] = ['MSG_ACK', 'WARNING', 'MSG_DEN'];
