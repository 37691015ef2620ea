/** A call to WMDA. The journal entry's content is the JSON body. */
export type WmdaCall =
  | { name: 'send'; path: string }
  /** Create the patient, or update it if the body has a wmdaId. With a patientId, look it up before creating. */
  | { name: 'savePatient' };

export interface Receipt {
  referenceMessageId?: string;
  /** The descriptions in `wmdaRemarks`. They can quote the message, so they are never logged. */
  remarks?: string[];
  wmdaId?: number;
}

export type DeliveryResult =
  | ({ fate: 'delivered' } & Receipt)
  /** The receiver said no for good, and the sender is to be told. `detail` is the receiver's words, never logged. */
  | { fate: 'rejected'; code: string; cause: string; detail?: string }
  /** It cannot go as things are set up, as with a path that WMDA does not know. */
  | { fate: 'held'; code: string; cause: string };
