import type { Lead } from '../../store/database';
import type { Entry } from '../../store/journal';
import type { DeliveryResult } from '../../translation/delivery';

export interface Outcome {
  entry: Entry;
  result: DeliveryResult;
}

/** One partner's way to the hub. A `Failure` thrown here is a trouble for that partner, and is tried again. */
export interface HubTransport {
  /** Finishes what was begun and not recorded. It comes before the first `send`, and after every failure. */
  recover(lead: Lead): Promise<Outcome[]>;
  /** Hands the entries over in order. Their outcomes are committed before the next call. */
  send(lead: Lead, entries: readonly Entry[]): Promise<Outcome[]>;
}
