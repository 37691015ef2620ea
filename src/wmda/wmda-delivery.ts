import type { Logger } from 'pino';
import { Injectable } from '@nestjs/common';
import { errorCode } from '../common/error-code';
import { type FailureSummary, summarise } from '../common/failure';
import type { Mappings } from '../config/mapping';
import type { Settings } from '../config/settings';
import type { Lead, Sql } from '../database/database';
import { isStoreOutage } from '../database/errors';
import { DeliveryResults } from '../journal/delivery-results';
import { LastCheck } from '../journal/last-check';
import { logEntry } from '../journal/log-entry';
import { InjectLog, InjectMappings, InjectSettings } from '../runtime/inject';
import { Worker, WorkerHost } from '../runtime/worker';
import type { CallContext, Outgoing } from './delivery/calls';
import { keepDownloads } from './delivery/files';
import { LanePicker } from './delivery/lane-picker';
import { type Attempt, Pipeline } from './delivery/pipeline';
import { claimEntries, endDelays, entriesInFlight, holdEntry, noteAccepted, postponeEntries } from './delivery/queries';
import { WmdaClients } from './wmda-clients';

const INTERRUPTED = {
  code: 'WMDA_INTERRUPTED',
  cause: 'The gateway stopped before it had stored an answer from WMDA.',
  delayMs: 0,
  inDoubt: true,
} as const;

const isPassing = (error: unknown): boolean => isStoreOutage(errorCode(error));

/** Delivers the journal's `wmda` queue. Each step is one commit: the attempts that have ended, and the next claims. */
@Injectable()
export class WmdaDelivery extends Worker {
  private readonly picker = new LanePicker();
  private readonly pipeline: Pipeline;
  /** The attempts whose delay has passed on the monotonic clock. */
  private readonly rested: Pick<Outgoing, 'id' | 'attempts'>[] = [];
  private leading?: Lead;
  private working: Promise<void> = Promise.resolve();

  constructor(
    host: WorkerHost,
    @InjectSettings() settings: Settings,
    @InjectMappings() mappings: Mappings,
    @InjectLog() private readonly log: Logger,
    clients: WmdaClients,
    private readonly deliveryResults: DeliveryResults,
    private readonly lastCheck: LastCheck,
  ) {
    super(host, 'wmda-delivery');
    this.pipeline = new Pipeline(settings, clients, mappings.partners.length, () => this.wake());
  }

  protected override async stop(): Promise<void> {
    this.stopping = true;
    await Promise.allSettled([this.pipeline.drain(), this.working]);
    // What cannot be recorded now stays in flight, and the next lead puts it in doubt.
    if (this.leading) await this.advance(this.leading).catch(() => undefined);
    await super.stop();
  }

  protected override async resume(lead: Lead): Promise<void> {
    if (!this.stopping) await (this.working = this.takeOver(lead));
  }

  protected async step(lead: Lead): Promise<boolean> {
    if (!this.stopping) await (this.working = this.advance(lead));
    if (this.picker.foundNone) this.noteIdle();
    // Each call that ends wakes the worker.
    return false;
  }

  /**
   * An attempt without a recorded end may have reached WMDA. If it is one of our own, from before a break in the
   * connection to Postgres, we still know how it ended, unless another replica has taken it over meanwhile.
   */
  private async takeOver(lead: Lead): Promise<void> {
    const open = new Map((await entriesInFlight(lead)).map((entry) => [entry.id, entry]));
    for (const entry of this.pipeline.entries) {
      if (open.get(entry.id)?.attempts === entry.attempts) open.delete(entry.id);
      else this.pipeline.forget(entry);
    }
    await postponeEntries(
      lead,
      [...open.keys()].map((id) => ({ id, failure: INTERRUPTED })),
    );
    for (const entry of open.values()) this.logDoubt(entry, INTERRUPTED);
    this.leading = lead;
  }

  private async advance(lead: Lead): Promise<void> {
    const attempts = this.pipeline.endedAttempts;
    try {
      await this.commit(lead, attempts, true);
    } catch (error) {
      if (isPassing(error) || attempts.length === 0) throw error;
      // One result that cannot be stored must not keep the others out.
      for (const attempt of this.pipeline.endedAttempts) {
        await this.commit(lead, [attempt], false).catch((cause: unknown) => this.hold(lead, attempt, cause));
      }
    }
  }

  private async commit(lead: Lead, attempts: readonly Attempt[], claiming: boolean): Promise<void> {
    const results = attempts.flatMap(({ entry, result }) => (result ? [{ entry, result }] : []));
    const postponed = attempts.filter(({ result }) => !result);
    const { announce, claimed, checked } = await lead.transaction(async (sql) => {
      await keepDownloads(sql, results);
      const announce = results.length > 0 ? await this.deliveryResults.record(sql, results) : undefined;
      await postponeEntries(
        sql,
        postponed.map(({ entry, failure }) => ({ id: entry.id, failure })),
      );
      await endDelays(sql, this.rested.splice(0));
      const checked = await this.lastCheck.run(sql, claiming ? await this.claim(sql, attempts) : []);
      return { announce, claimed: checked.going, checked: checked.announce };
    });
    for (const { entry } of attempts) this.pipeline.forget(entry);
    this.pipeline.add(claimed, lead);
    for (const attempt of postponed) this.notePostponed(attempt);
    announce?.();
    checked?.();
    // An entry that the last check has ended makes way for the next of its lane.
    if (checked) this.wake();
  }

  private notePostponed({ entry, failure }: Attempt): void {
    if (!failure) return;
    const { id, attempts } = entry;
    setTimeout(() => this.rested.push({ id, attempts }), failure.delayMs).unref();
    if (failure.inDoubt && !entry.inDoubt) this.logDoubt(entry, failure);
  }

  private async claim(sql: Sql, recorded: readonly Attempt[]): Promise<Outgoing[]> {
    const { capacity, busy } = this.pipeline.capacityAfter(recorded);
    return capacity.total > 0 ? claimEntries<CallContext>(sql, await this.picker.pick(sql, capacity, busy)) : [];
  }

  /** Left pending, the entry would be sent again and again. */
  private async hold(lead: Lead, { entry, result }: Attempt, error: unknown): Promise<void> {
    if (isPassing(error) || !result) throw error;
    const code = 'WMDA_RESULT_NOT_STORED';
    const cause = `The message was ${result.status}, but that result cannot be stored: ${summarise(error).cause}`;
    await lead.transaction(async (sql) => {
      await holdEntry(sql, entry.id, code, cause);
      if (result.status === 'delivered') await noteAccepted(sql, entry.id, result.referenceMessageId);
    });
    this.pipeline.forget(entry);
    logEntry(this.log, { ...entry, state: 'held', code, cause }, 'held');
  }

  private logDoubt(
    entry: Pick<Outgoing, 'id' | 'sourceId' | 'type' | 'partner'>,
    { code, cause }: FailureSummary,
  ): void {
    const { id, sourceId, type, partner } = entry;
    this.log.warn({ messageId: sourceId ?? id, id, type, partner, code, cause }, 'in doubt');
  }
}
