import { Injectable } from '@nestjs/common';
import type { Logger } from 'pino';
import type { FailureSummary } from '../common/failure';
import { Database } from '../database/database';
import { readMarkers, removeMarker, writeMarker } from '../database/markers';
import { InjectLog } from './inject';
import type { WorkerName } from './signals';

export interface Trouble extends FailureSummary {
  subject: string;
  since: string;
}

const PREFIX = 'trouble ';

/** A subject's first word names the worker that watches it, except for these. */
const WATCHED_BY: Record<string, WorkerName> = { 'wmda-retrieve': 'wmda-intake' };

function isWatchedBy(worker: WorkerName, subject: string): boolean {
  const [word = ''] = subject.split(' ');
  return (WATCHED_BY[word] ?? word) === worker;
}

/** What is wrong right now. Each trouble is logged once when it starts and once when it ends. */
@Injectable()
export class Troubles {
  /** `undefined` marks a subject that is known to be well, here and in Postgres. */
  private readonly known = new Map<string, Trouble | undefined>();
  private readonly forgetListeners: ((worker: WorkerName) => void)[] = [];
  private writing: Promise<void> = Promise.resolve();

  constructor(
    private readonly database: Database,
    @InjectLog() private readonly log: Logger,
  ) {}

  /** A trouble that goes on under the same code gets the latest cause, since the first may have been mended. */
  begin(subject: string, { code, cause }: FailureSummary): void {
    const before = this.known.get(subject);
    if (before && (before.code !== code || before.cause === cause)) return;
    const trouble = { subject, code, cause, since: before?.since ?? new Date().toISOString() };
    this.known.set(subject, trouble);
    if (!before) this.log.error({ subject, code, cause }, 'outage started');
    this.share(() => writeMarker(this.database, PREFIX + subject, trouble));
  }

  end(subject: string): void {
    const trouble = this.known.get(subject);
    if (!trouble && this.known.has(subject)) return;
    this.known.set(subject, undefined);
    if (trouble) this.log.info({ subject, code: trouble.code, since: trouble.since }, 'outage ended');
    this.share(() => removeMarker(this.database, PREFIX + subject));
  }

  /** Another replica leads this worker, so only that one can tell when its troubles end. */
  forgetAllOf(worker: WorkerName): void {
    for (const subject of this.known.keys()) if (isWatchedBy(worker, subject)) this.forget(subject);
    for (const listener of this.forgetListeners) listener(worker);
  }

  onForgetAll(listener: (worker: WorkerName) => void): void {
    this.forgetListeners.push(listener);
  }

  /** Drops this replica's view of a subject. What Postgres has stays, for another replica to end. */
  forget(subject: string): void {
    this.known.delete(subject);
  }

  /** For a new lead: its last holder may have left a trouble in Postgres under a subject that seems well here. */
  inherit(): void {
    for (const [subject, trouble] of this.known) if (!trouble) this.forget(subject);
  }

  /** Waits for the writes so far. */
  shared(): Promise<void> {
    return this.writing;
  }

  /** This replica's troubles and, while Postgres answers, those of the others. */
  async current(): Promise<Trouble[]> {
    const own = [...this.known.values()].filter((trouble) => trouble !== undefined);
    const shared = await readMarkers<Trouble>(this.database, PREFIX).catch(() => []);
    return [...own, ...shared.filter(({ subject }) => !this.known.get(subject))];
  }

  private share(write: () => Promise<void>): void {
    // When Postgres is the trouble, there is nowhere to write it.
    this.writing = this.writing.then(write).catch(() => undefined);
  }
}
