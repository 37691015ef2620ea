import type { Mappings } from '../config/mapping';
import type { Settings } from '../config/settings';
import { spoolRoot } from '../config/settings/hub';
import type { Sql } from '../database/database';
import type { Entry } from './journal';
import { anyOverdue, anyUntried, lastEntryId, readListened, restartWaits, wakeOverdue } from './translate-queue';

const CHECK_MS = 200;

/** Up to when each partner's messages from the hub have been read. */
type Horizon = Map<string, number>;

/** Ends waits, but only once all that came in time has been read and translated. */
export class Deadlines {
  private checkedAt = -Infinity;
  /** A deadline before this belongs to an entry that was already held. */
  private restartedAt = 0;
  private passed: Horizon = new Map();
  /** It holds once the entries up to `lastId` have had their turn. */
  private next?: { horizon: Horizon; lastId: string };

  constructor(
    private readonly settings: Settings,
    private readonly mappings: Mappings,
  ) {}

  /** Nobody has listened for a while, and a hub that posts could not, so the waits begin anew. */
  async restart(sql: Sql): Promise<void> {
    [this.passed, this.next] = [new Map<string, number>(), undefined];
    this.restartedAt = Date.now();
    await restartWaits(sql, new Date(this.restartedAt + this.settings.BRIDGE_WAIT_MS));
  }

  hasPassed({ waitUntil, partner }: Entry): boolean {
    return !!waitUntil && waitUntil.getTime() <= Math.max(this.passed.get(partner) ?? 0, this.restartedAt);
  }

  async wakeOverdue(sql: Sql, now: Date): Promise<void> {
    if (performance.now() - this.checkedAt < CHECK_MS) return;
    this.checkedAt = performance.now();
    if (!this.next && !(await anyOverdue(sql, now))) return;
    this.next ??= { horizon: await this.readUpTo(sql, now), lastId: await lastEntryId(sql) };
    if (await anyUntried(sql, this.next.lastId)) return;
    [this.passed, this.next] = [this.next.horizon, undefined];
    await wakeOverdue(sql, this.passed);
  }

  private async readUpTo(sql: Sql, now: Date): Promise<Horizon> {
    const { settings, mappings } = this;
    const listened = await readListened(sql);
    return new Map(
      mappings.partners.map(({ hubCode, transport }) => {
        const ways = [...(spoolRoot(settings, 'to') ? ['spool'] : []), ...(transport === 'ecs' ? ['mail'] : [])];
        return [hubCode, Math.min(now.getTime(), ...ways.map((way) => listened.get(`${way} ${hubCode}`) ?? 0))];
      }),
    );
  }
}
