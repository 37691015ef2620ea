import type { WmdaSettings } from '../config/settings/wmda';

export type RetrySettings = Pick<WmdaSettings, 'BRIDGE_RETRY_MS' | 'BRIDGE_RETRY_MAX_MS'>;

/** What a failure may say about the next try. */
interface RetryAdvice {
  /** A `lasting` outage takes a person to end, so it is tried less often. */
  outage?: 'passing' | 'lasting';
  retryAfterMs?: number;
}

const LASTING_FACTOR = 8;

/** The wait after so many failures in a row: doubling, capped and jittered, and never shorter than WMDA asked for. */
export function backOffMs(settings: RetrySettings, failures: number, fault?: RetryAdvice): number {
  const first = settings.BRIDGE_RETRY_MS * (fault?.outage === 'lasting' ? LASTING_FACTOR : 1);
  const cap = Math.max(settings.BRIDGE_RETRY_MAX_MS, settings.BRIDGE_RETRY_MS);
  const full = Math.min(first * 2 ** Math.max(failures - 1, 0), cap);
  return Math.ceil(Math.max(full * (1 - Math.random() / 4), fault?.retryAfterMs ?? 0));
}

/** When a worker may try a thing next. It sets no timer: the sweep wakes the worker, which asks `isDue`. */
export class RetryTimer {
  private failuresInARow = 0;
  private dueAt = 0;

  constructor(private readonly settings: RetrySettings) {}

  get isDue(): boolean {
    return performance.now() >= this.dueAt;
  }

  get isFailing(): boolean {
    return this.failuresInARow > 0;
  }

  /** Replaces the pause that is under way, so 0 ends it. */
  pause(ms: number): void {
    this.dueAt = performance.now() + ms;
  }

  /** Pauses for longer with each failure in a row, and gives that time. */
  failed(fault?: RetryAdvice): number {
    const ms = backOffMs(this.settings, ++this.failuresInARow, fault);
    this.pause(ms);
    return ms;
  }

  succeeded(): void {
    this.failuresInARow = 0;
  }
}
