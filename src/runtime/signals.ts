import { EventEmitter } from 'node:events';
import type { Database, Lead } from '../database/database';

export type Duty =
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

/** Tells a duty's worker, on whichever replica, that there is work. A lost signal only costs the time to the next sweep. */
export class Signals {
  private readonly events = new EventEmitter();
  /** The duties that this replica leads, which need no word through Postgres. */
  readonly led = new Set<Duty>();
  private listener?: Lead;
  private connecting?: Promise<void>;

  constructor(private readonly database: Database) {}

  on(duty: Duty, wake: () => void): void {
    this.events.on(duty, wake);
  }

  /** Call it after the commit. */
  raise(...duties: Duty[]): void {
    for (const duty of duties) {
      if (this.led.has(duty)) this.events.emit(duty);
      else this.database.query('SELECT pg_notify($1, $2)', [CHANNEL, duty]).catch(() => undefined);
    }
  }

  sweep(): void {
    if (!this.listener || this.listener.lost) this.connecting ??= this.connect();
    for (const duty of this.events.eventNames()) this.events.emit(duty);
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
