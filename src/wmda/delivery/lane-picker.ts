import type { Sql } from '../../database/database';
import { inIndexOrder } from '../../database/session';
import { type Head, laneHeads, partnerHeads } from './queries';
import type { Breaker } from './breaker';
import type { Destination } from './breakers';
import { type CallContext, serviceOf } from './calls';

/** How many more entries may be claimed. */
export interface Capacity {
  total: number;
  of(partner: string): number;
  pausing(destination: Destination): Breaker[];
}

/** Bounds one search, for when thousands of lanes wait for a retry. The next search goes on from there. */
const MOST_LANES = 512;

function shuffled<Item>(items: readonly Item[]): Item[] {
  const ranked = items.map((item) => ({ item, rank: Math.random() }));
  return ranked.sort((a, b) => a.rank - b.rank).map(({ item }) => item);
}

/** Chooses what to send next: one entry for each partner, so that a quiet one never queues, then the lanes in turn. */
export class LanePicker {
  /** Whether the last search found no pending entry at all. */
  foundNone = false;
  private nextLane = '';

  /** Call it in a transaction. The entries of `busy` lanes are passed over. */
  async pick(sql: Sql, capacity: Capacity, busy: ReadonlySet<string>): Promise<string[]> {
    const stride = capacity.total + busy.size;
    const [oldest, first] = await inIndexOrder(sql, () =>
      Promise.all([partnerHeads<CallContext>(sql), laneHeads<CallContext>(sql, this.nextLane, stride)]),
    );
    this.foundNone = oldest.length === 0;
    const left = new Map(oldest.map(({ partner }) => [partner, capacity.of(partner)]));
    const picked = new Map<string, string>();
    const probes = new Map<Breaker, Head<CallContext>>();
    const isFull = (): boolean => picked.size >= capacity.total || [...left.values()].every((count) => count <= 0);
    const consider = (head: Head<CallContext>): void => {
      const { id, lane, partner, context, attempts } = head;
      const count = left.get(partner) ?? 0;
      if (!context || count <= 0 || isFull() || busy.has(lane) || picked.has(lane)) return;
      const pausing = capacity.pausing({ service: serviceOf(context), partner });
      const [breaker] = pausing;
      if (!breaker) {
        picked.set(lane, id);
        left.set(partner, count - 1);
      } else if (pausing.every((one) => one.capacity > 0) && attempts < (probes.get(breaker)?.attempts ?? Infinity)) {
        // The entry that has failed least tells best whether an outage is over.
        probes.set(breaker, head);
      }
    };

    shuffled(oldest).forEach(consider);
    await this.goRound(sql, first, stride, consider, isFull);
    return [...new Set([...[...probes.values()].map(({ id }) => id), ...picked.values()])];
  }

  private async goRound(
    sql: Sql,
    first: Head<CallContext>[],
    stride: number,
    consider: (head: Head<CallContext>) => void,
    full: () => boolean,
  ): Promise<void> {
    const seen = new Set<string>();
    let fromStart = false;
    for (let limit = stride; !full() && seen.size < Math.max(MOST_LANES, stride); limit *= 2) {
      fromStart ||= this.nextLane === '';
      const heads =
        limit === stride ? first : await inIndexOrder(sql, () => laneHeads<CallContext>(sql, this.nextLane, limit));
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
