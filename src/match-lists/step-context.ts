import type { Logger } from 'pino';
import type { Json } from '../common/json';
import type { Partner } from '../config/mapping';
import type { Sql } from '../database/database';
import { Batch } from '../journal/batch';
import { appendOwnEntries, type Entry } from '../journal/journal';
import { lockTranslation } from '../journal/translate-queue';
import { stringifyJson } from '../match-connect/json';
import type { Signals } from '../runtime/signals';
import type { Situation } from '../translation/lists/progress';
import type { Outcome } from '../translation/core/outcome';
import type { TranslationContext } from '../translation/core/translation';
import type { SearchClient } from '../wmda/client/search-client';
import { steadyNow } from './clock';
import { type DueSearch, isCurrent, saveProgress } from './queries';
import type { ReadAhead } from './read-ahead';

/** Runs a transaction on the lead's connection, when it is its turn. */
export type Transact = <T>(work: (sql: Sql) => Promise<T>) => Promise<T>;

/** The hub has changed what it wants during the step, which therefore leaves nothing behind. */
export class Superseded extends Error {}

export interface Writing {
  partner: Partner;
  /** For the journal: what WMDA said. */
  content: Json;
  translate(translationContext: TranslationContext): Outcome;
  store?(sql: Sql): Promise<void>;
}

/** One step for one patient: what it knows, and the ways in which it commits. */
export class StepContext {
  constructor(
    readonly log: Logger,
    private readonly signals: Signals,
    readonly client: SearchClient,
    readonly ahead: ReadAhead,
    readonly transact: Transact,
    private readonly due: DueSearch,
    readonly situation: Situation,
  ) {}

  /** Stores the progress. The patient is due again at once, unless `dueAt` says when, or `null` never. */
  save(dueAt: Date | null = new Date(steadyNow()), also?: (sql: Sql) => Promise<void>): Promise<void> {
    return this.transact(async (sql) => {
      await Promise.all([saveProgress(sql, this.due, dueAt ?? undefined, this.situation.progress), also?.(sql)]);
    });
  }

  /** Commits a journal entry, all that it translates to, and the progress, so a crash keeps all of them or none. */
  async write(writing: Writing): Promise<void> {
    const { mappings } = this.situation;
    const { partner } = writing;
    const content = Buffer.from(stringifyJson(writing.content));
    const given = {
      direction: 'inbound',
      type: 'matchList',
      partner: partner.hubCode,
      patient: this.situation.id,
      content,
    } as const;
    const batch = await this.transact(async (sql) => {
      // What concerns no facts is done before the lock is taken, which requests wait for.
      const [[entry]] = await Promise.all([appendOwnEntries(sql, [given], new Date()), writing.store?.(sql)]);
      const { id } = entry as Entry;
      await lockTranslation(sql);
      if (!(await isCurrent(sql, this.due))) throw new Superseded();
      const batch = new Batch(sql, mappings);
      const { facts, now } = batch;
      const translationContext = { mappings, facts, partner, now, entry: { id, receivedAt: now, expired: false } };
      const [outcome] = await batch.run([translationContext], (one) => writing.translate(one));
      batch.record('translate', entry as Entry, outcome as Outcome, 'listed');
      await Promise.all([batch.save(), saveProgress(sql, this.due, new Date(steadyNow()), this.situation.progress)]);
      return batch;
    });
    batch.announce(this.log, this.signals);
  }
}
