import type { Mappings } from '../config/mapping';
import type { Database } from '../database/database';
import type { Report } from './report';

/** What the readers of one import share, also in a dry run. */
export interface ImportContext {
  mappings: Mappings;
  report: Report;
  /** Its reason is a `Failure`. */
  signal?: AbortSignal;
}

export interface ImportRun extends ImportContext {
  database: Database;
  /** By the database's clock. */
  startedAt: Date;
}
