import type { Lead } from '../database/database';
import type { EndedDelivery } from '../journal/delivery-results';
import type { Entry } from '../journal/journal';

/** The most that one `send` is given. */
export const BATCH = { count: 100, bytes: 4 * 1024 * 1024 };

/**
 * One partner's way to the hub. A `Failure` thrown here is a trouble for that partner, and is tried again.
 * Partners share the lead: call out with no transaction open, and inside one use only its own `sql`.
 */
export interface HubTransport {
  /** The most entries for one `send`, if not `BATCH.count`. */
  readonly batchSize?: number;
  /** Whether the pause after a failure doubles from `BRIDGE_RETRY_MS`. Otherwise it is half a second. */
  readonly backsOff?: boolean;
  /** Which entries go next, if not the oldest. */
  next?(lead: Lead): Promise<Entry[]>;
  /** Finishes what was begun and not recorded. It comes before the first `send`, and after every failure. */
  recover(lead: Lead): Promise<EndedDelivery[]>;
  /** Hands the entries over in order. Their results are committed before the next call. */
  send(lead: Lead, entries: readonly Entry[]): Promise<EndedDelivery[]>;
}
