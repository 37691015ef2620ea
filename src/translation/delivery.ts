import type { JsonObject } from '../common/json';
import type { Statement } from '../emdis';
import type { DonorIds, Reference } from './facts/records';

/** A PDF, under the gateway's own id for it. */
export interface AttachedFile {
  id: string;
  fileName: string;
  description?: string;
}

/** A call to WMDA. The journal entry's content is the JSON body. */
export type WmdaCall =
  | { name: 'send'; path: string }
  /** Upload the stored files, then send the body with each file's id replaced by the guid that it got. */
  | { name: 'sendFiles'; path: string; receiver: number; files: AttachedFile[] }
  | { name: 'download'; path: string; file: AttachedFile }
  /** Create the patient, or update it if the body has a wmdaId. With a patientId, look it up before creating. */
  | { name: 'savePatient' };

export interface Receipt {
  referenceMessageId?: string;
  /** The descriptions in `wmdaRemarks`. They can quote the message, so they are never logged. */
  remarks?: string[];
  wmdaId?: number;
  /** What a download has fetched. */
  bytes?: Buffer;
}

export type DeliveryResult =
  | ({ fate: 'delivered' } & Receipt)
  /** The receiver said no for good, and the sender is to be told. `detail` is the receiver's words, never logged. */
  | { fate: 'rejected'; code: string; cause: string; detail?: string }
  /** It cannot go as things are set up, as with a path that WMDA does not know. */
  | { fate: 'held'; code: string; cause: string };

/** Whom and what a message is about. */
export interface Topic {
  patient?: string;
  wmdaId?: number;
  donor?: DonorIds;
  refCode?: string;
  requestId?: string;
  referenceMessageId?: string;
}

/** What must be known when a delivery has ended. It is stored with the delivery. */
export interface Sequel {
  /** For a post, what to remember under the id that it gets. */
  posted?: Reference['detail'];
  correlationId?: string;
  /** Text that follows a request, once it can cite the request's id. */
  text?: string;
  /** The inbound message to acknowledge, once the hub has it. */
  acknowledge?: { id: string; retrievedAt: string };
  /** The digest of the patient that is being saved. */
  patientDigest?: string;
  /** The attachment that the hub has been told of. */
  download?: { id: string; topic: Topic };
}

interface Addressed {
  partner: string;
  type: string;
  patient?: string;
  donor?: string;
  refCode?: string;
  sequel: Sequel;
}

export type HubDelivery = Addressed & { queue: 'hub'; statements: Statement[] };
export type WmdaDelivery = Addressed & { queue: 'wmda'; lane: string; call: WmdaCall; body: JsonObject };
/** A statement that stays on EMDIS, for the old ECS. */
export type LegacyDelivery = Addressed & { queue: 'legacy'; bytes: Buffer; encoding: string };
export type Delivery = HubDelivery | WmdaDelivery | LegacyDelivery;
