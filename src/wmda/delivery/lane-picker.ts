import type { Sql } from '../../database/database';
import { type Head, laneHeads, partnerHeads, preferIndexOrder } from './queries';
import type { Service } from '../outages';
import { type CallContext, serviceOf } from './calls';

/** How many more entries may be claimed, in all and for each API. */
export type Capacity = Record<Service | 'total', number>;

/** Bounds one search, for when thousands of lanes wait for a retry. The next search goes on from there. */
const MOST_LANES = 512;

function shuffled<Item>(items: readonly Item[]): Item[] {
  const ranked = items.map((item) => ({ item, rank: Math.random() }));
  return ranked.sort((a, b) => a.rank - b.rank).map(({ item }) => item);
}

/** Chooses what to send next: one entry for each partner, so that a quiet one never queues, then the lanes in turn. */
export class LanePicker {
  private nextLane = '';

  /** Call it in a transaction. The entries of `busy` lanes are passed over. */
  async pick(sql: Sql, capacity: Capacity, busy: ReadonlySet<string>): Promise<string[]> {
    const left = { ...capacity };
    const picked = new Map<string, string>();
    const probes = new Map<Service, Head<CallContext>>();
    const consider = (head: Head<CallContext>): void => {
      if (!head.context || left.total === 0 || busy.has(head.lane) || picked.has(head.lane)) return;
      const service = serviceOf(head.context);
      if (capacity[service] === Infinity) {
        picked.set(head.lane, head.id);
        left.total--;
      } else if (capacity[service] > 0 && head.attempts < (probes.get(service)?.attempts ?? Infinity)) {
        // The entry that has failed least tells best whether an outage is over.
        probes.set(service, head);
      }
    };

    const [, oldest] = await Promise.all([preferIndexOrder(sql), partnerHeads<CallContext>(sql)]);
    if (oldest.length === 0) return [];
    shuffled(oldest).forEach(consider);
    await this.goRound(sql, capacity.total + busy.size, consider, () => left.total === 0);
    return [...[...probes.values()].map(({ id }) => id), ...picked.values()];
  }

  private async goRound(
    sql: Sql,
    stride: number,
    consider: (head: Head<CallContext>) => void,
    full: () => boolean,
  ): Promise<void> {
    const seen = new Set<string>();
    let fromStart = false;
    for (let limit = stride; !full() && seen.size < Math.max(MOST_LANES, stride); limit *= 2) {
      fromStart ||= this.nextLane === '';
      const heads = await laneHeads<CallContext>(sql, this.nextLane, limit);
      for (const head of heads) {
        if (full() || seen.has(head.lane)) return;
        seen.add(head.lane);
        consider(head);
        // The first text that sorts after this lane.
        this.nextLane = `${head.lane}\u0001`;
      }
      if (heads.length === limit) continue;
      this.nextLane = '';
      if (fromStart) return;
    }
  }
}
