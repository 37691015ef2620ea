import type { Mappings } from '../../config/mapping';
import { choicesFor, partnerByCode } from '../../config/partners';
import type { ConnectType } from '../../config/profile';
import { type FmlItem, ifSound, readFml, type Statement } from '../../emdis';
import type { Delivery, DeliveryResult } from '../delivery';
import { Facts, listingKey } from '../facts/facts';
import { laneKey } from '../lanes';
import { messageKey } from '../legacy/known';
import { emdisSource } from '../legacy/source';
import type { Outcome } from '../outcome';
import { settle } from '../settle';
import { fmlOptions, hubSource, partnerSource, type Source } from '../source';
import { takeInTurn } from '../turn';
import { noteLatest } from './latest-inbound';
import { acceptingReceiver } from './receiver';

export interface RehearsedEntry {
  id: string;
  direction: 'outbound' | 'inbound';
  source: Source;
  /** Of an outbound entry, where it stands in its file. */
  line?: number;
  statement?: Statement;
  /** The latest; none while it is pending for the first time. */
  outcome?: Outcome;
  pending: boolean;
  expired: boolean;
}

export interface RehearsedDelivery {
  sourceId: string;
  delivery: Delivery;
  result?: DeliveryResult;
  /** What followed from its end. */
  outcome?: Outcome;
}

/** The gateway's translation with a journal in memory and no outside world, for trying mappings. */
export class Rehearsal {
  readonly facts = new Facts(true);
  readonly entries: RehearsedEntry[] = [];
  readonly deliveries: RehearsedDelivery[] = [];
  private unfinished: RehearsedEntry[] = [];
  private underWay: RehearsedDelivery[] = [];
  private lastId = 0;

  constructor(
    private readonly mappings: Mappings,
    public now = new Date(),
    public receiver = acceptingReceiver(),
  ) {}

  fromHub(bytes: Buffer, folder?: string): RehearsedEntry[] {
    const added = this.read(bytes, folder).map((item) =>
      this.add('outbound', hubSource(item, this.mappings, folder), { line: item.line, statement: item.statement }),
    );
    this.run();
    return added;
  }

  fromPartner(bytes: Buffer, type: ConnectType | undefined): RehearsedEntry {
    const entry = this.add('inbound', partnerSource(bytes, type, this.mappings));
    this.run();
    return entry;
  }

  /** A file that the old ECS has received from that partner. */
  fromEmdis(bytes: Buffer, folder: string): RehearsedEntry[] {
    const added = this.read(bytes, folder).flatMap(({ statement, line }) =>
      statement ? this.add('inbound', emdisSource(statement, this.mappings, folder), { line }) : [],
    );
    this.run();
    return added;
  }

  /** One statement of the hub's that has been read already. */
  take(source: Source, { line, statement }: FmlItem): RehearsedEntry {
    const entry = this.add('outbound', source, { line, statement });
    this.run();
    return entry;
  }

  /** Lets the caller change the facts under an entry id of its own, and goes on with what waited for them. */
  learn(work: (id: string) => void): void {
    work(String(++this.lastId));
    this.follow('', { state: 'done', deliveries: [], withdrawn: [], wakes: [] });
    this.run();
  }

  /** Gives up a waiting or held entry, so that those behind it go on. */
  discard(entry: RehearsedEntry): void {
    const { id, direction, source } = entry;
    this.facts.stopped.put({ id, queue: 'translate', direction, partner: '', type: '', finished: true });
    this.unfinished = this.unfinished.filter((other) => other !== entry);
    this.wake([laneKey(source.address.lane ?? '')]);
    this.run();
  }

  /** Keeps of a long rehearsal only what later messages can depend on. */
  forget(): void {
    this.entries.length = this.deliveries.length = 0;
    this.facts.settle();
    if (this.unfinished.length > 0) return;
    for (const table of [this.facts.stopped, this.facts.donorUpdates, this.facts.references]) table.clear();
  }

  /** Lets the time run out for everything that waits. */
  expire(): void {
    for (const entry of this.unfinished.filter(({ outcome }) => outcome?.wait?.deadline)) {
      Object.assign(entry, { expired: true, pending: true });
    }
    this.run();
  }

  /** Translates and delivers until nothing more can be done. */
  run(): void {
    for (let busy = true; busy;) {
      const pending = this.unfinished.filter((entry) => entry.pending);
      for (const entry of pending) if (entry.pending) this.translate(entry);
      this.unfinished = this.unfinished.filter(
        ({ outcome }) => outcome?.state === 'waiting' || outcome?.state === 'held',
      );
      busy = this.deliver() || pending.length > 0;
    }
  }

  private read(bytes: Buffer, folder?: string): FmlItem[] {
    return [...readFml(bytes, fmlOptions(choicesFor(this.mappings, folder)))];
  }

  private add(
    direction: RehearsedEntry['direction'],
    source: Source,
    more: Partial<RehearsedEntry> = {},
  ): RehearsedEntry {
    const entry = { id: String(++this.lastId), direction, source, pending: true, expired: false, ...more };
    this.entries.push(entry);
    this.unfinished.push(entry);
    const { lane, donor } = source.address;
    const statement = entry.statement?.type === 'DONOR_CB' && ifSound(entry.statement);
    if (statement && lane && donor) this.facts.donorUpdates.put({ id: entry.id, lane, donor, statement });
    return entry;
  }

  private translate(entry: RehearsedEntry): void {
    const { facts, mappings, now } = this;
    const { id, source, direction, expired } = entry;
    facts.stopped.put({ id, queue: 'translate', direction, partner: '', type: '', finished: true });
    const setting = { mappings, facts, now, entry: { id, lane: source.address.lane, receivedAt: now, expired } };
    entry.pending = false;
    entry.outcome = takeInTurn(source, direction, setting, entry.outcome?.code);
    if (direction === 'inbound') noteLatest(facts, source.id ?? messageKey(id));
    this.follow(id, entry.outcome);
  }

  private deliver(): boolean {
    const { facts, mappings, now } = this;
    const tried = this.underWay.splice(0);
    for (const one of tried) {
      const { sourceId, delivery } = one;
      const result = this.receiver(delivery);
      const partner = partnerByCode(mappings, delivery.partner);
      if (!result || !partner) continue;
      const ended = { ...delivery, sourceId, result, inDoubt: result.inDoubt ?? false };
      one.result = result;
      one.outcome = settle(ended, {
        mappings,
        facts,
        partner,
        now,
        entry: { id: sourceId, receivedAt: now, expired: false },
      });
      this.follow(sourceId, one.outcome);
    }
    this.underWay = [...tried.filter(({ result }) => !result), ...this.underWay];
    return tried.some(({ result }) => result);
  }

  private follow(sourceId: string, outcome: Outcome): void {
    for (const delivery of outcome.deliveries) {
      const added = { sourceId, delivery };
      this.deliveries.push(added);
      this.underWay.push(added);
    }
    for (const { id } of outcome.withdrawn) {
      const withdrawn: Outcome = { state: 'done', code: 'WITHDRAWN', deliveries: [], withdrawn: [], wakes: [] };
      Object.assign(this.unfinished.find((entry) => entry.id === id) ?? {}, { outcome: withdrawn, pending: false });
    }
    const listed = this.facts.listings.takeChanges();
    const keys = listed.flatMap(({ kind, owner, id, alias }) =>
      [id, alias ?? id].map((name) => listingKey(kind, owner, name)),
    );
    this.wake([...outcome.wakes, ...keys]);
  }

  private wake(keys: string[]): void {
    const woken = this.unfinished.filter(({ pending, outcome }) => !pending && keys.includes(outcome?.wait?.key ?? ''));
    for (const entry of woken) entry.pending = true;
    if (woken.length > 0) this.wake(woken.map(({ source }) => laneKey(source.address.lane ?? '')));
  }
}
