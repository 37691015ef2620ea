import type { JsonObject } from '../../common/json';
import type { Mappings } from '../../config/mapping';
import { choicesFor, partnerByCode } from '../../config/partners';
import type { ConnectType } from '../../config/profile';
import { type FmlItem, readFml, type Statement } from '../../emdis';
import { parseJson, stringifyJson } from '../../match-connect/json';
import type { Delivery, DeliveryResult } from '../core/delivery';
import type { Outcome } from '../core/outcome';
import type { TranslationContext } from '../core/translation';
import { followDelivery } from '../deliveries/after-delivery';
import { lastCheck, needsLastCheck } from '../deliveries/last-check';
import { Facts, keysOfDirectoryRows, NEVER_CITED } from '../facts/facts';
import { laneKey } from '../facts/lanes';
import { patientKey } from '../parties/registration';
import {
  donorUpdateOf,
  emdisSource,
  fmlOptions,
  heldUpdatesOf,
  hubSource,
  partnerSource,
  type Source,
} from '../sources/source';
import { takeInTurn } from '../turn';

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
  /** It sorts after the entries that came before it, and takes no entry's number. */
  id: string;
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
  private lastDelivery = 0;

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
    this.leave(entry);
    this.unfinished = this.unfinished.filter((other) => other !== entry);
    const patients = entry.source.updates?.patients ?? [];
    this.wake([laneKey(entry.source.address.lane ?? ''), ...patients.map((id) => patientKey(this.mappings, id))]);
    this.run();
  }

  /** Tries a held delivery again, as an operator does. */
  retry(held: RehearsedDelivery): void {
    const { delivery } = held;
    this.noteDelivery(held, {});
    Object.assign(held, {
      delivery: { ...delivery, afterDelivery: { ...delivery.afterDelivery, wasHeld: true } },
      result: undefined,
    });
    this.underWay.unshift(held);
    this.run();
  }

  /** Keeps of a long rehearsal only what later messages can depend on. */
  forget(): void {
    this.entries.length = this.deliveries.length = 0;
    this.facts.dropUndo();
    if (this.unfinished.length > 0) return;
    const { stopped, donorUpdates, heldUpdates, postsUnderWay, references } = this.facts;
    for (const table of [stopped, donorUpdates, heldUpdates, postsUnderWay, references]) table.clear();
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
    this.noteUpdates(entry, false);
    return entry;
  }

  /** The gateway finds an entry's DONOR_CB or PAT_UPD by its state. */
  private noteUpdates({ id, source, outcome }: RehearsedEntry, finished: boolean): void {
    const entry = { id, receivedAt: this.now, lastCode: outcome?.code };
    const update = donorUpdateOf(source, entry);
    if (update) this.facts.donorUpdates.put({ ...update, finished });
    for (const held of heldUpdatesOf(source, entry))
      if (finished && outcome?.state !== 'held') this.facts.heldUpdates.put({ ...held, finished });
  }

  /** The entry no longer waits, and is no longer held. */
  private leave(entry: RehearsedEntry): void {
    const { id, direction } = entry;
    this.facts.stopped.put({ id, queue: 'translate', direction, partner: '', type: 'unknown', finished: true });
    this.noteUpdates({ ...entry, outcome: undefined }, true);
  }

  private translate(entry: RehearsedEntry): void {
    const { facts, mappings, now } = this;
    const { id, source, direction, expired } = entry;
    this.leave(entry);
    const own = { id, lane: source.address.lane, receivedAt: now, lastCode: entry.outcome?.code, expired };
    entry.pending = false;
    entry.outcome = takeInTurn(source, direction, { mappings, facts, now, entry: own });
    this.noteUpdates(entry, entry.outcome.state !== 'waiting');
    this.follow(id, entry.outcome);
  }

  /** The gateway finds a delivery that is under way or held by its state. */
  private noteDelivery(
    { id, delivery }: RehearsedDelivery,
    { state, code }: Partial<Outcome>,
    isUnderWay = false,
  ): void {
    const { queue, partner, donor, refCode } = delivery;
    const type = queue === 'wmda' ? delivery.type : 'unknown';
    const [lane, direction] = [
      queue === 'wmda' ? delivery.lane : undefined,
      queue === 'hub' ? 'inbound' : 'outbound',
    ] as const;
    this.facts.stopped.put({
      id,
      queue,
      state: 'held',
      direction,
      partner,
      type,
      lane,
      donor,
      refCode,
      code,
      finished: state !== 'held',
    });
    if (queue !== 'wmda' || NEVER_CITED.includes(type)) return;
    this.facts.postsUnderWay.put({ id, partner, since: this.now, finished: !isUnderWay });
  }

  private attempt(one: RehearsedDelivery, context: TranslationContext): ReturnType<Receiver> {
    const { delivery, sourceId } = one;
    if (!needsLastCheck(delivery)) return this.receiver(delivery);
    const content = delivery.queue === 'wmda' ? Buffer.from(stringifyJson(delivery.body)) : Buffer.alloc(0);
    const checked = lastCheck({ ...delivery, sourceId, content }, context);
    if ('ends' in checked) return checked.ends;
    if (delivery.queue === 'wmda' && checked.content !== content) {
      one.delivery = {
        ...delivery,
        body: parseJson(checked.content.toString()) as JsonObject,
        afterDelivery: checked.afterDelivery,
      };
    }
    return this.receiver(one.delivery);
  }

  private deliver(): boolean {
    const { facts, mappings, now } = this;
    const tried = this.underWay.splice(0);
    const busy = new Set<string>();
    for (const one of tried) {
      const { id, sourceId, delivery } = one;
      const lane = delivery.queue === 'wmda' ? delivery.lane : `${delivery.queue} ${delivery.partner}`;
      const partner = partnerByCode(mappings, delivery.partner);
      if (!partner || busy.has(lane) || one.result) continue;
      const context = { mappings, facts, partner, now, entry: { id, receivedAt: now, expired: false } };
      const result = (one.result = this.attempt(one, context));
      if (result)
        one.outcome = followDelivery({ ...one.delivery, sourceId, result, inDoubt: result.inDoubt ?? false }, context);
      else busy.add(lane);
      this.noteDelivery(one, (result && one.outcome) ?? {}, !result);
      if (result && one.outcome) this.follow(sourceId, one.outcome);
    }
    this.underWay = [...tried.filter(({ result }) => !result), ...this.underWay];
    return tried.some(({ result }) => result);
  }

  private follow(sourceId: string, outcome: Outcome): void {
    for (const delivery of outcome.deliveries) {
      const added = { id: `${this.lastId}.${String(++this.lastDelivery).padStart(7, '0')}`, sourceId, delivery };
      this.deliveries.push(added);
      this.underWay.push(added);
    }
    for (const { id } of outcome.withdrawn) {
      const withdrawn: Outcome = { state: 'done', code: 'WITHDRAWN', deliveries: [], withdrawn: [], wakes: [] };
      Object.assign(this.unfinished.find((entry) => entry.id === id) ?? {}, { outcome: withdrawn, pending: false });
    }
    this.wake([...outcome.wakes, ...keysOfDirectoryRows(this.facts.directoryRows.takeChanges())]);
  }

  private wake(keys: string[]): void {
    const woken = this.unfinished.filter(({ pending, outcome }) => !pending && keys.includes(outcome?.wait?.key ?? ''));
    for (const entry of woken) entry.pending = true;
    if (woken.length > 0) this.wake(woken.map(({ source }) => laneKey(source.address.lane ?? '')));
  }
}

/** How a delivery ends; nothing leaves it under way. */
export type Receiver = (delivery: Delivery) => (DeliveryResult & { inDoubt?: boolean }) | undefined;

/** Accepts everything, under made-up ids that count up. */
export function acceptingReceiver(firstWmdaId = 123456): Receiver {
  let [posts, patients] = [0, 0];
  return (delivery) => {
    if (delivery.queue !== 'wmda') return { status: 'delivered' };
    if (delivery.call.name === 'savePatient') {
      return { status: 'delivered', wmdaId: Number(delivery.body.wmdaId ?? firstWmdaId + patients++) };
    }
    return { status: 'delivered', referenceMessageId: `00000000-0000-4000-8000-${String(++posts).padStart(12, '0')}` };
  };
}
