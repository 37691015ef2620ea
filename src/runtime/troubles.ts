import type { Logger } from 'pino';
import type { FailureSummary } from '../common/failure';
import type { Sql } from '../database/database';
import { readMarkers, removeMarker, writeMarker } from '../database/markers';
import type { Duty } from './signals';

export interface Trouble extends FailureSummary {
  subject: string;
  since: string;
}

const PREFIX = 'trouble ';

/** A subject's first word names the duty that watches it, except for these. */
const WATCHED_BY: Record<string, Duty> = { 'wmda-retrieve': 'wmda-intake' };

function isWatchedBy(duty: Duty, subject: string): boolean {
  const [word = ''] = subject.split(' ');
  return (WATCHED_BY[word] ?? word) === duty;
}

/** What is wrong right now. Each trouble is logged once when it starts and once when it ends. */
export class Troubles {
  /** `undefined` marks a subject that is known to be well, here and in Postgres. */
  private readonly known = new Map<string, Trouble | undefined>();
  private readonly cedeListeners: ((duty: Duty) => void)[] = [];
  private writing: Promise<void> = Promise.resolve();

  constructor(
    private readonly sql: Sql,
    private readonly log: Logger,
  ) {}

  begin(subject: string, { code, cause }: FailureSummary): void {
    if (this.known.get(subject)) return;
    const trouble = { subject, code, cause, since: new Date().toISOString() };
    this.known.set(subject, trouble);
    this.log.error({ subject, code, cause }, 'outage started');
    this.share(() => writeMarker(this.sql, PREFIX + subject, trouble));
  }

  end(subject: string): void {
    const trouble = this.known.get(subject);
    if (!trouble && this.known.has(subject)) return;
    this.known.set(subject, undefined);
    if (trouble) this.log.info({ subject, code: trouble.code, since: trouble.since }, 'outage ended');
    this.share(() => removeMarker(this.sql, PREFIX + subject));
  }

  /** Another replica leads this duty, so only that one can tell when the duty's troubles end. */
  cede(duty: Duty): void {
    for (const subject of this.known.keys()) if (isWatchedBy(duty, subject)) this.forget(subject);
    for (const listener of this.cedeListeners) listener(duty);
  }

  onCede(listener: (duty: Duty) => void): void {
    this.cedeListeners.push(listener);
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
    const shared = await readMarkers<Trouble>(this.sql, PREFIX).catch(() => []);
    return [...own, ...shared.filter(({ subject }) => !this.known.get(subject))];
  }

  private share(write: () => Promise<void>): void {
    // When Postgres is the trouble, there is nowhere to write it.
    this.writing = this.writing.then(write).catch(() => undefined);
  }
}
