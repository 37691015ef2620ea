import { existsSync, readdirSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as pause } from 'node:timers/promises';
import { pathToFileURL } from 'node:url';
import { tempFolder } from '../support/cleanup';
import { query } from '../support/database';
import { prepareGateway, type TestGateway } from '../support/gateway';
import type { Env } from '../support/program';
import { until } from '../support/until';
import { IONS, startWmda, type Wmda } from '../support/wmda';
import { type InnerPoint, isPost, type KillPoint } from './kill-points';
import { type Tally, tally } from './tally';
import { seeded, Traffic } from './traffic';

const PRELOAD = `--import ${pathToFileURL(join(__dirname, 'kill-switch.mjs'))}`;
const BEAT_MS = 40;
const LONGEST_DELAY_MS = 100;

/** Well below the time-outs of Postgres and WMDA and the wait for a fact, so that sitting one out fails the test. */
const AT_ONCE_MS = 20_000;

/** So many messages go each way on each beat, for so many beats at most. */
interface Pace {
  each?: number;
  beats?: number;
}

/** A gateway that is not yet started, between a hub and a sandbox that keep it busy, and the means to kill it. */
export class CrashSite {
  readonly traffic: Traffic;

  private constructor(
    readonly gateway: TestGateway,
    readonly wmda: Wmda,
    readonly random: () => number,
    patients: number,
  ) {
    this.traffic = new Traffic(gateway.hub, wmda, random, patients);
  }

  static async create({ seed, patients, env }: { seed: number; patients: number; env?: Env }): Promise<CrashSite> {
    const wmda = await startWmda({ registries: [{ ion: IONS.XA }, { ion: IONS.XB }] });
    const killSwitch = { NODE_OPTIONS: PRELOAD, KILL_SWITCH: join(tempFolder(), 'point.json') };
    const gateway = await prepareGateway({ wmda, env: { ...killSwitch, ...env } });
    return new CrashSite(gateway, wmda, seeded(seed), patients);
  }

  /** Keeps the traffic up until the event. The hub collects its files meanwhile. */
  async busyUntil<T>(event: Promise<T>, { each = 2, beats = 25 }: Pace = {}): Promise<T> {
    let over = false;
    const end = () => (over = true);
    event.then(end, end);
    for (let beat = 0; !over; beat++) {
      if (beat < beats) this.traffic.send(each);
      this.gateway.hub.received();
      await Promise.race([pause(BEAT_MS), event]);
    }
    return event;
  }

  /** The first gateway to reach the point dies there. */
  arm(point: InnerPoint): void {
    const path = this.gateway.env.KILL_SWITCH!;
    writeFileSync(`${path}.part`, JSON.stringify(point));
    renameSync(`${path}.part`, path);
  }

  /** Sends traffic until the gateway has died at that point, and fails if it never gets there. */
  async killAt(point: KillPoint, victim = this.gateway): Promise<void> {
    const { hooks } = this.wmda;
    let exit: { code: number | null } | undefined;
    void victim.program.exited.then((code) => (exit = { code }));
    if ('call' in point) {
      hooks.after = async (call) => void (point.call(call) && (await victim.stop('SIGKILL')));
    } else {
      this.arm(point);
    }
    this.traffic.admitPatient();
    const { code } = await this.busyUntil(until('the gateway to reach the point', () => exit));
    hooks.after = undefined;
    if (code !== null || existsSync(victim.env.KILL_SWITCH!))
      throw new Error(`The gateway ended elsewhere:\n${victim.program.stderr}`);
    // A hub that has taken a file away must not get it again.
    victim.hub.received();
  }

  /**
   * Kills a random while after a random number of posts, from none up to `mostPosts`. By the clock alone, a slow
   * machine's gateway would always die before it got to work.
   */
  async killAtRandom(mostPosts: number, pace?: Pace): Promise<void> {
    const { gateway, wmda, random } = this;
    let left = Math.floor(random() * (mostPosts + 1));
    const delayMs = random() * LONGEST_DELAY_MS;
    wmda.hooks.after = (call) => void (isPost(call) && left--);
    const death = until(
      () => `${left} more posts`,
      () => left <= 0,
      AT_ONCE_MS,
    )
      .then(() => pause(delayMs))
      .then(() => gateway.stop('SIGKILL'));
    const code = await this.busyUntil(death, pace);
    wmda.hooks.after = undefined;
    if (code !== null) throw new Error(`The gateway ended by itself:\n${gateway.program.stderr}`);
  }

  /** Waits until all work is done, and counts. It may take long, but must not stand still. */
  async tally(stillMs = AT_ONCE_MS): Promise<Tally> {
    const { hub, env } = this.gateway;
    const unfinished = `SELECT type, state, code, count(*), min(id) FROM journal WHERE state IN ('pending', 'waiting')
      GROUP BY 1, 2, 3 ORDER BY 5`;
    const workLeft = async () => {
      const files = readdirSync(join(hub.spool, 'to_XB')).filter((name) => name.endsWith('.msg')).length;
      const unread = this.wmda.unread(IONS.XA);
      const entries = await query(env.DATABASE_URL!, unfinished);
      return files + unread + entries.length > 0 ? JSON.stringify({ files, unread, entries }) : '';
    };
    for (let left = await workLeft(); left;) {
      const before = left;
      await pause(100);
      await until(`the work to move on from ${before}`, async () => (left = await workLeft()) !== before, stillMs);
    }
    return tally(this.traffic, hub, this.wmda, env.DATABASE_URL!);
  }
}
