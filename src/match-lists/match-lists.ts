import type { Logger } from 'pino';
import { Injectable } from '@nestjs/common';
import { summarise } from '../common/failure';
import type { Mappings } from '../config/mapping';
import type { Settings } from '../config/settings';
import type { Lead } from '../database/database';
import { reportDamagedRows, type RowKey } from '../journal/damaged-rows';
import { lookUp } from '../journal/facts';
import { InjectLog, InjectMappings, InjectSettings } from '../runtime/inject';
import { backOffMs, RetryTimer } from '../runtime/retry-timer';
import { Worker, WorkerHost } from '../runtime/worker';
import type { HubPatient, WantedSearch } from '../translation/facts/records';
import { plan, type Planned } from '../translation/lists/plan';
import { noProgress, type Situation } from '../translation/lists/progress';
import { asFault } from '../wmda/client/fault';
import { WmdaClients } from '../wmda/wmda-clients';
import { noteClock, resumeClock, steadyNow } from './clock';
import { finish, page } from './list-steps';
import { type DueSearch, nextSearches, pagesWaiting, saveProgress, searchesAmong } from './queries';
import { ReadAhead } from './read-ahead';
import { keepAlive, poll, setStatus, start } from './search-steps';
import { Superseded, type Transact, StepContext } from './step-context';

const STEPS: { [Name in Planned['name']]: (context: StepContext, step: Planned & { name: Name }) => Promise<void> } = {
  start: (context, { source }) => start(context, source),
  poll: (context, { source }) => poll(context, source),
  status: (context, { status }) => setStatus(context, status),
  page: (context, { asked, source }) => page(context, asked, source),
  finish: (context, { asked }) => finish(context, asked),
  keepAlive,
  wait: (context) => context.save(),
};

const PATIENTS_AT_ONCE = 4;
/** No other message for the hub has more pages of lists in front of it than this, for each patient under way. */
const PAGES_QUEUED = 2;
const QUEUE_CHECK_MS = { least: 20, most: 1000 };
const SWEEP_MS = 250;
const SUBJECT = 'match-lists search';

/**
 * Brings about what PAT_UPD and PAT_STAT have asked of Search & Match, a step at a time, the patients taking turns.
 * Its calls pass through no lane, and no transaction is open during one.
 */
@Injectable()
export class MatchLists extends Worker {
  private readonly busy = new Set<string>();
  /** The steps whose last try failed. The trouble lasts while there is one. */
  private readonly failing = new Map<string, Set<string>>();
  private readonly ahead = new ReadAhead();
  private turn: Promise<unknown> = Promise.resolve();
  /** Pauses all patients. Each patient's own pauses are stored with its progress. */
  private readonly timer: RetryTimer;
  private alarm?: NodeJS.Timeout;

  constructor(
    host: WorkerHost,
    @InjectSettings() private readonly settings: Settings,
    @InjectMappings() private readonly mappings: Mappings,
    @InjectLog() private readonly log: Logger,
    private readonly clients: WmdaClients,
  ) {
    super(host, 'match-lists');
    this.timer = new RetryTimer(settings);
  }

  /** A call that hangs is not waited for: its step commits nothing, and is taken again after the restart. */
  protected override async stop(): Promise<void> {
    this.stopping = true;
    await this.turn;
    await super.stop();
    clearTimeout(this.alarm);
  }

  protected override resume(lead: Lead): Promise<void> {
    return this.inTurn(() => resumeClock(lead));
  }

  protected async step(lead: Lead): Promise<boolean> {
    const capacity = PATIENTS_AT_ONCE - this.busy.size;
    if (capacity === 0 || !this.timer.isDue) return false;
    if (this.failing.size > 0) await this.forgetErased(lead);
    const except = [...this.busy];
    const next = await this.inTurn(() => nextSearches(lead, except, capacity));
    if (next.length === 0) this.noteIdle();
    for (const due of next) {
      const wait = due.dueAt.getTime() - steadyNow();
      if (wait > 0) {
        clearTimeout(this.alarm);
        if (wait < SWEEP_MS) this.alarm = setTimeout(() => this.wake(), wait).unref();
        break;
      }
      this.busy.add(due.patient);
      void this.attend(lead, due).finally(() => {
        this.busy.delete(due.patient);
        this.wake();
      });
    }
    return false;
  }

  /** The patients under way share the lead's connection, which takes one transaction at a time. */
  private inTurn<T>(work: () => Promise<T>): Promise<T> {
    const result = this.turn.then(work);
    this.turn = result.catch(() => undefined);
    return result;
  }

  private async attend(lead: Lead, due: DueSearch): Promise<void> {
    const transact: Transact = (work) =>
      this.inTurn(() => (this.stopping ? Promise.reject(new Superseded()) : lead.transaction(work)));
    try {
      await this.inTurn(() => noteClock(lead));
      const situation = await this.situationOf(lead, due);
      if (situation)
        await this.advance(
          lead,
          new StepContext(this.log, this.signals, this.clients.searches, this.ahead, transact, due, situation),
        );
      else await transact((sql) => saveProgress(sql, due));
    } catch (error) {
      if (error instanceof Superseded || lead.lost) return;
      // A fault of our own rests this patient, and no other.
      this.noteFailing(due.patient, 'step', error);
      const dueAt = new Date(steadyNow() + this.settings.BRIDGE_RETRY_MAX_MS);
      await transact((sql) => saveProgress(sql, due, dueAt)).catch(() => this.timer.pause(SWEEP_MS));
    }
  }

  private async situationOf(lead: Lead, { patient: id, progress }: DueSearch): Promise<Situation | undefined> {
    const { mappings, settings } = this;
    const keys = ['hubPatient', 'search'].map((kind) => [kind, mappings.local.hubCode, id]);
    const found = await this.inTurn(() => lookUp(lead, 'directoryRow', keys));
    const damaged = found.filter((row) => row.damaged) as RowKey[];
    if (damaged.length > 0) await this.inTurn(() => reportDamagedRows(lead, damaged));
    const detail = (kind: string): unknown => found.find((row) => row.kind === kind)?.detail;
    const [patient, wanted] = [
      detail('hubPatient') as HubPatient | undefined,
      detail('search') as WantedSearch | undefined,
    ];
    return (
      patient &&
      wanted && { id, patient, wanted, mappings, progress: progress ?? noProgress(), pollMs: settings.BRIDGE_POLL_MS }
    );
  }

  private async advance(lead: Lead, context: StepContext): Promise<void> {
    const { id, progress } = context.situation;
    const now = steadyNow();
    const steps = plan(context.situation, now);
    this.noteWell(id, (key) => !(key in progress.pauses) || !steps.some((step) => step.key === key));
    for (const step of steps.filter(({ at }) => at <= now)) {
      const partner = step.name === 'page' ? step.asked.partner.hubCode : undefined;
      if (!partner || !(await this.inTurn(() => pagesWaiting(lead, partner, PAGES_QUEUED))))
        return this.take(context, step);
      const stalled = now - (progress.lists[partner]?.newsAt ?? now);
      step.at = now + Math.min(Math.max(stalled / 2, QUEUE_CHECK_MS.least), QUEUE_CHECK_MS.most);
    }
    return context.save(steps.length > 0 ? new Date(Math.min(...steps.map(({ at }) => at))) : null);
  }

  private async take(context: StepContext, step: Planned): Promise<void> {
    const { id, progress } = context.situation;
    const failures = (progress.pauses[step.key]?.failures ?? 0) + 1;
    delete progress.pauses[step.key];
    try {
      await (STEPS[step.name] as (context: StepContext, step: Planned) => Promise<void>)(context, step);
    } catch (error) {
      const fault = asFault(error);
      if (this.stopping) return;
      const { settings } = this;
      progress.pauses[step.key] = { failures, until: steadyNow() + backOffMs(settings, failures, fault) };
      if (fault.outage) this.timer.pause(backOffMs(settings, 1, fault));
      this.noteFailing(id, step.key, fault);
      await context.save();
    }
  }

  /** An erased patient has no next step, which would end its trouble. */
  private async forgetErased(lead: Lead): Promise<void> {
    const patients = [...this.failing.keys()];
    const known = await this.inTurn(() => searchesAmong(lead, patients));
    for (const patient of patients) if (!known.has(patient)) this.noteWell(patient, () => true);
  }

  private noteFailing(patient: string, key: string, error: unknown): void {
    this.failing.set(patient, (this.failing.get(patient) ?? new Set<string>()).add(key));
    this.troubles.begin(SUBJECT, summarise(error));
  }

  private noteWell(patient: string, isWell: (key: string) => boolean): void {
    const left = [...(this.failing.get(patient) ?? [])].filter((key) => !isWell(key));
    if (left.length > 0) this.failing.set(patient, new Set(left));
    else this.failing.delete(patient);
    if (this.failing.size === 0) this.troubles.end(SUBJECT);
  }
}
