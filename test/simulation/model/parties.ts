import type { Registry } from '../registries';
import type { Conversation } from './conversation';
import type { Message } from './message';

/** The truth about patients, donors and requests, as their owners see it. Numbered facts only ever count up. */

export type Network = 'emdis' | 'connect';

export interface Patient {
  conversation: Conversation;
  id: string;
  wmdaId: number;
  owner: Registry;
  hla: number;
  /** Its blocks on Match-Connect lack the name and the weight. */
  sparse: boolean;
  contacts: Contact[];
}

/** A patient's dealings with one registry that has donors. */
export interface Contact {
  patient: Patient;
  registry: Registry;
  /** That registry is given ANON in place of the name. */
  anonymous: boolean;
  /** What the patient side believes that it has sent as FML. */
  sent: { hla?: number; status?: string; laboratory?: number };
  laboratory: number;
  /** The last round in which the patient had a search on EMDIS; Infinity while it lasts. */
  searchOnEmdisUntil?: number;
  pairs: Pair[];
}

/** A donor is unavailable at most once, so that an old status can be told from a new one. */
export const AVAILABILITY = { available: 0, unavailable: 1, back: 2 };

export interface Donor {
  id: string;
  /** The GRID, or a cord unit's id. */
  connectId: string;
  owner: Registry;
  cord: boolean;
  /** Its registry's gateway has imported it. */
  imported: boolean;
  hla: number;
  availability: number;
  /** While unavailable it is DE, and not TU. */
  removed: boolean;
  hepatitis: boolean;
  /** A typing result has given locus C, which no donor block on Match-Connect repeats. */
  typedAtC: boolean;
  reservation?: Reservation;
  /** The version of the day until which its reservations last. */
  expiry: number;
}

export interface Reservation {
  pair: Pair;
  /** The requests under which it was reported, the one that caused it first. */
  requests: Request[];
}

export interface Pair {
  contact: Contact;
  donor: Donor;
  requests: Request[];
  /** The last round in which the donor was reserved for this patient. */
  reservedIn?: number;
  /** The promises allow more than one state of its reservation. */
  undecided?: boolean;
}

export type RequestKind = 'typing' | 'sample' | 'idm' | 'reservation' | 'cordReport' | 'workup' | 'generic';

export interface Request {
  refCode: string;
  kind: RequestKind;
  pair: Pair;
  /** The gateway chooses for a hub, so this is known only once the request arrives. */
  network?: Network;
  /** Its `referenceMessageId`, as a model partner knows it. */
  messageId?: string;
  atSender: 'open' | 'answered' | 'withdrawn' | 'denied';
  atReceiver?: 'open' | 'closed' | 'denied';
  /** The round in which the receiver closed it. */
  closedIn?: number;
  /** A confirmed RSV_REQ, or a sample whose donor is still of interest. */
  accepted?: boolean;
  /** A denial may or may not have meant it. */
  doubtful?: boolean;
  result?: Message;
}

export function isOpen({ atSender, atReceiver, doubtful }: Request): boolean {
  return atSender === 'open' && atReceiver === 'open' && !doubtful;
}

export function isReserved(pair: Pair): boolean {
  return pair.donor.reservation?.pair === pair;
}

export function reserve(request: Request, round: number): void {
  const { pair } = request;
  const { requests } = (pair.donor.reservation ??= { pair, requests: [] });
  if (!requests.includes(request)) requests.push(request);
  pair.reservedIn = round;
}

export function free(donor: Donor, round: number): void {
  if (donor.reservation) donor.reservation.pair.reservedIn = round;
  donor.reservation = undefined;
}

export function close(request: Request, round: number): void {
  if (request.atReceiver !== 'open') return;
  request.atReceiver = 'closed';
  request.closedIn = round;
}
