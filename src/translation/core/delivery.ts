import type { ErrorCode } from '../../common/codes';
import type { JsonObject } from '../../common/json';
import type { Fields, Statement, StatementType } from '../../emdis';
import type { Reference, Subject, Telling } from '../facts/records';
import type { EntryType } from '../facts/request-kinds';
import type { Version } from '../facts/version';
import type { DonorType, MessageIds } from '../fields/ids';
import { OVERTAKEN } from '../fields/stops';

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
  | ({ status: 'delivered' } & Receipt)
  /** The receiver said no for good, and the sender is to be told. `detail` is the receiver's words, never logged. */
  | { status: 'rejected'; code: ErrorCode; cause: string; detail?: string }
  /** It cannot go as things are set up, as with a path that WMDA does not know. */
  | { status: 'held'; code: ErrorCode; cause: string };

/** What must be known when a delivery has ended. It is stored with the delivery, under the key `sequel`. */
export interface AfterDelivery {
  /** For a post, what to remember under the id that it gets. */
  posted?: Reference['detail'];
  correlationId?: string;
  /** Text that follows a request, once it can cite the request's id. */
  text?: string;
  /** The inbound message to acknowledge, once the hub has it. A `warning` goes in place of the plain word. */
  acknowledge?: { id: string; retrievedAt: string; warning?: string };
  /** The patient that is being saved: the digest of the call's body, the fields, and the last PAT_UPD among them. */
  patientDigest?: string;
  patient?: { fields: Fields; upTo?: string };
  tells?: Telling[];
  /** What a result itself says about the donor, beside its block. */
  stated?: Fields;
  /** What it does to the pair's reservation, and when its sender said so. The last check looks at it. */
  reservation?: { does: 'confirm' | 'accept' | 'end' | 'mention'; version: Version };
  /** It was held, so later messages may have overtaken it. */
  wasHeld?: boolean;
  /** The attachment that the hub has been told of. `topic` is a stored key. */
  download?: { id: string; topic: MessageIds };
}

export const subjectsOf = ({ tells }: AfterDelivery): Subject[] | undefined => tells?.map(({ subject }) => subject);

interface Addressed {
  partner: string;
  type: string;
  patient?: string;
  donor?: string;
  refCode?: string;
  afterDelivery: AfterDelivery;
}

export type ToHub = Addressed & { queue: 'hub'; statements: Statement[] };
export type ToWmda = Addressed & {
  queue: 'wmda';
  type: EntryType;
  lane: string;
  call: WmdaCall;
  body: JsonObject;
};
/** A statement that stays on EMDIS, for the old ECS. */
export type ToOldEcs = Addressed & { queue: 'legacy'; bytes: Buffer; encoding: string };
export type Delivery = ToHub | ToWmda | ToOldEcs;

/** What follows a post that the gateway adds beside what the hub has sent. */
export const companion = (type: StatementType = 'unknown'): Required<Pick<AfterDelivery, 'posted'>> => ({
  posted: { types: [type], role: 'companion' },
});

/** A delivery that has ended. */
export interface Ended {
  sourceId: string;
  patient?: string;
  refCode?: string;
  inDoubt: boolean;
  afterDelivery: AfterDelivery;
  result: DeliveryResult;
}

export const WMDA = 'Match-Connect';

/** The code of a rejection that is an operator's, and not WMDA's. */
export const DISCARDED = 'DISCARDED';

export type Rejection = Extract<DeliveryResult, { status: 'rejected' }>;

export const originOf = ({ code }: Rejection): string => (code === DISCARDED || code === OVERTAKEN ? GATEWAY : WMDA);

export const GATEWAY = 'emdis-bridge';

/** What a message says about one of the hub's donors, for the DIFF upload. Whether it is news is decided there. */
export interface ReportedChange {
  /** D_ID. */
  donor: string;
  type: DonorType;
  patient?: string;
  fields: Fields;
  version: Version;
}
