import { Injectable } from '@nestjs/common';
import { Failure } from '../../common/failure';
import type { Mappings } from '../../config/mapping';
import type { Settings } from '../../config/settings';
import { Database } from '../../database/database';
import { MissingSearches } from '../../match-lists/missing-searches';
import { InjectMappings, InjectSettings } from '../../runtime/inject';
import { type Trouble, Troubles } from '../../runtime/troubles';
import { type Backlog, ping } from '../queries';
import { Expiries } from './expiries';
import { type Figures, readFigures, tally } from './figures';
import { problemsOf, type Situation } from './problems';
import { withoutIds } from './public-names';

/** The figures are missing while Postgres is down. */
export interface Status extends Partial<Pick<Figures, 'lastPoll' | 'sequenceGaps'>> {
  status: 'ok' | 'degraded';
  database: 'up' | 'down';
  /** What is wrong and what to do, in words. */
  problems: string[];
  troubles: Trouble[];
  backlog?: Backlog;
  inDoubt?: number;
  /** The patients who are active at a partner and have no central search. */
  patientsWithoutSearch?: number;
}

type Snapshot = Pick<Situation, 'figures' | 'troubles'>;

/** A probe or a scrape wants an answer long before a silent Postgres has run into its time-out. */
const PATIENCE_MS = 3000;

function promptly<T>(answer: Promise<T>): Promise<T> {
  return new Promise((resolve, reject) => {
    const timer = setTimeout(() => reject(new Failure('DATABASE_DOWN', 'Postgres does not answer.')), PATIENCE_MS);
    answer.finally(() => clearTimeout(timer)).then(resolve, reject);
  });
}

function shown({ groups, doubt, lastPoll, sequenceGaps }: Figures): Partial<Status> {
  const backlog = { pending: tally(groups, 'pending'), waiting: tally(groups, 'waiting'), held: tally(groups, 'held') };
  return { backlog, inDoubt: doubt.count, lastPoll, sequenceGaps };
}

@Injectable()
export class Health {
  private readonly startedAt = performance.now();
  private readonly missingSearches = new MissingSearches();
  private snapshot?: Promise<Snapshot>;
  private counting?: Promise<number | undefined>;

  constructor(
    @InjectSettings() private readonly settings: Settings,
    @InjectMappings() private readonly mappings: Mappings,
    private readonly database: Database,
    private readonly troubles: Troubles,
    private readonly expiries: Expiries,
  ) {}

  /** All that readiness asks: with Postgres up the hub's messages can be taken in, whatever WMDA does. */
  requireDatabase(): Promise<void> {
    return promptly(ping(this.database));
  }

  async status(): Promise<Status> {
    const [situation, patientsWithoutSearch] = await Promise.all([this.situation(), this.countMissingSearches()]);
    const { figures, troubles } = situation;
    const { faults, notices } = problemsOf({ ...situation, patientsWithoutSearch });
    return {
      status: faults.length > 0 ? 'degraded' : 'ok',
      database: figures ? 'up' : 'down',
      problems: [...faults, ...notices],
      troubles,
      ...(figures && { ...shown(figures), patientsWithoutSearch }),
    };
  }

  /** The routes are open, so callers who come together share one reading and cannot use up the pool. */
  async situation(): Promise<Situation> {
    const { mappings, settings } = this;
    const snapshot = await (this.snapshot ??= this.read().finally(() => (this.snapshot = undefined)));
    const now = Date.now();
    const startedAt = now - (performance.now() - this.startedAt);
    return { ...snapshot, expiries: this.expiries.near, mappings, pollMs: settings.BRIDGE_POLL_MS, startedAt, now };
  }

  private countMissingSearches(): Promise<number | undefined> {
    const { database, mappings } = this;
    this.counting ??= this.missingSearches.count(database, mappings).finally(() => (this.counting = undefined));
    return promptly(this.counting).catch(() => undefined);
  }

  private async read(): Promise<Snapshot> {
    const [troubles, figures] = await Promise.all([
      promptly(this.troubles.current()).catch(() => []),
      promptly(readFigures(this.database)).catch(() => undefined),
    ]);
    return { troubles: troubles.map(withoutIds), figures };
  }
}
