import type { ConnectType } from '../../config/profile';
import type { Correlation, RequestKind } from '../facts/records';
import type { Pairing } from '../fields/pairing';
import type { InstitutionField } from '../directory/institutions';

/** A message as both sides know it, with the one table that serves both directions. */
export interface Form {
  emdis: string;
  connect: ConnectType;
  table: readonly Pairing[];
}

export interface RequestForm extends Form {
  kind: RequestKind;
  institutions?: readonly InstitutionField[];
}

export interface FollowUpForm extends Form {
  /** The kinds of request that it belongs to; any, if unset. */
  kinds?: readonly RequestKind[];
  /** Which side of the request sends it; either, if unset. */
  sender?: 'patient side' | 'donor side';
  /** The state in which it leaves an open request of the first of its kinds. */
  closes?: Correlation['state'];
  /** It reports on the donor, so it is never kept back for a missing field. */
  isResult?: boolean;
}
