import { Counter, type Registry } from 'prom-client';
import type { Step } from '../../common/observations';
import type { Mappings } from '../../config/mapping';
import { CONNECT_TYPES } from '../../config/profile';
import { MESSAGE_TYPES } from '../../emdis';
import { partnerName, UNKNOWN } from '../health/public-names';

/** Entries that the gateway makes for its own calls and files. */
const OWN_TYPES = ['patient', 'attachment', 'matchList', 'donorChange', 'documents', 'close'];
const TYPES = new Set<string>([...MESSAGE_TYPES, ...CONNECT_TYPES, ...OWN_TYPES]);

/** By the log's word for a step. Waiting is no outcome: it shows in a gauge, and ends in one of these. */
const OUTCOMES = new Map([
  ...['received', 'translated', 'delivered', 'refused', 'held', 'withdrawn', 'discarded'].map(
    (one) => [one, one] as const,
  ),
  ['listed', 'translated'],
  ['taken from an operator', 'translated'],
  ['done', 'unchanged'],
]);

const HOLDS_REMEMBERED = 10_000;

export class MessageCounts {
  private readonly counter: Counter;
  /** A held entry is translated again whenever a fact may have come, and often ends as before. */
  private readonly holds = new Set<string>();

  constructor(
    registry: Registry,
    private readonly mappings: Pick<Mappings, 'partners'>,
  ) {
    this.counter = new Counter({
      name: 'emdis_bridge_messages_total',
      help: 'Steps of messages that this process has committed.',
      labelNames: ['direction', 'type', 'partner', 'outcome', 'queue'],
      registers: [registry],
    });
  }

  count({ entry, event }: Step): void {
    const outcome = OUTCOMES.get(event);
    if (outcome && outcome !== 'held') this.add(entry, outcome);
    // What cannot be read is received and held in one step.
    if (entry.state === 'held' && this.isNewHold(entry)) this.add(entry, 'held');
  }

  private add({ direction, type, queue, partner: given }: Step['entry'], outcome: string): void {
    const partner = partnerName(this.mappings, given);
    // A file for the hub is named after all the types of statement in it.
    for (const one of queue === 'hub' ? type.split(' ') : [type]) {
      this.counter.inc({ direction, type: TYPES.has(one) ? one : UNKNOWN, partner, outcome, queue });
    }
  }

  private isNewHold({ id, code }: Step['entry']): boolean {
    const key = `${id} ${code}`;
    if (this.holds.has(key)) return false;
    if (this.holds.size >= HOLDS_REMEMBERED) this.holds.clear();
    this.holds.add(key);
    return true;
  }
}
