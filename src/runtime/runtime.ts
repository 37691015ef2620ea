import type { Logger } from 'pino';
import type { Mappings } from '../config/mapping';
import type { Settings } from '../config/settings';
import type { Database } from '../database/database';
import { Signals } from './signals';
import { Troubles } from './troubles';

/** What every part of a running gateway shares. */
export class Runtime {
  readonly signals: Signals;
  readonly troubles: Troubles;

  constructor(
    readonly settings: Settings,
    readonly mappings: Mappings,
    readonly database: Database,
    readonly log: Logger,
  ) {
    this.signals = new Signals(database);
    this.troubles = new Troubles(database, log);
  }
}
