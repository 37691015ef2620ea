import { setTimeout as pause } from 'node:timers/promises';
import type { Entry } from '../model/conversation';
import { type Gateway, WAIT_MS } from './gateway';
import type { World } from './world';

/** Tells by the journal, the folders and WMDA's queues when the gateways have done all that they will do. */

const LOOK_MS = 25;
/** Work that has not moved for so long, while nothing else moved either, is waiting for an operator or for nothing. */
const STALL_MS = 3000;
/** On a busy machine one look can take that long, so the gateway must also have answered this often. */
const STALL_LOOKS = 25;
/** Such a backlog is only counted, since listing it would slow the gateway down. */
const LONG_BACKLOG = 200;
const GIVE_UP_MS = 120_000;

/** One that stays behind another moves only when that one does. */
function willMove({ queue, code, waitUntil }: Entry): boolean {
  if (code === 'BEHIND') return false;
  return queue === 'upload' || (waitUntil !== null && Date.parse(waitUntil) < Date.now() + 2 * WAIT_MS);
}

export class Rest {
  private readonly stuck = new Set<string>();

  constructor(private readonly world: World) {}

  /** Lets the sides read and answer until nothing is under way at two looks in a row. */
  async reach(): Promise<void> {
    const { world } = this;
    let [before, since, sameLooks, calmLooks] = ['', Date.now(), 0, 0];
    while (calmLooks < 2) {
      await pause(LOOK_MS);
      const activity = world.wmda.activity + (await world.collect());
      const untaken = world.untaken();
      // Asking takes processor time from the very work that is awaited.
      const moving = untaken > 0 || !before.startsWith(`${activity} `);
      const work = moving ? [] : await this.unfinished();
      const now = `${activity} ${untaken} ${work.join()}`;
      if (now === before) sameLooks++;
      else [before, since, sameLooks] = [now, Date.now(), 0];
      calmLooks = moving || work.length > 0 ? 0 : calmLooks + 1;
      if (calmLooks === 0) await pause(Math.min(untaken, 200) + (work.length > 0 ? 2 * LOOK_MS : 0));
      if (Date.now() - since > GIVE_UP_MS) throw new Error(`The gateway leaves ${untaken} messages untaken.`);
      if (Date.now() - since > STALL_MS && sameLooks > STALL_LOOKS && untaken === 0) this.giveUpOn(work);
    }
    await world.collect();
  }

  /** The same, for all but the calls to WMDA. */
  async reachWithoutWmda(): Promise<void> {
    const [gateway] = this.world.gateways;
    for (let [calmLooks, before, since] = [0, '', Date.now()]; calmLooks < 2;) {
      await pause(4 * LOOK_MS);
      const work = [String(this.world.untaken() - this.world.wmda.queued || '')];
      for (const queue of ['translate', 'legacy', 'hub']) {
        if (work.join('') === '') work.push(...(await this.idsOf(gateway!, `state=pending&queue=${queue}`)));
      }
      const now = work.join('');
      if (now !== before) [before, since] = [now, Date.now()];
      if (Date.now() - since > GIVE_UP_MS) throw new Error('The gateway stands still during the outage of WMDA.');
      calmLooks = now === '' ? calmLooks + 1 : 0;
    }
    await this.world.collect();
  }

  private giveUpOn(work: string[]): void {
    for (const id of work) this.stuck.add(id);
    this.world.wmda.search.unread.clear();
  }

  private async unfinished(): Promise<string[]> {
    const work = [...this.world.wmda.search.unread].map(({ searchId }) => `search ${searchId}`);
    for (const gateway of this.world.gateways) {
      const { pending, waiting } = await gateway.backlog();
      if (pending.count > this.stuck.size + LONG_BACKLOG && !this.stuck.has(`${pending.count} pending`)) {
        return [`${pending.count} pending`];
      }
      if (waiting.count > 0) work.push(...(await this.idsOf(gateway, 'state=waiting', willMove)));
      if (pending.count + waiting.count > 0) work.push(...(await this.idsOf(gateway, 'state=pending')));
    }
    return work;
  }

  private async idsOf(gateway: Gateway, query: string, counts: (entry: Entry) => boolean = () => true) {
    const ids = (await gateway.entries(query)).filter(counts).map(({ id }) => `${gateway.hub.code} ${id}`);
    return ids.filter((id) => !this.stuck.has(id));
  }
}
