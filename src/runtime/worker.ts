import type { BeforeApplicationShutdown, OnApplicationBootstrap } from '@nestjs/common';
import { summarise } from '../common/failure';
import type { Lead } from '../database/database';
import type { Runtime } from './runtime';
import type { Duty } from './signals';

/** Does one duty whenever it is woken, on the one replica that has the lead for it. */
export abstract class Worker implements OnApplicationBootstrap, BeforeApplicationShutdown {
  protected stopping = false;
  private lead?: Lead;
  private running?: Promise<void>;
  private woken = false;

  constructor(
    protected readonly runtime: Runtime,
    private readonly duty: Duty,
  ) {}

  /** One batch of work. True means that there may be more. */
  protected abstract step(lead: Lead): Promise<boolean>;

  /** Runs once with each new lead, to pick up what the last holder left half done. */
  protected async resume(_lead: Lead): Promise<void> {}

  onApplicationBootstrap(): void {
    this.runtime.signals.on(this.duty, () => this.wake());
    this.wake();
  }

  async beforeApplicationShutdown(): Promise<void> {
    this.stopping = true;
    await this.running;
    await this.resign();
  }

  wake(): void {
    this.woken = true;
    if (!this.stopping) this.running ??= this.run();
  }

  private async run(): Promise<void> {
    const { troubles } = this.runtime;
    try {
      do {
        this.woken = false;
        const lead = await this.takeLead();
        if (lead && (await this.step(lead))) this.woken = true;
        troubles.end('database');
        if (lead) troubles.end(this.duty);
        else troubles.cede(this.duty);
      } while (this.woken && !this.stopping);
    } catch (error) {
      const failure = summarise(error);
      const down = failure.code === 'DATABASE_DOWN';
      troubles.begin(down ? 'database' : this.duty, failure);
      // The next lead can only end a trouble that is already written.
      if (!down) await troubles.shared();
      // Starting afresh at the next sweep also lets a healthier replica take over.
      await this.resign();
    } finally {
      this.running = undefined;
    }
  }

  private async takeLead(): Promise<Lead | undefined> {
    if (this.lead && !this.lead.lost) return this.lead;
    await this.resign();
    this.lead = await this.runtime.database.lead(this.duty);
    if (!this.lead) return undefined;
    this.runtime.signals.led.add(this.duty);
    this.runtime.troubles.inherit();
    await this.resume(this.lead);
    return this.lead;
  }

  private async resign(): Promise<void> {
    const { lead } = this;
    this.lead = undefined;
    this.runtime.signals.led.delete(this.duty);
    await lead?.release();
  }
}
