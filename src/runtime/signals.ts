import { Injectable } from '@nestjs/common';
import { EventEmitter } from 'node:events';
import { Database, type Lead } from '../database/database';

/** Also the name of its lock, of its signal and of its troubles. */
export type WorkerName =
  | 'hub-intake'
  | 'ecs'
  | 'wmda-intake'
  | 'translate'
  | 'match-lists'
  | 'hub-delivery'
  | 'legacy-delivery'
  | 'wmda-delivery'
  | 'upload'
  | 'retention';

const CHANNEL = 'emdis_bridge';

/** Tells a worker, on whichever replica, that there is work. A lost signal only costs the time to the next sweep. */
@Injectable()
export class Signals {
  private readonly events = new EventEmitter();
  private readonly sweeps: (() => void)[] = [];
  /** The workers that this replica leads, which need no word through Postgres. */
  readonly led = new Set<WorkerName>();
  private listener?: Lead;
  private connecting?: Promise<void>;

  constructor(private readonly database: Database) {}

  on(worker: WorkerName, wake: () => void, sweep: () => void): void {
    this.events.on(worker, wake);
    this.sweeps.push(sweep);
  }

  /** Call it after the commit. */
  raise(...workers: WorkerName[]): void {
    for (const worker of workers) {
      if (this.led.has(worker)) this.events.emit(worker);
      else this.database.query('SELECT pg_notify($1, $2)', [CHANNEL, worker]).catch(() => undefined);
    }
  }

  sweep(): void {
    if (!this.listener || this.listener.lost) this.connecting ??= this.connect();
    for (const sweep of this.sweeps) sweep();
  }

  async close(): Promise<void> {
    await this.connecting;
    await this.listener?.release();
  }

  private async connect(): Promise<void> {
    this.listener = await this.database.listen(CHANNEL, (payload) => this.events.emit(payload)).catch(() => undefined);
    this.connecting = undefined;
  }
}
