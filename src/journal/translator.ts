import type { Logger } from 'pino';
import { Injectable } from '@nestjs/common';
import { summarise } from '../common/failure';
import type { Mappings } from '../config/mapping';
import type { Settings } from '../config/settings';
import { uploadIsOn } from '../config/settings/upload';
import type { Lead } from '../database/database';
import { isStoreOutage } from '../database/errors';
import { Source } from '../translation/sources/source';
import { InjectLog, InjectMappings, InjectSettings } from '../runtime/inject';
import { Worker, WorkerHost } from '../runtime/worker';
import type { Outcome } from '../translation/core/outcome';
import { BEHIND } from '../translation/facts/lanes';
import { prefetch } from '../translation/sources/prefetch';
import { unreadable } from '../translation/sources/source';
import { takeInTurn } from '../translation/turn';
import { addressHeld, nameAddresses } from './address-held';
import { Batch } from './batch';
import { Deadlines } from './deadlines';
import { type SourceContext, sourceOf } from './entries';
import type { Entry } from './journal';
import { lockTranslation, pendingSources, type Verdict } from './translate-queue';
import { unknownRequestEntry } from './unknown-requests';

const BATCH_PER_PARTNER = 200;
const BATCH_BYTES = 4 * 1024 * 1024;

/** Takes the pending messages of both sides through the translation, and queues what comes of them for delivery. */
@Injectable()
export class Translator extends Worker {
  private readonly deadlines: Deadlines;
  /** After a batch that Postgres refused, this many entries go one at a time, to find the one to hold. */
  private oneByOne = 0;

  constructor(
    host: WorkerHost,
    @InjectSettings() private readonly settings: Settings,
    @InjectMappings() private readonly mappings: Mappings,
    @InjectLog() private readonly log: Logger,
  ) {
    super(host, 'translate');
    this.deadlines = new Deadlines(settings, mappings);
  }

  protected override resume(lead: Lead): Promise<void> {
    return lead.transaction(async (sql) => {
      await lockTranslation(sql);
      await this.deadlines.restart(sql);
      await addressHeld(sql, this.mappings);
      await nameAddresses(sql, this.mappings);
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
    const { mappings } = this;
    const withoutEcs = !this.settings.BRIDGE_LEGACY_SPOOL_DIR;
    const { batch, count, bytes } = await lead.transaction(async (sql) => {
      await lockTranslation(sql);
      const batch = new Batch(sql, mappings, uploadIsOn(this.settings));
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
      for (const [at, { entry, source }] of items.entries()) {
        const outcome = outcomes[at] as Outcome;
        batch.record('translate', entry, outcome, 'translated', this.namesOf(entry, source, outcome, now));
        const unknown = outcome.state === 'refused' && (await unknownRequestEntry(sql, entry, source, outcome));
        if (unknown) await batch.hold(unknown);
      }
      await batch.save();
      return { batch, count: entries.length, bytes: entries.reduce((sum, { content }) => sum + content.length, 0) };
    });
    this.oneByOne = count > 0 ? Math.max(0, this.oneByOne - 1) : 0;
    batch.announce(this.log, this.signals);
    // Postgres measures the stored form, which is a little larger.
    return count >= BATCH_PER_PARTNER || bytes >= BATCH_BYTES / 2 || this.oneByOne > 0;
  }

  /** The deadline, and the names that only the translation could give. */
  private namesOf(entry: Entry, { address }: Source, outcome: Outcome, now: Date): Partial<Verdict> {
    const deadline = new Date(now.getTime() + this.settings.BRIDGE_WAIT_MS);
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
}
