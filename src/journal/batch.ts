import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Logger } from 'pino';
import { Failure } from '../common/failure';
import type { Mappings } from '../config/mapping';
import type { Sql } from '../database/database';
import { isMessageType } from '../emdis';
import type { Source } from '../translation/sources/source';
import type { Signals, WorkerName } from '../runtime/signals';
import { type Outcome, render } from '../translation/core/outcome';
import { affectsSearch } from '../translation/directory/wanted-searches';
import { type DonorUpdate, Facts, type HeldUpdate, keysOfDirectoryRows, type Lookup } from '../translation/facts/facts';
import { BEHIND } from '../translation/facts/lanes';
import { donorUpdateOf, heldUpdatesOf } from '../translation/sources/source';
import type { DirectoryRow } from '../translation/facts/records';
import { damagedRowEntries } from './damaged-rows';
import { changeEntry } from './donor-changes';
import { type SourceContext, sourceOf } from './entries';
import { lookUp, markSearchesDue, saveFacts } from './facts';
import { appendEntries, type Entry, type EntryRow, laneTo, type NewEntry, toEntryOrDamaged } from './journal';
import { logEntry, type Logged } from './log-entry';
import { allows, type Transition } from './states';
import { countTraffic, type Passed, wayOf } from './traffic';
import { recordVerdicts, type Verdict, wakeEntries } from './translate-queue';

/** Between these, calls that have ended make way for the next, and probes are answered. */
const ITEMS_PER_TURN = 8;

interface Answer {
  lookup: Lookup;
  keys: (readonly string[])[];
  found: unknown[];
}

/** One transaction's work on the facts: load what is needed, run the pure translation, store all that came of it. */
export class Batch {
  readonly facts = new Facts();
  readonly now = new Date();
  /** The workers that have something new to do. */
  readonly workersToWake = new Set<WorkerName>();
  private readonly verdicts: Verdict[] = [];
  private readonly withdrawals: Verdict<'withdraw'>[] = [];
  private readonly deliveries: NewEntry[] = [];
  private readonly wakes: string[] = [];
  private readonly traffic: Passed[] = [];
  private readonly lines: [Logged, string][] = [];

  constructor(
    private readonly sql: Sql,
    private readonly mappings: Mappings,
    private readonly uploads = false,
  ) {}

  /** Loads what `lookFor` asks for, which is what is likely to be there. Most batches then need one pass. */
  async prefetch<Item>(items: readonly Item[], lookFor: (item: Item) => void, rounds = 1): Promise<void> {
    for (let round = 0; round < rounds; round++) {
      items.forEach(lookFor);
      await this.load(await this.ask());
    }
  }

  /**
   * Runs `work` on each item in order. What it looks for that is not loaded counts as absent, and is then asked for all
   * at once. If Postgres has any of it, the pass is undone from the first such item on, and repeated.
   */
  async run<Item, Result>(items: readonly Item[], work: (item: Item) => Result): Promise<Result[]> {
    const results: Result[] = [];
    while (results.length < items.length) {
      let [sure, mark] = [results.length, this.facts.mark()];
      for (const item of items.slice(sure)) {
        results.push(work(item));
        if (this.facts.needs.length === 0) [sure, mark] = [results.length, this.facts.mark()];
        if (results.length % ITEMS_PER_TURN === 0) await nextTurn();
      }
      const answers = await this.ask();
      if (answers.some(({ lookup, found }) => this.facts.isNews(lookup, found))) {
        results.length = sure;
        this.facts.rollBack(mark);
      }
      await this.load(answers);
    }
    return results;
  }

  /** Adds an outcome's deliveries, as made from that entry. */
  deliver(sourceId: string, outcome: Outcome): void {
    for (const delivery of outcome.deliveries) {
      const { queue, type, partner, patient, donor, refCode, afterDelivery } = delivery;
      const content = render(delivery, outcome, this.mappings);
      const [lane, call] = queue === 'wmda' ? [delivery.lane, delivery.call] : [];
      const direction = queue === 'hub' ? 'inbound' : 'outbound';
      this.deliveries.push({
        queue,
        direction,
        sourceId,
        type,
        partner,
        lane,
        patient,
        donor,
        refCode,
        content,
        context: { call, sequel: afterDelivery },
        ...(queue === 'legacy' && {
          type: isMessageType(type) ? type : 'unknown',
          lane: laneTo('ecs', partner),
          context: { encoding: delivery.encoding, sequel: afterDelivery },
        }),
      });
      this.workersToWake.add(`${queue}-delivery`);
    }
  }

  record(transition: Transition, entry: Entry, outcome: Outcome, event: string, more: Partial<Verdict> = {}): void {
    this.deliver(entry.sourceId ?? entry.id, outcome);
    for (const change of (this.uploads && outcome.donorChanges) || []) {
      this.deliveries.push(changeEntry(change, entry));
      this.workersToWake.add('upload');
    }
    const { state, code, cause, account, wait } = outcome;
    const verdict = { id: entry.id, state, code, cause, waitKey: wait?.key, account, ...more };
    if (!allows(transition, entry.state, verdict.state))
      throw new Failure('INTERNAL', `No ${transition} makes an entry ${verdict.state} that is ${entry.state}.`);
    this.verdicts.push(verdict);
    const way = wayOf(transition, entry, verdict.state);
    if (way) this.traffic.push([more.partner ?? entry.partner, way]);
    const names = {
      refCode: more.refCode ?? entry.refCode,
      referenceMessageId: more.referenceMessageId ?? entry.referenceMessageId,
    };
    const isStillBehind = code === BEHIND && entry.code === BEHIND;
    if (!isStillBehind)
      this.lines.push([
        Object.assign({}, entry, names, { state: verdict.state, code, cause }),
        state === 'done' ? event : state,
      ]);
    for (const withdrawn of outcome.withdrawn) {
      const withdrawal = {
        id: withdrawn.id,
        state: 'done',
        code: 'WITHDRAWN',
        cause: `Entry ${entry.id} withdrew it`,
      } as const;
      this.withdrawals.push(withdrawal);
      this.lines.push([{ ...withdrawn, queue: withdrawn.queue as Entry['queue'], ...withdrawal }, 'withdrawn']);
    }
    for (const key of outcome.wakes) this.wakes.push(key);
  }

  /** Adds an entry that is there only for an operator to see. */
  async hold(entry: NewEntry): Promise<void> {
    const [id = ''] = await appendEntries(this.sql, [entry]);
    this.lines.push([{ ...entry, id }, 'held']);
  }

  wake(...keys: string[]): void {
    this.wakes.push(...keys);
  }

  /** Gives the number of entries that it woke. */
  async save(): Promise<number> {
    const { sql, facts } = this;
    for (const key of keysOfDirectoryRows(facts.directoryRows.changes())) this.wakes.push(key);
    const searches = facts.directoryRows
      .changes()
      .flatMap((directoryRow) => (affectsSearch(directoryRow) ? directoryRow.id : []));
    if (searches.length > 0) this.workersToWake.add('match-lists');
    const written = await Promise.all([
      saveFacts(sql, facts),
      recordVerdicts(sql, this.verdicts),
      recordVerdicts(sql, this.withdrawals),
      appendEntries(sql, this.deliveries),
      wakeEntries(sql, this.wakes),
      markSearchesDue(sql, searches),
      countTraffic(sql, this.traffic),
    ]);
    if (written[4] > 0) this.workersToWake.add('translate');
    return written[4];
  }

  /** Logs what was stored, and wakes the workers that it concerns. Call it after the commit. */
  announce(log: Logger, signals: Signals): void {
    for (const [entry, event] of this.lines) logEntry(log, entry, event);
    signals.raise(...this.workersToWake);
  }

  private ask(): Promise<Answer[]> {
    const wanted = new Map<Lookup, Map<string, readonly string[]>>();
    for (const { lookup, key } of this.facts.needs.splice(0)) {
      const keys = wanted.get(lookup as Lookup) ?? new Map<string, readonly string[]>();
      wanted.set(lookup as Lookup, keys.set(key.join('\0'), key));
    }
    const answers = [...wanted].map(async ([lookup, unique]) => {
      const keys = [...unique.values()];
      return { lookup, keys, found: await lookUpFacts(this.sql, lookup, keys, this.mappings) };
    });
    return Promise.all(answers);
  }

  private async load(answers: readonly Answer[]): Promise<void> {
    for (const { lookup, keys, found } of answers) {
      this.facts.load(lookup, keys, found);
      const damaged = (found as DirectoryRow[]).filter((row) => row.damaged);
      if (damaged.length > 0) for (const entry of await damagedRowEntries(this.sql, damaged)) await this.hold(entry);
    }
  }
}

/** Two lookups find untranslated entries, whose bytes must be read again. */
export async function lookUpFacts(
  sql: Sql,
  lookup: Lookup,
  keys: (readonly string[])[],
  mappings: Mappings,
): Promise<unknown[]> {
  const found = await lookUp(sql, lookup, keys);
  if (lookup !== 'donorUpdates' && lookup !== 'heldUpdates') return found;
  const sources = new Map<string, Source>();
  return found.flatMap<DonorUpdate | HeldUpdate>((row) => {
    const { id, createdAt: receivedAt, code: lastCode, patient } = row as unknown as Entry;
    const source = sources.get(id) ?? sourceOf(toEntryOrDamaged<SourceContext>({ ...row } as EntryRow), mappings);
    sources.set(id, source);
    const entry = { id, receivedAt, lastCode };
    if (lookup === 'donorUpdates') return donorUpdateOf(source, entry) ?? [];
    return heldUpdatesOf(source, entry).filter((update) => update.patient === patient);
  });
}
