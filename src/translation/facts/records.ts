import type { Fields } from '../../emdis';

export type Side = 'hub' | 'partner';
export type DonorType = 'adult' | 'cbu';

export interface DonorIds {
  /** D_ID. */
  id: string;
  type: DonorType;
  /** The GRID, or the cord unit's id. */
  connectId: string;
}

/** A patient of the hub's. A `digest` stands for data that went somewhere, to tell whether it has changed since. */
export interface HubPatient {
  fields: Fields;
  patientId: string;
  wmdaId?: number;
  formerWmdaIds?: number[];
  /** `saving` while a call to the Patient API is under way. */
  registration?: 'saving' | 'saved' | 'rejected';
  /** Why Match-Connect cannot have its latest PAT_UPD, which went on EMDIS. `fields` are then out of date. */
  unfit?: string;
  /** The partners that the hub has named this patient to, each with the digest of the block it has had. */
  partners: Record<string, { digest?: string; status?: string; preferences?: Fields }>;
}

export interface PartnerPatient {
  wmdaId?: number;
  patientId?: string;
  /** Of the last PAT_UPD that the hub has had and not denied. */
  digest?: string;
  status?: string;
  /** The search preferences of its last PAT_UPD on EMDIS. */
  preferences?: Fields;
}

export interface HubInstitution {
  fields: Fields;
  organisationId: string;
}

export interface PartnerInstitution {
  digest?: string;
}

export interface Donor {
  type: DonorType;
  /** Under the names of DONOR_CB, for cord units too. */
  fields?: Fields;
  /** The patient whom RS or OP in D_STATUS is relative to. */
  statusFor?: string;
  /** The hub's latest DONOR_CB for this partner's donor came from a match list, and not from the partner. */
  fromList?: boolean;
}

export interface Reservation {
  /** The correlations that it was confirmed for. */
  requests: string[];
  until?: string;
  /** D_STAT_END_DATE as last seen, which may differ from the date that was confirmed. */
  endDate?: string;
  released?: boolean;
}

/** What holds between one patient and one donor. */
export interface Pair {
  reservation?: Reservation;
  /** The last day of a reservation that was confirmed on EMDIS. */
  reservedOnEmdis?: string;
  /** The status, HLA and markers of the hub's donor as the partner knows them. */
  reported?: Fields;
  /** The last DONOR_CB that went out inside a result. */
  folded?: string;
  /** The digest of the donor's data that had no field and went as text. */
  extras?: string;
}

/** What the hub has asked of one partner's match list. The numbers only count up, so that a change can be told. */
export interface ListWish {
  status?: string;
  /** P_MAX_DON_DR and P_MAX_DON_CB of its last PAT_UPD. */
  limits?: Partial<Record<DonorType, number>>;
  /** Counts its PAT_STATs with PRE or ACT. */
  asks: number;
  /** Counts the times that the whole list was called for. */
  round: number;
  /** Counts the MATCH_SUMs that were called for. */
  summary: number;
}

/** What the hub wants of Search & Match for one patient. */
export interface SearchWish {
  /** The digest of the patient's HLA. */
  hla?: string;
  /** REASON_CHNG of the last STP. */
  stopReason?: string;
  partners: Record<string, ListWish>;
}

/** A patient, of either side, who was named on EMDIS. For the hub's: the PAT_UPD and status that the partner has had. */
export interface EmdisPatient {
  digest?: string;
  status?: string;
}

/** An address of the hub's: the NEW_ADD that the partner has had on EMDIS, and the requests there that name it. */
export interface EmdisInstitution {
  digest?: string;
  requests?: string[];
}

export interface Details {
  emdisPatient: EmdisPatient;
  emdisInstitution: EmdisInstitution;
  search: SearchWish;
  hubPatient: HubPatient;
  partnerPatient: PartnerPatient;
  hubInstitution: HubInstitution;
  partnerInstitution: PartnerInstitution;
  donor: Donor;
  pair: Pair;
}
export type Kind = keyof Details;

/** One row of the directory. */
export interface Listing<K extends Kind = Kind> {
  kind: K;
  /** A hub code. Each partner has its own listings, which walls partners off from each other. */
  owner: string;
  /** The EMDIS id. */
  id: string;
  /** The Match-Connect id. */
  alias?: string;
  detail: Details[K];
}

export type RequestKind = 'typing' | 'sample' | 'idm' | 'reservation' | 'cordReport' | 'workup' | 'generic';

export interface Correlation {
  /** The id of the request's journal entry. */
  id: string;
  partner: string;
  requester: Side;
  kind: RequestKind;
  patient: string;
  donor: string;
  refCode: string;
  referenceMessageId?: string;
  state: 'open' | 'answered' | 'rejected' | 'cancelled' | 'denied';
  inDoubt: boolean;
  fingerprint: string;
  detail: {
    /** It began on EMDIS, and so has no wmdaId and no referenceMessageId. */
    onEmdis?: boolean;
    /** On EMDIS: it is known from an archive, and has no journal entry. */
    imported?: boolean;
    /** On EMDIS: it went twice. */
    repeated?: boolean;
    /** On EMDIS: the hub's result has passed, and its DONOR_CB has not. */
    donorDue?: boolean;
    wmdaId?: number;
    donorType: DonorType;
    connectDonorId: string;
    requestId?: string;
    ackId?: string;
    collectionDate?: string;
    /** The partner answered under an id that the gateway had never seen. */
    adopted?: boolean;
  };
}

/** What the gateway knows about one Match-Connect message, so that an answer to it finds its way. */
export interface Reference {
  /** Its referenceMessageId. */
  id: string;
  partner: string;
  direction: 'outbound' | 'inbound';
  entryId: string;
  patient?: string;
  correlationId?: string;
  detail: {
    /** The EMDIS types that it came from or became. */
    types: string[];
    donor?: string;
    refCode?: string;
    /** A `companion` is one that the gateway added beside the sender's own. */
    role?: 'request' | 'duplicate' | 'cancellation' | 'release' | 'companion' | 'operator';
    /** It closed its request, which a denial undoes. */
    closed?: boolean;
    /** It was sent again after an attempt whose outcome is unknown. */
    inDoubt?: boolean;
    /** The MSG_ACK that is still owed. */
    ackId?: string;
    /** It came on EMDIS; or, for a post, its statement went there too. */
    onEmdis?: boolean;
    institutions?: string[];
    retrievedAt?: string;
  };
}

/** A journal entry that is waiting or held. */
export interface Stopped {
  id: string;
  queue: string;
  direction: 'outbound' | 'inbound';
  partner: string;
  type: string;
  lane?: string;
  donor?: string;
  refCode?: string;
  referenceMessageId?: string;
  code?: string;
  inDoubt?: boolean;
  finished?: boolean;
}
