import { backOffMs, type RetrySettings } from '../../runtime/retry-timer';
import type { WmdaFault } from '../client/fault';

/** So many calls in a row without a proper answer are taken for an outage. */
const STRIKES = 3;

export interface Ticket {
  readonly round: number;
  readonly probe: boolean;
}

/**
 * Pauses calls during an outage, and then lets them through one at a time until one is answered.
 * Without it, a spell of HTTP 500 would put a whole backlog in doubt.
 */
export class Breaker {
  /** Counts the pauses. A call that left before the latest one says nothing about the present. */
  private round = 0;
  private pausedUntil?: number;
  private probing = false;
  private pauses = 0;
  private strikes = 0;

  constructor(
    private readonly settings: RetrySettings,
    private readonly outage: { begin(fault: WmdaFault): void; end(): void },
  ) {}

  /** How many calls may start now. */
  get capacity(): number {
    if (this.pausedUntil === undefined) return Infinity;
    return this.probing || performance.now() < this.pausedUntil ? 0 : 1;
  }

  get isStruck(): boolean {
    return this.strikes >= STRIKES;
  }

  /** Call it only while there is capacity. */
  enter(): Ticket {
    const probe = this.pausedUntil !== undefined;
    if (probe) this.probing = true;
    return { round: this.round, probe };
  }

  /** WMDA gave a proper answer, be it yes or no. */
  answered(ticket: Ticket): void {
    this.leave(ticket);
    if (ticket.round !== this.round) return;
    this.pausedUntil = undefined;
    this.pauses = this.strikes = 0;
    this.outage.end();
  }

  /** A message that has `failedBefore` may itself be the cause. Its own back-off slows it; others must not pay. */
  failed(ticket: Ticket, fault: WmdaFault, failedBefore: boolean): void {
    this.leave(ticket);
    const current = ticket.round === this.round;
    if (current && (fault.outage || ++this.strikes >= STRIKES)) {
      this.outage.begin(fault);
      if (!failedBefore) this.pause(backOffMs(this.settings, ++this.pauses, fault));
      else if (fault.outage) this.pause(backOffMs(this.settings, 1, fault));
      else this.pausedUntil = undefined;
    } else if (fault.outage && fault.retryAfterMs > 0) {
      this.outage.begin(fault);
      this.pause(fault.retryAfterMs);
    }
  }

  /** Ends a call, whatever it showed. */
  leave({ probe }: Ticket): void {
    if (probe) this.probing = false;
  }

  private pause(ms: number): void {
    this.round++;
    this.pausedUntil = Math.max(this.pausedUntil ?? 0, performance.now() + ms);
  }
}
