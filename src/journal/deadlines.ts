import type { Mappings } from '../config/mapping';
import type { Settings } from '../config/settings';
import { spoolRoot } from '../config/settings/hub';
import type { Session, Sql } from '../database/database';
import type { Entry } from './journal';
import {
  anyUntried,
  lastEntryId,
  lockTranslation,
  lookAtWaits,
  moveWaits,
  readListened,
  restartWaits,
  wakeOverdue,
} from './translate-queue';

const CHECK_MS = 200;
/** Two readings of the clocks differ by less, unless one of them has been set. */
const CLOCK_STEP_MS = 250;

const clockOffset = (): number => Date.now() - performance.now();

/** Up to when each partner's messages from the hub have been read. */
type Horizon = Map<string, number>;

/**
 * Ends waits, but only once all that came in time has been read and translated. A wait is measured on the monotonic
 * clock. Its end is stored as a time of day, for people and other replicas, and moves when the clock is set.
 */
export class Deadlines {
  private checkedAt = -Infinity;
  /** From the monotonic clock to the stored times. */
  private offset = clockOffset();
  /** A deadline before this belongs to an entry that was already held. */
  private restartedAt = 0;
  private passed: Horizon = new Map();
  /** It holds once the entries up to `lastId` have had their turn. */
  private next?: { horizon: Horizon; lastId: string };

  constructor(
    private readonly settings: Settings,
    private readonly mappings: Mappings,
  ) {}

  private get now(): Date {
    return new Date(performance.now() + this.offset);
  }

  get ofNewWait(): Date {
    return new Date(this.now.getTime() + this.settings.BRIDGE_WAIT_MS);
  }

  async followClock(session: Session): Promise<void> {
    const step = Math.round(clockOffset() - this.offset);
    if (Math.abs(step) < CLOCK_STEP_MS) return;
    await session.transaction((sql) => Promise.all([lockTranslation(sql), moveWaits(sql, step)]));
    this.offset += step;
    this.restartedAt += step;
    [this.passed, this.next] = [new Map([...this.passed].map(([partner, at]) => [partner, at + step])), undefined];
  }

  /** Nobody has listened for a while, and a hub that posts could not, so the waits begin anew. */
  async restart(sql: Sql): Promise<void> {
    [this.passed, this.next] = [new Map<string, number>(), undefined];
    this.offset = clockOffset();
    this.restartedAt = this.now.getTime();
    await restartWaits(sql, this.ofNewWait);
  }

  hasPassed({ waitUntil, partner }: Entry): boolean {
    return !!waitUntil && waitUntil.getTime() <= Math.max(this.passed.get(partner) ?? 0, this.restartedAt);
  }

  /** True if it has found that nothing waits. */
  async wakeOverdue(sql: Sql): Promise<boolean> {
    const { now } = this;
    if (performance.now() - this.checkedAt < CHECK_MS) return false;
    this.checkedAt = performance.now();
    const { anyWaiting, anyOverdue } = await lookAtWaits(sql, now);
    if (this.next || anyOverdue) await this.pass(sql, now);
    return !anyWaiting && !this.next;
  }

  private async pass(sql: Sql, now: Date): Promise<void> {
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
