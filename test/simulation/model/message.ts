import { AVAILABILITY, type Contact, type Donor, isReserved, type Pair, type Request } from './parties';

/** A message as the people on either side understand it, whichever network carries it. */

export type Kind =
  | 'patient'
  | 'status'
  | 'address'
  | 'request'
  | 'result'
  | 'donor'
  | 'screening'
  | 'contradiction'
  | 'reservationNotice'
  | 'arrival'
  | 'sampleInfo'
  | 'sampleResult'
  | 'rejection'
  | 'reminder'
  | 'cancellation'
  | 'release'
  | 'text'
  | 'matchSummary'
  | 'acknowledgement'
  | 'warning'
  | 'denial';

export type DonorStatus = 'AV' | 'RS' | 'OP' | 'TU' | 'DE';

export interface DonorFacts {
  hla?: number;
  status?: DonorStatus;
  /** The version of the status. It is on no wire, so a receiver infers it. */
  availability?: number;
  hepatitis?: boolean;
  typedAtC?: boolean;
}

export interface Message {
  kind: Kind;
  contact: Contact;
  pair?: Pair;
  request?: Request;
  patientHla?: number;
  donorFacts?: DonorFacts;
  /** Of PAT_STAT. */
  status?: string;
  laboratory?: number;
  /** `confirmed`, or that the donor is still of interest. */
  yes?: boolean;
  text?: string;
  /** The EMDIS type that a warning or denial is about. */
  about?: string;
  ackId?: string;
  /** Its `referenceMessageId`, and that of the message which it answers. */
  id?: string;
  answers?: string;
  /** A cord unit's status goes as CBU_DIFF, which need not name the patient who has the unit. */
  inUnitList?: 'with P_ID' | 'without P_ID';
  /** As it was read: the version of the reservation's last day. */
  expiry?: number;
  /** What its sender has left out. */
  without?: 'optional field' | 'donor';
  /** It is about somebody else, who has this patient's local id. */
  namesake?: boolean;
  /** As it was read: the name is the real one; the details that only EMDIS gives are there; the D_ID is nobody's. */
  realName?: boolean;
  emdisDetails?: boolean;
  inventedDonor?: boolean;
}

export function about(request: Request): Pick<Message, 'contact' | 'pair' | 'request'> {
  return { contact: request.pair.contact, pair: request.pair, request };
}

export function isUnavailable(status: DonorStatus | undefined): boolean {
  return status === 'TU' || status === 'DE';
}

function statusOf(donor: Donor, pair?: Pair): DonorStatus {
  if (donor.availability === AVAILABILITY.unavailable) return donor.removed ? 'DE' : 'TU';
  if (!donor.reservation) return 'AV';
  return !pair || isReserved(pair) ? 'RS' : 'OP';
}

/** What the donor's registry would say now, to the patient of this pair or to nobody in particular. */
export function factsOf(donor: Donor, pair?: Pair): DonorFacts {
  const { hla, availability, hepatitis, typedAtC } = donor;
  return { hla, availability, hepatitis, typedAtC, status: statusOf(donor, pair) };
}
