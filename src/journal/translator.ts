import type { Logger } from 'pino';
import { Injectable } from '@nestjs/common';
import { summarise } from '../common/failure';
import type { Mappings } from '../config/mapping';
import type { Settings } from '../config/settings';
import { uploadIsOn } from '../config/settings/upload';
import type { Lead } from '../database/database';
import { isStoreOutage } from '../database/errors';
import { InjectLog, InjectMappings, InjectSettings } from '../runtime/inject';
import { Worker, WorkerHost } from '../runtime/worker';
import { type Source, unreadable } from '../translation/sources/source';
import { addressHeld, nameAddresses } from './address-held';
import { Batch } from './batch';
import { Deadlines } from './deadlines';
import { type SourceContext, sourceOf } from './entries';
import { readOlderPairs } from './reservations';
import { translateEntries } from './translate-entries';
import { lockTranslation, pendingSources, wakeFarBehind } from './translate-queue';

/** Deliveries are recorded between two batches. With larger ones, the calls to WMDA run out of claimed entries meanwhile. */
const BATCH_PER_PARTNER = 32;
const BATCH_BYTES = 4 * 1024 * 1024;
const LOOK_BEHIND_MS = 1000;

/** Takes the pending messages of both sides through the translation, and queues what comes of them for delivery. */
@Injectable()
export class Translator extends Worker {
  private readonly deadlines: Deadlines;
  /** After a batch that Postgres refused, this many entries go one at a time, to find the one to hold. */
  private oneByOne = 0;
  private hasOlderPairs = true;
  private nextLookBehind = 0;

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
    await this.deadlines.followClock(lead);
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
    const { settings, mappings } = this;
    const { batch, count, bytes, hasWoken } = await lead.transaction(async (sql) => {
      const [, nothingWaits] = await Promise.all([lockTranslation(sql), !instead && this.deadlines.wakeOverdue(sql)]);
      const batch = new Batch(sql, mappings, uploadIsOn(this.settings));
      const pending = await pendingSources<SourceContext>(sql, this.oneByOne > 0 ? 1 : BATCH_PER_PARTNER, BATCH_BYTES);
      if (nothingWaits && pending.length === 0) this.noteIdle();
      const entries = this.oneByOne > 0 ? pending.slice(0, 1) : pending;
      const turns = entries.map((entry) => ({
        entry,
        source: instead ?? sourceOf(entry, mappings),
        expired: this.deadlines.hasPassed(entry),
      }));
      await translateEntries(batch, turns, { sql, settings, mappings }, this.deadlines.ofNewWait);
      this.hasOlderPairs &&= await readOlderPairs(sql);
      // A lane's front moves with entries that have waited, and when an operator or a delivery ends one.
      const isDue = entries.some(({ code }) => code) || performance.now() >= this.nextLookBehind;
      if (isDue) this.nextLookBehind = performance.now() + LOOK_BEHIND_MS;
      const hasWoken = isDue && (await wakeFarBehind(sql));
      return {
        batch,
        hasWoken,
        count: entries.length,
        bytes: entries.reduce((sum, { content }) => sum + content.length, 0),
      };
    });
    this.oneByOne = count > 0 ? Math.max(0, this.oneByOne - 1) : 0;
    batch.announce(this.log, this.signals);
    // Postgres measures the stored form, which is a little larger.
    return (
      count >= BATCH_PER_PARTNER || bytes >= BATCH_BYTES / 2 || this.oneByOne > 0 || this.hasOlderPairs || hasWoken
    );
  }
}
