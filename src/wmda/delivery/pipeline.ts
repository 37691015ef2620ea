import { summarise } from '../../common/failure';
import type { Settings } from '../../config/settings';
import type { Lead } from '../../database/database';
import { backOffMs } from '../../runtime/retry-timer';
import type { DeliveryResult } from '../../translation/core/delivery';
import { WmdaFault } from '../client/fault';
import type { Service } from '../outages';
import type { WmdaClients } from '../wmda-clients';
import { Breaker, type Ticket } from './breaker';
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
const LINGER_MS = 25;

/** Holds claimed entries until the end of their attempt is recorded, and makes their calls. It knows no SQL. */
export class Pipeline {
  private readonly claimed = new Set<Outgoing>();
  private readonly waiting: { entry: Outgoing; lead: Lead }[] = [];
  private readonly calls = new Set<Promise<void>>();
  private readonly ended = new Map<Outgoing, Attempt>();
  private readonly breakers: Record<Service, Breaker>;
  private draining = false;
  private lingering?: NodeJS.Timeout;

  constructor(
    private readonly settings: Settings,
    private readonly clients: WmdaClients,
    private readonly onAttemptEnd: () => void,
  ) {
    const breaker = (service: Service): Breaker =>
      new Breaker(settings, {
        begin: (fault) => clients.outages.begin(service, 'wmda-delivery', summarise(fault)),
        end: () => clients.outages.end(service, 'wmda-delivery'),
      });
    this.breakers = { 'wmda-connect': breaker('wmda-connect'), 'wmda-patients': breaker('wmda-patients') };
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
    const capacity = {
      total: this.draining ? 0 : Math.max(this.settings.WMDA_CONCURRENCY * CLAIMS_PER_CALL - staying.length, 0),
      'wmda-connect': this.breakers['wmda-connect'].capacity,
      'wmda-patients': this.breakers['wmda-patients'].capacity,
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
    while (this.calls.size > 0) await Promise.all(this.calls);
  }

  private pump(): void {
    while (this.draining || this.calls.size < this.settings.WMDA_CONCURRENCY) {
      const next = this.waiting.shift();
      if (!next) return;
      const { entry, lead } = next;
      const breaker = this.breakers[serviceOf(entry.context)];
      // Without the lead, another replica may already be sending this entry.
      const ticket = this.draining || lead.lost ? undefined : breaker.enter();
      if (!ticket) {
        this.end({ entry });
        continue;
      }
      const call = this.attempt(entry, breaker, ticket).then((attempt) => {
        this.calls.delete(call);
        this.end(attempt);
        this.pump();
      });
      this.calls.add(call);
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

  private async attempt(entry: Outgoing, breaker: Breaker, ticket: Ticket): Promise<Attempt> {
    try {
      const receipt = await makeCall(this.clients, entry);
      breaker.answered(ticket);
      return { entry, result: { status: 'delivered', ...receipt } };
    } catch (error) {
      const summary = summarise(error);
      if (!(error instanceof WmdaFault)) {
        breaker.leave(ticket);
        return { entry, result: { status: 'held', ...summary } };
      }
      if (error.handling === 'rejected' || error.handling === 'held') {
        breaker.answered(ticket);
        return { entry, result: { status: error.handling, ...summary, detail: error.detail } };
      }
      breaker.failed(ticket, error, entry.attempts > 1);
      const delayMs = backOffMs(this.settings, entry.attempts, error);
      return { entry, failure: { ...summary, delayMs, inDoubt: error.handling === 'doubt' } };
    }
  }
}
