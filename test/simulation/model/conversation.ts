import { CALENDAR, type Condition } from '../calendar';
import type { Registry } from '../registries';
import type { Directory } from './directory';
import type { DonorFacts, Kind, Message } from './message';
import type { Donor, Network, Pair, Patient, Request, Reservation } from './parties';

/** A hub sees only its folders, and cannot tell which network lies behind them. */
export type Way = Network | 'spool';

export interface Moment {
  round: number;
  /** Counts the times that the gateway has come to rest. Only across these is the order of two ways certain. */
  phase: number;
  order: number;
}

export interface Event extends Moment {
  message: Message;
  by: Registry;
  way: Way;
  /** The receiver denied it, and so took nothing from it. */
  denied?: boolean;
  /** Of a message that is heard: the requests under which its pair's donor was reserved just before. */
  reservedUnder?: Request[];
  /** Of a withdrawal: the reservations that stood when it was said. */
  reservations?: Reservation[];
}

export interface Mishap extends Moment {
  name: string;
  message?: Message;
}

/** A journal entry, as the operator's API lists it. */
export interface Entry {
  id: string;
  queue: string;
  type: string;
  code: string | null;
  patient: string | null;
  donor: string | null;
  refCode: string | null;
  referenceMessageId: string | null;
  waitUntil: string | null;
}

/** What a conversation can do to the world outside it. */
export interface Outside {
  directory: Directory;
  round: number;
  phase: number;
  send(from: Registry, to: Registry, way: Way, messages: Message[]): void;
  /** Queues an operator's call, which is made once the round's messages are written. */
  operate(conversation: Conversation, remedy: 'retry' | 'discard', entry: Entry): void;
  link(donor: Donor): void;
  /** Files in two folders have an order only if their times differ. Use it only before the move, while time is in the past. */
  letASecondPass(): void;
  /** Puts the donor into the inventory that is imported while the gateway is down. */
  export(donor: Donor, facts: DonorFacts): void;
  touchRow(pair: Pair, status?: 'RS'): void;
}

/** One patient or donor, those who deal with it, and all that they have said and heard. */
export class Conversation {
  readonly patients: Patient[] = [];
  readonly donors: Donor[] = [];
  readonly pairs: Pair[] = [];
  readonly said: Event[] = [];
  readonly heard: Event[] = [];
  readonly mishaps: Mishap[] = [];
  /** What the Patient API has taken. */
  readonly registered: (Moment & { patient: Patient; hla: number })[] = [];
  /** What Search & Match has of the hub's donor, from inventories and DIFF files. */
  readonly uploaded: (Moment & { facts: DonorFacts; diff: boolean })[] = [];
  readonly searches: Moment[] = [];
  /** Mishaps that lie in wait for a message of this round. */
  traps: { name: string; kinds: Kind[]; patient?: Patient; hla?: number }[] = [];
  held: Entry[] = [];
  /** A result whose DONOR_CB is to follow while the gateway is down. */
  unfinished?: { result: Message; inTime?: boolean };
  /** The sides no longer agree on who is who, so nothing more is played. */
  confused = false;
  /** A row has changed at a time that no side knows, so nothing is said that it might overtake. */
  silent = false;
  readonly story: { round: number; words: string }[] = [];
  private count = 0;

  constructor(
    /** Makes its ids differ from those of the others in the same run. */
    readonly number: number,
    readonly outside: Outside,
  ) {}

  get round(): number {
    return this.outside.round;
  }

  get condition(): Condition | undefined {
    return CALENDAR[this.round]?.condition;
  }

  now(): Moment {
    return { round: this.round, phase: this.outside.phase, order: ++this.count };
  }

  narrate(words: string): void {
    this.story.push({ round: this.round, words });
  }

  noteMishap(name: string, message?: Message): void {
    this.mishaps.push({ ...this.now(), name, message });
  }

  /** Sends messages of one contact together. Only a model partner chooses the network. */
  say(by: Registry, network: Network | undefined, messages: Message[]): void {
    const { patient, registry } = messages[0]!.contact;
    const way = by.hasGateway ? 'spool' : (network ?? 'connect');
    const reservations = this.donors.flatMap(({ reservation }) =>
      reservation ? { pair: reservation.pair, requests: [...reservation.requests] } : [],
    );
    for (const message of messages) this.said.push({ ...this.now(), message, by, way, reservations });
    this.outside.send(by, by === registry ? patient.owner : registry, way, messages);
  }

  /** Takes out the first trap with one of these names that lies in wait for such a message. */
  spring(names: string[], message: Message): string | undefined {
    const trap = this.traps.find(({ name, kinds }) => names.includes(name) && kinds.includes(message.kind));
    this.traps = this.traps.filter((one) => one !== trap);
    return trap?.name;
  }
}
