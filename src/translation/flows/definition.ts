import type { ConnectType } from '../../config/profile';
import type { MessageType } from '../../emdis';
import type { MessagePath } from '../../match-connect/messages';
import type { InstitutionField } from '../directory/institutions';
import type { Correlation, RequestKind } from '../facts/records';
import type { Pairing } from '../fields/pairing';

/** A message as both sides know it, with the one table that serves both directions. */
export interface MessageDefinition<Type extends ConnectType = ConnectType> {
  emdis: MessageType;
  connect: Type;
  table: readonly Pairing<MessagePath<Type>>[];
}

export interface RequestDefinition<Type extends ConnectType = ConnectType> extends MessageDefinition<Type> {
  kind: RequestKind;
  institutions?: readonly InstitutionField[];
}

export interface FollowUpDefinition<Type extends ConnectType = ConnectType> extends MessageDefinition<Type> {
  /** The kinds of request that it belongs to; any, if unset. */
  kinds?: readonly RequestKind[];
  /** Which side of the request sends it; either, if unset. */
  sender?: 'patient side' | 'donor side';
  /** The state in which it leaves an open request of the first of its kinds. */
  closes?: Correlation['state'];
  /** It reports on the donor, so it is never kept back for a missing field. */
  isResult?: boolean;
}
