import {
  type BeforeApplicationShutdown,
  Injectable,
  type OnApplicationBootstrap,
  type OnModuleDestroy,
} from '@nestjs/common';
import { summarise } from '../common/failure';
import { Database, type Lead } from '../database/database';
import { type WorkerName, Signals } from './signals';
import { Troubles } from './troubles';

const IDLE_MS = 900;

/** Keeps workers from their work while that would do harm. `leads` says that the worker still has its lock. */
export interface Guard {
  allows(worker: WorkerName, leads: boolean): Promise<boolean>;
}

/** What every worker needs: Postgres for its lock, signals to be woken by, and a place for its failures. */
@Injectable()
export class WorkerHost {
  guard?: Guard;
  /** A pool that is too small serves some workers and never the others. */
  readonly withoutDatabase = new Set<WorkerName>();

  constructor(
    readonly database: Database,
    readonly signals: Signals,
    readonly troubles: Troubles,
  ) {}
}

/** Does its work whenever it is woken, on the one replica that has the lead for it. */
export abstract class Worker implements OnApplicationBootstrap, OnModuleDestroy, BeforeApplicationShutdown {
  protected readonly database: Database;
  protected readonly signals: Signals;
  protected readonly troubles: Troubles;
  protected stopping = false;
  private lead?: Lead;
  private running?: Promise<void>;
  private stopped?: Promise<void>;
  private woken = false;
  private idleUntil = 0;

  constructor(
    private readonly host: WorkerHost,
    private readonly name: WorkerName,
  ) {
    this.database = host.database;
    this.signals = host.signals;
    this.troubles = host.troubles;
  }

  /** One batch of work. True means that there may be more. */
  protected abstract step(lead: Lead): Promise<boolean>;

  /** Runs once with each new lead, to pick up what the last holder left half done. */
  protected async resume(_lead: Lead): Promise<void> {}

  onApplicationBootstrap(): void {
    this.signals.on(
      this.name,
      () => this.wake(),
      () => this.sweep(),
    );
    this.wake();
  }

  /** Nest awaits one module after another. So all workers begin to stop here, side by side, and are awaited later. */
  onModuleDestroy(): void {
    this.beforeApplicationShutdown().catch(() => undefined);
  }

  beforeApplicationShutdown(): Promise<void> {
    return (this.stopped ??= this.stop());
  }

  /** Finishes the work in hand, and gives up the lead. */
  protected async stop(): Promise<void> {
    this.stopping = true;
    await this.running;
    await this.resign();
  }

  /** For a step that found nothing which time could make due. New work comes with a signal, so most sweeps can pass. */
  protected noteIdle(): void {
    this.idleUntil = performance.now() + IDLE_MS;
  }

  private sweep(): void {
    if (!this.lead || this.lead.lost || performance.now() >= this.idleUntil) this.wake();
  }

  wake(): void {
    this.woken = true;
    if (!this.stopping) this.running ??= this.run();
  }

  private async run(): Promise<void> {
    const { troubles, withoutDatabase } = this.host;
    try {
      do {
        [this.woken, this.idleUntil] = [false, 0];
        const lead = await this.takeLead();
        if (lead && (await this.step(lead))) this.woken = true;
        withoutDatabase.delete(this.name);
        if (withoutDatabase.size === 0) troubles.end('database');
        if (lead) troubles.end(this.name);
        else troubles.forgetAllOf(this.name);
      } while (this.woken && !this.stopping);
    } catch (error) {
      const failure = summarise(error);
      const down = failure.code === 'DATABASE_DOWN';
      withoutDatabase[down ? 'add' : 'delete'](this.name);
      troubles.begin(down ? 'database' : this.name, failure);
      // The next lead can only end a trouble that is already written.
      if (!down) await troubles.shared();
      // Starting afresh at the next sweep also lets a healthier replica take over.
      await this.resign();
    } finally {
      this.running = undefined;
    }
  }

  private async takeLead(): Promise<Lead | undefined> {
    await this.database.requireWritable();
    const leads = !!this.lead && !this.lead.lost;
    const isAllowed = (await this.host.guard?.allows(this.name, leads)) ?? true;
    if (leads && isAllowed) return this.lead;
    await this.resign();
    if (!isAllowed) return undefined;
    this.lead = await this.database.lead(this.name);
    if (!this.lead) return undefined;
    this.signals.led.add(this.name);
    this.troubles.inherit();
    await this.resume(this.lead);
    return this.lead;
  }

  private async resign(): Promise<void> {
    const { lead } = this;
    this.lead = undefined;
    this.signals.led.delete(this.name);
    await lead?.release();
  }
}
