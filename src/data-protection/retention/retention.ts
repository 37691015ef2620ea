import { Injectable } from '@nestjs/common';
import type { Lead, Sql } from '../../database/database';
import { lookUp } from '../../journal/facts';
import { type Expired, expiredEntries, pruneIntake, removeBodies, tiesOf } from './queries';
import type { Pair } from '../../translation/facts/records';
import { isStanding } from '../../translation/directory/reservations';
import { Runtime } from '../../runtime/runtime';
import { Worker } from '../../runtime/worker';

const DAY_SECONDS = 86_400;
const BATCH = 200;
/** Far beyond the 72 hours in which WMDA can hand a message over again. */
const LEAST_INTAKE_DAYS = 30;
const LONGEST_REST_MS = 3_600_000;

/** Those of the entries that belong to an open request or to a standing reservation. */
async function liveAmong(sql: Sql, ids: readonly string[]): Promise<Set<string>> {
  const ties = (await tiesOf(sql, ids)).map((tie) => ({ ...tie, pair: `${tie.patient}\n${tie.donor}` }));
  const keys = new Map(ties.map(({ partner, pair }) => [`${partner} ${pair}`, ['pair', partner, pair]]));
  const pairs = keys.size > 0 ? await lookUp(sql, 'listing', [...keys.values()]) : [];
  const standing = pairs.filter(({ detail }) => isStanding((detail as Pair).reservation, new Date()));
  const reserved = new Set(standing.map(({ owner, id }) => `${String(owner)} ${String(id)}`));
  const live = ties.filter(({ open, partner, pair }) => open || reserved.has(`${partner} ${pair}`));
  return new Set(live.map(({ entryId }) => entryId));
}

/** Goes through the expired entries a batch at a time, then through the intake's keys, and rests. */
@Injectable()
export class Retention extends Worker {
  private after?: Expired;
  private restUntil = 0;
  private removed = { bodies: 0, attachments: 0, keys: 0 };

  constructor(runtime: Runtime) {
    super(runtime, 'retention');
  }

  override wake(): void {
    if (this.runtime.settings.BRIDGE_RETENTION_DAYS !== 'never' && Date.now() >= this.restUntil) super.wake();
  }

  protected async step(lead: Lead): Promise<boolean> {
    const days = this.runtime.settings.BRIDGE_RETENTION_DAYS;
    if (days === 'never') return false;
    if (await lead.transaction((sql) => this.removeNext(sql, days * DAY_SECONDS))) return true;
    const keys = await pruneIntake(lead, Math.max(days, LEAST_INTAKE_DAYS) * DAY_SECONDS, BATCH);
    this.removed.keys += keys;
    if (keys === BATCH) return true;

    if (Object.values(this.removed).some(Boolean))
      this.runtime.log.info({ days, ...this.removed }, 'retention removed');
    this.removed = { bodies: 0, attachments: 0, keys: 0 };
    this.after = undefined;
    this.restUntil = Date.now() + Math.min(LONGEST_REST_MS, (days * DAY_SECONDS * 1000) / 10);
    return false;
  }

  private async removeNext(sql: Sql, seconds: number): Promise<boolean> {
    const { settings, mappings } = this.runtime;
    const expired = await expiredEntries(sql, seconds, this.after, BATCH);
    if (expired.length === 0) return false;
    const ids = expired.map(({ id }) => id);
    const live = await liveAmong(sql, ids);
    const ages = {
      seconds,
      uploadSeconds: settings.BRIDGE_UPLOAD_MAX_AGE_HOURS * 3600,
      hubCode: mappings.local.hubCode,
    };
    const { bodies, attachments } = await removeBodies(
      sql,
      ids.filter((id) => !live.has(id)),
      ages,
    );
    this.removed.bodies += bodies;
    this.removed.attachments += attachments;
    this.after = expired.at(-1);
    return true;
  }
}
