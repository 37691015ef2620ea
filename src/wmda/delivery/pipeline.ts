import { summarise } from '../../common/failure';
import type { Settings } from '../../config/settings';
import type { Lead } from '../../database/database';
import { backOffMs } from '../../runtime/retry-timer';
import type { DeliveryResult } from '../../translation/core/delivery';
import { WmdaFault } from '../client/fault';

import type { WmdaClients } from '../wmda-clients';
import { Breakers, type Passage } from './breakers';
import { makeCall, type Outgoing, serviceOf } from './calls';
import type { Capacity } from './lane-picker';
import type { Postponement } from './queries';

/** How an attempt ended: with a result, with a failure to try again after, or with neither if no call was made. */
export interface Attempt {
  entry: Outgoing;
  result?: DeliveryResult;
  failure?: Postponement['failure'];
}

/** Claims for each call in progress. More would keep the calls busier, but a crash puts every claim in doubt. */
const CLAIMS_PER_CALL = 2;

/** A call that has ended waits this long for the others, so that they share a commit. */
const LINGER_MS = 10;

/** After this long a call may be hanging, and no longer takes a place from other partners. */
const SLOW_MS = 1000;

/** Holds claimed entries until the end of their attempt is recorded, and makes their calls. It knows no SQL. */
export class Pipeline {
  private readonly claimed = new Set<Outgoing>();
  private readonly waiting: { entry: Outgoing; lead: Lead }[] = [];
  private readonly calls = new Map<Promise<void>, { partner: string; since: number }>();
  private readonly ended = new Map<Outgoing, Attempt>();
  private readonly breakers: Breakers;
  private draining = false;
  private lingering?: NodeJS.Timeout;

  constructor(
    private readonly settings: Settings,
    private readonly clients: WmdaClients,
    private readonly partnerCount: number,
    private readonly onAttemptEnd: () => void,
  ) {
    this.breakers = new Breakers(settings, clients.outages);
  }

  get entries(): Outgoing[] {
    return [...this.claimed];
  }

  get endedAttempts(): Attempt[] {
    return [...this.ended.values()];
  }

  /** What may be claimed once these attempts are recorded. */
  capacityAfter(attempts: readonly Attempt[]): { capacity: Capacity; busy: Set<string> } {
    const leaving = new Set(attempts.map(({ entry }) => entry));
    const staying = this.entries.filter((entry) => !leaving.has(entry));
    const slow = this.slowPartners();
    const placed = staying.filter(({ partner }) => !slow.has(partner));
    const capacity: Capacity = {
      total: this.draining ? 0 : Math.max(this.settings.WMDA_CONCURRENCY * CLAIMS_PER_CALL - placed.length, 0),
      of: (partner) =>
        this.mostCallsOf(partner) * CLAIMS_PER_CALL - staying.filter((one) => one.partner === partner).length,
      pausing: (destination) => this.breakers.pausing(destination),
    };
    return { capacity, busy: new Set(staying.map(({ lane }) => lane ?? '')) };
  }

  add(entries: readonly Outgoing[], lead: Lead): void {
    for (const entry of entries) {
      this.claimed.add(entry);
      this.waiting.push({ entry, lead });
    }
    this.pump();
  }

  forget(entry: Outgoing): void {
    this.claimed.delete(entry);
    this.ended.delete(entry);
  }

  /** Starts no more calls, and waits for those in progress. */
  async drain(): Promise<void> {
    this.draining = true;
    this.pump();
    while (this.calls.size > 0) await Promise.all(this.calls.keys());
  }

  private slowPartners(): Set<string> {
    const before = performance.now() - SLOW_MS;
    return new Set([...this.calls.values()].flatMap(({ partner, since }) => (since < before ? partner : [])));
  }

  /** A partner whose posts fail gets only its share. */
  private mostCallsOf(partner: string): number {
    const { WMDA_CONCURRENCY: all } = this.settings;
    return this.breakers.isFailing(partner) ? Math.max(1, Math.floor(all / this.partnerCount)) : all;
  }

  private hasPlaceFor({ partner }: Outgoing): boolean {
    const before = performance.now() - SLOW_MS;
    let [own, others] = [0, 0];
    for (const call of this.calls.values()) {
      if (call.partner === partner) own++;
      else if (call.since >= before) others++;
    }
    return own + others < this.settings.WMDA_CONCURRENCY && own < this.mostCallsOf(partner);
  }

  private pump(): void {
    for (const { entry, lead } of this.waiting.splice(0)) {
      if (!this.draining && !this.hasPlaceFor(entry)) {
        this.waiting.push({ entry, lead });
        continue;
      }
      const { partner, context } = entry;
      // Without the lead, another replica may already be sending this entry.
      const passage = !this.draining && !lead.lost && this.breakers.enter({ service: serviceOf(context), partner });
      if (!passage) {
        this.end({ entry });
        continue;
      }
      const call = this.attempt(entry, passage).then((attempt) => {
        this.calls.delete(call);
        this.end(attempt);
        this.pump();
      });
      this.calls.set(call, { partner, since: performance.now() });
    }
  }

  private end(attempt: Attempt): void {
    if (this.claimed.has(attempt.entry)) this.ended.set(attempt.entry, attempt);
    if (this.ended.size >= this.claimed.size) setImmediate(() => this.report());
    else this.lingering ??= setTimeout(() => this.report(), LINGER_MS);
  }

  private report(): void {
    clearTimeout(this.lingering);
    this.lingering = undefined;
    this.onAttemptEnd();
  }

  private async attempt(entry: Outgoing, passage: Passage): Promise<Attempt> {
    try {
      const receipt = await makeCall(this.clients, entry);
      passage.answered();
      return { entry, result: { status: 'delivered', ...receipt } };
    } catch (error) {
      const summary = summarise(error);
      if (!(error instanceof WmdaFault)) {
        passage.leave();
        return { entry, result: { status: 'held', ...summary } };
      }
      if (error.handling === 'rejected' || error.handling === 'held') {
        passage.answered();
        return { entry, result: { status: error.handling, ...summary, detail: error.detail } };
      }
      passage.failed(error, entry.attempts > 1);
      const delayMs = backOffMs(this.settings, entry.attempts, error);
      return { entry, failure: { ...summary, delayMs, inDoubt: error.handling === 'doubt' } };
    }
  }
}
