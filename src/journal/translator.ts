import { Injectable } from '@nestjs/common';
import { summarise } from '../common/failure';
import { partnerByCode } from '../config/partners';
import { uploadIsOn } from '../config/settings/upload';
import { deleteAttachmentsOf, erasedAmong } from '../data-protection/erasure/queries';
import type { Lead, Sql } from '../database/database';
import { isStoreOutage } from '../database/outage';
import { rewriteEntry } from '../repairs/queries';
import { Runtime } from '../runtime/runtime';
import { Worker } from '../runtime/worker';
import type { DeliveryResult, Sequel } from '../translation/core/delivery';
import { type Outcome, stoppedBy } from '../translation/core/outcome';
import type { Scene } from '../translation/core/translation';
import { settle } from '../translation/deliveries/after-delivery';
import { lastCheck, type Leaving, needsLastCheck } from '../translation/deliveries/last-check';
import { toldId } from '../translation/directory/told';
import { BEHIND } from '../translation/facts/lanes';
import { Hold } from '../translation/fields/stops';
import { prefetch } from '../translation/sources/prefetch';
import { type Source, unreadable } from '../translation/sources/source';
import { guarded, takeInTurn } from '../translation/turn';
import { Batch } from './batch';
import { Deadlines } from './deadlines';
import { type SourceContext, sourceOf } from './entries';
import type { Entry } from './journal';
import { nameAddresses, placeHeld } from './place-held';
import { lockTranslation, pendingSources, type Verdict } from './translate-queue';

const BATCH_PER_PARTNER = 200;
const BATCH_BYTES = 4 * 1024 * 1024;

const sequelOf = ({ context }: Entry): Sequel => (context as { sequel?: Sequel }).sequel ?? {};

function leavingOf(entry: Entry): Leaving {
  const { id, sourceId = id, queue, type, patient, content } = entry;
  return { queue: queue as Leaving['queue'], type, sourceId, patient, content, sequel: sequelOf(entry) };
}

export const isDueForLastCheck = (entry: Entry): boolean => needsLastCheck(leavingOf(entry));

@Injectable()
export class Translator extends Worker {
  private readonly deadlines: Deadlines;
  /** After a batch that Postgres refused, this many entries go one at a time, to find the one to hold. */
  private oneByOne = 0;

  constructor(runtime: Runtime) {
    super(runtime, 'translate');
    this.deadlines = new Deadlines(runtime);
  }

  /** Ends deliveries and stores what follows from them, in the caller's transaction. Call the result after the commit. */
  async settle(sql: Sql, all: readonly { entry: Entry; result: DeliveryResult }[]): Promise<() => void> {
    const [, erased] = await Promise.all([
      lockTranslation(sql),
      erasedAmong(
        sql,
        all.map(({ entry }) => entry.id),
      ),
    ]);
    // What would follow from a delivery whose patient was erased meanwhile would bring the patient back.
    const ended = all.filter(({ entry }) => !erased.has(entry.id));
    for (const { entry } of all) if (erased.has(entry.id)) await deleteAttachmentsOf(sql, [entry.sourceId ?? entry.id]);
    const batch = new Batch(sql, this.runtime.mappings);
    const { facts } = batch;
    const outcomes = await batch.run(
      ended,
      ({ entry, result }): Outcome => {
        const scene = this.sceneOf(batch, entry);
        if (!scene)
          return stoppedBy(new Hold('PARTNER_UNKNOWN', `It was ${result.fate}, but its partner has no mapping file`));
        const { id, sourceId = id, patient, refCode, inDoubt } = entry;
        return guarded(facts, () =>
          settle({ sourceId, patient, refCode, inDoubt, sequel: sequelOf(entry), result }, scene),
        );
      },
      ({ entry, result }) => {
        const { correlationId, tells = [] } = sequelOf(entry);
        facts.correlation(correlationId);
        for (const { subject } of tells) facts.listing('told', entry.partner, toldId(subject));
        if (result.fate === 'delivered' && result.referenceMessageId)
          facts.reference(entry.partner, result.referenceMessageId);
      },
    );
    ended.forEach(({ entry, result }, at) => {
      const referenceMessageId = result.fate === 'delivered' ? result.referenceMessageId : undefined;
      batch.record(entry, outcomes[at] as Outcome, 'delivered', { referenceMessageId, account: undefined });
    });
    await batch.save();
    return () => this.announce(batch);
  }

  /**
   * The last check of entries that are about to leave, in the caller's transaction. It gives those that go, with their
   * newest content, and ends the others. Call `announce` after the commit.
   */
  async checkLeaving<Checked extends Entry>(
    sql: Sql,
    entries: readonly Checked[],
  ): Promise<{ going: Checked[]; announce?: () => void }> {
    const due = entries.filter(isDueForLastCheck);
    if (due.length === 0) return { going: [...entries] };
    await lockTranslation(sql);
    const batch = new Batch(sql, this.runtime.mappings);
    const verdicts = await batch.run(due, (entry) => {
      const scene = this.sceneOf(batch, entry);
      return scene && lastCheck(leavingOf(entry), scene);
    });
    const overtaken: { entry: Checked; result: DeliveryResult }[] = [];
    for (const [at, entry] of due.entries()) {
      const verdict = verdicts[at];
      if (verdict && 'overtaken' in verdict) overtaken.push({ entry, result: verdict.overtaken });
      else if (verdict && verdict.content !== entry.content) {
        Object.assign(entry, { content: verdict.content, context: { ...entry.context, sequel: verdict.sequel } });
        await rewriteEntry(sql, entry);
      }
    }
    const going = entries.filter((entry) => !overtaken.some((one) => one.entry === entry));
    return { going, announce: overtaken.length > 0 ? await this.settle(sql, overtaken) : undefined };
  }

  private sceneOf({ facts, now }: Batch, { id, partner: hubCode, createdAt }: Entry): Scene | undefined {
    const { mappings, settings } = this.runtime;
    const [partner, withoutEcs] = [partnerByCode(mappings, hubCode), !settings.BRIDGE_LEGACY_SPOOL_DIR];
    return (
      partner && { mappings, facts, partner, now, withoutEcs, entry: { id, receivedAt: createdAt, expired: false } }
    );
  }

  protected override resume(lead: Lead): Promise<void> {
    return lead.transaction(async (sql) => {
      await lockTranslation(sql);
      await this.deadlines.restart(sql);
      await placeHeld(sql, this.runtime.mappings);
      await nameAddresses(sql, this.runtime.mappings);
    });
  }

  protected async step(lead: Lead): Promise<boolean> {
    try {
      return await this.translate(lead);
    } catch (error) {
      const { code, cause } = summarise(error);
      if (isStoreOutage(code)) throw error;
      if (this.oneByOne > 0)
        return this.translate(lead, unreadable('NOT_STORED', `Its translation could not be stored: ${cause}`));
      this.oneByOne = BATCH_PER_PARTNER;
      return true;
    }
  }

  /** Translates a batch. With `instead`, that stands in for the oldest entry. */
  private async translate(lead: Lead, instead?: Source): Promise<boolean> {
    const { mappings } = this.runtime;
    const withoutEcs = !this.runtime.settings.BRIDGE_LEGACY_SPOOL_DIR;
    const { batch, count, bytes } = await lead.transaction(async (sql) => {
      await lockTranslation(sql);
      const batch = new Batch(sql, mappings, uploadIsOn(this.runtime.settings));
      const { facts, now } = batch;
      if (!instead) await this.deadlines.wakeOverdue(sql, now);
      const pending = await pendingSources<SourceContext>(sql, this.oneByOne > 0 ? 1 : BATCH_PER_PARTNER, BATCH_BYTES);
      const entries = this.oneByOne > 0 ? pending.slice(0, 1) : pending;
      const items = entries.map((entry) => ({ entry, source: instead ?? sourceOf(entry, mappings) }));
      const outcomes = await batch.run(
        items,
        ({ entry: stored, source }) => {
          const { id, createdAt: receivedAt, code: lastCode, direction } = stored;
          const entry = {
            id,
            lane: source.address.lane,
            receivedAt,
            lastCode,
            expired: this.deadlines.hasPassed(stored),
          };
          return takeInTurn(source, direction, { mappings, facts, now, entry, withoutEcs });
        },
        ({ source }) => prefetch(source, { mappings, facts }),
      );
      items.forEach(({ entry, source }, at) => {
        const outcome = outcomes[at] as Outcome;
        batch.record(entry, outcome, 'translated', this.namesOf(entry, source, outcome, now));
      });
      await batch.save();
      return { batch, count: entries.length, bytes: entries.reduce((sum, { content }) => sum + content.length, 0) };
    });
    this.oneByOne = count > 0 ? Math.max(0, this.oneByOne - 1) : 0;
    this.announce(batch);
    // Postgres measures the stored form, which is a little larger.
    return count >= BATCH_PER_PARTNER || bytes >= BATCH_BYTES / 2 || this.oneByOne > 0;
  }

  /** The deadline, and the names that only the translation could give. */
  private namesOf(entry: Entry, { address }: Source, outcome: Outcome, now: Date): Partial<Verdict> {
    const deadline = new Date(now.getTime() + this.runtime.settings.BRIDGE_WAIT_MS);
    const endless = outcome.state === 'waiting' && !outcome.wait?.deadline && outcome.code !== BEHIND;
    return {
      // A held entry keeps its deadline, so that it does not wait all over again when it is woken.
      waitUntil: endless ? undefined : (entry.waitUntil ?? (outcome.wait?.deadline ? deadline : undefined)),
      partner: address.partner?.hubCode,
      lane: address.lane,
      patient: outcome.patient,
      refCode: outcome.state === 'done' ? outcome.refCode : undefined,
    };
  }

  private announce(batch: Batch): void {
    batch.log(this.runtime.log);
    this.runtime.signals.raise(...batch.duties);
  }
}
