import type { Mappings } from '../../config/mapping';
import type { Database } from '../../store/database';
import type { Report } from './report';

/** What the readers of one import share. */
export interface ImportRun {
  database: Database;
  mappings: Mappings;
  report: Report;
  /** By the database's clock. */
  startedAt: Date;
  /** Its reason is a `Failure`. */
  signal?: AbortSignal;
}
