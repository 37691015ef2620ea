import { Lane } from './lane';
import { READ_MS, UNREAD_MS } from './retention';

export interface Queued {
  number: number;
  retrieve: string;
  key: string;
  deliveredAt: number;
  /** `{originalMessage, metaInformation}`, written once. */
  json: string;
}

export interface Selection {
  limit: number;
  shouldPeek: boolean;
  messageSequenceNumber?: number | null;
}

const SWEEP_MS = 60_000;

function laneOf(lanes: Map<string, Lane<Queued>>, name: string): Lane<Queued> {
  const lane = lanes.get(name) ?? new Lane<Queued>();
  lanes.set(name, lane);
  return lane;
}

/** One registry's queue. A single sequence runs across all its Retrieve endpoints. */
export class Inbox {
  private lastNumber = 0;
  private sweptAt = 0;
  private readonly waiting = new Map<number, Queued>();
  private readonly consumed = new Map<number, { message: Queued; at: number }>();
  private readonly byPath = new Map<string, Lane<Queued>>();
  private readonly byKey = new Map<string, Lane<Queued>>();

  constructor(
    keys: string[],
    private readonly now: () => number,
  ) {
    for (const key of keys) laneOf(this.byKey, key);
  }

  get nextNumber(): number {
    return this.lastNumber + 1;
  }

  holds(number: number): boolean {
    return this.waiting.has(number);
  }

  /** Whether anything has ever waited at that path, which makes an injected type's endpoint exist. */
  serves(retrieve: string): boolean {
    return this.byPath.has(retrieve);
  }

  unread(retrieve?: string): number {
    this.sweep();
    return retrieve === undefined ? this.waiting.size : (this.byPath.get(retrieve)?.size ?? 0);
  }

  add(message: Queued): void {
    this.lastNumber = Math.max(this.lastNumber, message.number);
    this.consumed.delete(message.number);
    this.waiting.set(message.number, message);
    laneOf(this.byPath, message.retrieve).add(message);
    laneOf(this.byKey, message.key).add(message);
  }

  retrieve(path: string, { limit, shouldPeek, messageSequenceNumber }: Selection): Queued[] {
    this.sweep();
    const found =
      messageSequenceNumber == null
        ? (this.byPath.get(path)?.first(limit) ?? [])
        : [this.waiting.get(messageSequenceNumber) ?? []].flat().filter(({ retrieve }) => retrieve === path);
    for (const message of shouldPeek ? [] : found) this.consume(message);
    return found;
  }

  consume(message: Queued): void {
    this.remove(message);
    this.consumed.set(message.number, { message, at: this.now() });
  }

  /** Counts on from the highest unread number, or from 1, as after a restored backup. */
  rewind(): void {
    this.lastNumber = [...this.waiting.keys()].reduce((highest, number) => Math.max(highest, number), 0);
    this.consumed.clear();
  }

  /** Brings back one consumed message, or all without a number. False if there was none. */
  recover(number?: number | null): boolean {
    const wanted = number == null ? [...this.consumed.values()] : [this.consumed.get(number) ?? []].flat();
    const kept = wanted.filter(({ at }) => this.now() - at <= READ_MS);
    for (const { message } of kept) this.add(message);
    return kept.length > 0;
  }

  /** The body of `availableMessages`. */
  overview(): string {
    const total = this.unread();
    const keys = [...this.byKey].map(
      ([key, lane]) => `${JSON.stringify(key)}:{"Count":${lane.size},"sequenceNumbers":${lane.listing()}}`,
    );
    return `{"totalMessages":${total},"messagesReadyForRetrieval":{${keys.join()}}}`;
  }

  remove(message: Queued): void {
    this.waiting.delete(message.number);
    this.byPath.get(message.retrieve)?.remove(message);
    this.byKey.get(message.key)?.remove(message);
  }

  /** Drops what has expired. The oldest come first, so it stops at the first that has not. */
  private sweep(): void {
    const now = this.now();
    if (now - this.sweptAt < SWEEP_MS) return;
    this.sweptAt = now;
    for (const message of this.waiting.values()) {
      if (now - message.deliveredAt <= UNREAD_MS) break;
      this.remove(message);
    }
    for (const [number, { at }] of this.consumed) {
      if (now - at <= READ_MS) break;
      this.consumed.delete(number);
    }
  }
}
