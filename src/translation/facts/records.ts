import type { Fields, StatementType } from '../../emdis';
import type { DonorType } from '../fields/ids';
import type { Fact } from './merge';
import type { EntryType } from './request-kinds';
import type { Version } from './version';

export type Side = 'hub' | 'partner';

/** What the hub has said to one partner about a patient. */
export interface PatientAtPartner {
  /** The names and search preferences of its last PAT_UPD to this partner, which no other partner gets. */
  own?: Fact;
  status?: Fact;
}

/** A PAT_UPD that has had no answer, since the Patient API has yet to give one. */
export interface UnansweredUpdate {
  id: string;
  partner: string;
  ackId?: string;
  onEmdis?: boolean;
}

/** A patient of the hub's. */
export interface HubPatient extends Fact {
  patientId: string;
  wmdaId?: number;
  formerWmdaIds?: number[];
  /** `saving` while a call to the Patient API is under way or held. */
  registration?: 'saving' | 'saved' | 'rejected';
  /** What the Patient API last accepted, while `fields` differ from that. Match-Connect gets nothing else. */
  accepted?: Fields;
  /** The hub's latest PAT_UPD was denied, or was fit only for EMDIS. `words` can quote it, so they are never logged. */
  denied?: { cause: string; words?: string; version?: Version; digest?: string };
  unanswered?: UnansweredUpdate[];
  /** The partners that the hub has named this patient to. */
  partners: Record<string, PatientAtPartner>;
}

/** A partner's patient: all that the hub has been given on either network, without stand-ins. */
export interface PartnerPatient extends Partial<Fact> {
  wmdaId?: number;
  patientId?: string;
  /** The P_ID was made from the patientId, so EMDIS may use it for somebody else. */
  derived?: boolean;
  /** Another P_ID of the same patient, of which an operator has been told. */
  alsoKnownAs?: string;
  /** A request counts as ACT. */
  status?: Fact;
  /** The search preferences of its last PAT_UPD on EMDIS. */
  preferences?: Fields;
}

export interface HubInstitution extends Fact {
  organisationId: string;
}

export type PartnerInstitution = Partial<Fact>;

/** Under the names of DONOR_CB, for cord units too. A reserved donor is RS, with its patient in RSV_PAT if known. */
export interface Donor extends Partial<Fact> {
  type: DonorType;
  /** The hub's latest DONOR_CB for this partner's donor came from a match list, and not from the partner. */
  fromList?: boolean;
  /** A cord unit's cultures and its mother's markers, which no donor block carries. */
  screening?: Fact;
}

export interface Reservation {
  /** The correlations that caused it, oldest first. */
  requests: string[];
  /** Those of them that the patient side has given up while the donor was still wanted. */
  givenUp?: string[];
  /** The entry with which it began, which tells it from an earlier reservation of the pair. */
  began?: string;
  until?: string;
  /** D_STAT_END_DATE as last seen, which may differ from the date that was confirmed. */
  endDate?: string;
  /** It is kept after its end, because a release may yet be denied. */
  endedBy?: 'patient side' | 'donor side';
  /** It was confirmed on EMDIS. */
  onEmdis?: boolean;
  version?: Version;
}

/** What holds between one patient and one donor. */
export interface Pair {
  reservation?: Reservation;
  /** The last DONOR_CB that went out inside a result, and the last that was translated. */
  folded?: string;
  updated?: string;
}

/** What the hub has asked of one partner's match list. The numbers only count up, so that a change can be told. */
export interface WantedList {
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
export interface WantedSearch {
  /** The digest of the patient's HLA. */
  hla?: string;
  /** REASON_CHNG of the last STP. */
  stopReason?: string;
  partners: Record<string, WantedList>;
}

/** A patient, of either side, who was named on EMDIS. */
export interface EmdisPatient {
  /** The last PAT_STAT there, by which a search on EMDIS runs or has ended. */
  status?: Fact;
  /** The last STP there, which has also ended the requests of an archive that is imported later. */
  stopped?: Version;
}

/** The requests on EMDIS that name one of the hub's addresses. Only format 1 wrote it: later ones have `addresses`. */
export interface EmdisInstitution {
  requests?: string[];
}

export interface Details {
  emdisPatient: EmdisPatient;
  emdisInstitution: EmdisInstitution;
  search: WantedSearch;
  hubPatient: HubPatient;
  partnerPatient: PartnerPatient;
  hubInstitution: HubInstitution;
  partnerInstitution: PartnerInstitution;
  donor: Donor;
  pair: Pair;
  told: Record<string, Told>;
}
export type Kind = keyof Details;

/** One row of the directory. */
export interface DirectoryRow<K extends Kind = Kind> {
  kind: K;
  /** A hub code. Each partner has its own rows, which walls partners off from each other. */
  owner: string;
  /** The EMDIS id. */
  id: string;
  /** The Match-Connect id. */
  alias?: string;
  detail: Details[K];
  /** Its detail cannot be read, and is missing. No translation is given such a row. */
  damaged?: true;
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
    urgent?: true;
    /** When the archived statement that closed it travelled, in milliseconds since 1970. */
    closedAt?: number;
    wmdaId?: number;
    donorType: DonorType;
    connectDonorId: string;
    requestId?: string;
    ackId?: string;
    collectionDate?: string;
    /** The MARKER of the hub's IDM_REQ. */
    marker?: string;
    /** The partner answered under an id that the gateway had never seen. */
    adopted?: boolean;
    /** Other ids under which the partner may have it, since it was posted twice. */
    copies?: string[];
    /** When its sender made it. */
    version?: Version;
    /** The entry that closed it. */
    closedBy?: string;
    /** An operator closed it, so when it was answered is not known. */
    closedByHand?: true;
    /** The latest entry for each thing that its results say, such as its answer or its sample's arrival. */
    latest?: Record<string, string>;
    /** The INST_IDs that the hub's request names, by field. */
    addresses?: Fields;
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
    types: StatementType[];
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
    /** What it told its receiver, which a denial undoes. */
    told?: Subject[];
    /** It ended the pair's reservation, which a denial undoes. */
    frees?: boolean;
    /** Under which key it stands in its request's `latest`. */
    says?: string;
    denied?: boolean;
    retrievedAt?: string;
  };
}

/** A journal entry that is waiting or held. */
export interface Stopped {
  id: string;
  queue: string;
  state?: 'waiting' | 'held';
  direction: 'outbound' | 'inbound';
  partner: string;
  type: EntryType;
  lane?: string;
  donor?: string;
  refCode?: string;
  referenceMessageId?: string;
  code?: string;
  inDoubt?: boolean;
  finished?: boolean;
}

export const byId = (a: { id: string }, b: { id: string }): number => Number(a.id) - Number(b.id);

export const isOpen = (request: Correlation | undefined): boolean => request?.state === 'open';

/** One fact, as one receiver has it. The partner is that of the translation. */
export interface Subject {
  /** The hub, or the partner on one of the two networks. */
  to: 'hub' | 'connect' | 'emdis';
  about: 'patient' | 'status' | 'donor' | 'screening' | 'address';
  patient?: string;
  /** The D_ID or INST_ID. */
  id?: string;
}

/** What a delivery gives its receiver. The values are a digest, unless single changes must be named. */
export interface Telling {
  subject: Subject;
  values: ToldValues;
  /** The entry that it was made from. */
  by: string;
}

export interface Told {
  delivered?: ToldValues;
  /** The journal entry that delivered them. */
  deliveredBy?: string;
  /** Newer values on their way. They are not sent twice meanwhile, and count for nothing if they do not arrive. */
  underWay?: Omit<Telling, 'subject'>;
  /** Of a statement that passed on EMDIS, so that an older archive does not replace it. */
  version?: Version;
}

/** A donor's own values, and digests of what only needs comparing. */
export type ToldValues = Fields & {
  readonly [
    Name in 'digest' | 'extras' | 'whole' | 'data' | 'names' | 'status' | 'confirmed' | 'until' | 'endDate'
  ]?: string;
};
