import { Injectable } from '@nestjs/common';
import { Failure } from '../../common/failure';
import type { Mappings } from '../../config/mapping';
import type { Settings } from '../../config/settings';
import { Database } from '../../database/database';
import { findReservations } from '../../journal/reservations';
import { patientsWithoutSearch } from '../../match-lists/missing-searches';
import { InjectMappings, InjectSettings } from '../../runtime/inject';
import { type Trouble, Troubles } from '../../runtime/troubles';
import { findUncollected } from '../overdue/files';
import { type Outstanding, overdueRequests, sumOf } from '../overdue/outstanding';
import { countOpenRequests } from '../overdue/requests';
import { type Backlog, ping } from '../queries';
import { Costly } from './costly';
import { Expiries } from './expiries';
import { type Figures, readFigures, refusedCancellations, tally } from './figures';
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
  overdue?: Record<
    'unacknowledged' | 'results' | 'uncollectedFiles' | 'expiringReservations' | 'refusedCancellations',
    number
  >;
}

type Snapshot = Pick<Situation, 'figures' | 'troubles' | 'outstanding'>;

/** A probe or a scrape wants an answer long before a silent Postgres has run into its time-out. */
const PATIENCE_MS = 3000;

function promptly<T>(answer: Promise<T>): Promise<T> {
  return new Promise((resolve, reject) => {
    const timer = setTimeout(() => reject(new Failure('DATABASE_DOWN', 'Postgres does not answer.')), PATIENCE_MS);
    answer.finally(() => clearTimeout(timer)).then(resolve, reject);
  });
}

/** A hung share, or a slow count, must not pass for a Postgres that is down. */
const orAsBefore = <Value>(reading: Costly<Value>): Promise<Value | undefined> =>
  promptly(reading.get()).catch(() => reading.known);

function shown(figures: Figures, outstanding: Outstanding = {}): Partial<Status> {
  const { groups, doubt, lastPoll, sequenceGaps } = figures;
  const backlog = { pending: tally(groups, 'pending'), waiting: tally(groups, 'waiting'), held: tally(groups, 'held') };
  const overdue = {
    unacknowledged: sumOf(overdueRequests(outstanding, 'acknowledgement')),
    results: sumOf(overdueRequests(outstanding, 'result')),
    uncollectedFiles: sumOf(outstanding.files),
    expiringReservations: outstanding.reservations?.length ?? 0,
    refusedCancellations: sumOf(refusedCancellations(figures)),
  };
  return { backlog, inDoubt: doubt.count, lastPoll, sequenceGaps, overdue };
}

@Injectable()
export class Health {
  private readonly startedAt = performance.now();
  private readonly missingSearches = new Costly(
    async () => (await patientsWithoutSearch(this.database, this.mappings)).length,
  );
  private readonly requests = new Costly(() =>
    countOpenRequests(this.database, { mappings: this.mappings, silenceMs: this.settings.BRIDGE_SILENCE_MS }),
  );
  private readonly reservations = new Costly(
    async () => (await findReservations(this.database, this.mappings, { expiring: true })).items,
  );
  private readonly files = new Costly(() => findUncollected(this.settings, this.mappings));
  private snapshot?: Promise<Snapshot>;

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
    const [situation, patientsWithoutSearch] = await Promise.all([this.situation(), orAsBefore(this.missingSearches)]);
    const { figures, troubles } = situation;
    const { faults, warnings } = problemsOf({ ...situation, patientsWithoutSearch });
    return {
      status: faults.length > 0 ? 'degraded' : 'ok',
      database: figures ? 'up' : 'down',
      problems: [...faults, ...warnings].map(({ text }) => text),
      troubles,
      ...(figures && { ...shown(figures, situation.outstanding), patientsWithoutSearch }),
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

  private async read(): Promise<Snapshot> {
    const [troubles, figures, requests, reservations, files] = await Promise.all([
      promptly(this.troubles.current()).catch(() => []),
      promptly(readFigures(this.database)).catch(() => undefined),
      orAsBefore(this.requests),
      orAsBefore(this.reservations),
      orAsBefore(this.files),
    ]);
    return { troubles: troubles.map(withoutIds), figures, outstanding: { requests, reservations, files } };
  }
}
