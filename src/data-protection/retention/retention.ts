import type { Logger } from 'pino';
import { Injectable } from '@nestjs/common';
import type { Mappings } from '../../config/mapping';
import type { Settings } from '../../config/settings';
import type { Lead, Sql } from '../../database/database';
import { lookUp } from '../../journal/facts';
import { InjectLog, InjectMappings, InjectSettings } from '../../runtime/inject';
import { RetryTimer } from '../../runtime/retry-timer';
import { Worker, WorkerHost } from '../../runtime/worker';
import { isStanding } from '../../translation/directory/reservations';
import type { Pair } from '../../translation/facts/records';
import { type Expired, expiredEntries, pruneAudit, pruneIntake, removeBodies, tiesOf } from './queries';

const DAY_SECONDS = 86_400;
const BATCH = 200;
/** Far beyond the 72 hours in which WMDA can hand a message over again. */
const LEAST_INTAKE_DAYS = 30;
const LONGEST_REST_MS = 3_600_000;

/** Those of the entries that belong to an open request or to a standing reservation. */
async function liveAmong(sql: Sql, ids: readonly string[]): Promise<Set<string>> {
  const ties = (await tiesOf(sql, ids)).map((tie) => ({ ...tie, pair: `${tie.patient}\n${tie.donor}` }));
  const keys = new Map(ties.map(({ partner, pair }) => [`${partner} ${pair}`, ['pair', partner, pair]]));
  const pairs = keys.size > 0 ? await lookUp(sql, 'directoryRow', [...keys.values()]) : [];
  const standing = pairs.filter(
    ({ detail, damaged }) => damaged || isStanding((detail as Pair).reservation, new Date()),
  );
  const reserved = new Set(standing.map(({ owner, id }) => `${String(owner)} ${String(id)}`));
  const live = ties.filter(({ open, partner, pair }) => open || reserved.has(`${partner} ${pair}`));
  return new Set(live.map(({ entryId }) => entryId));
}

/** Goes through the expired entries a batch at a time, then through the intake's keys and the audit trail, and rests. */
@Injectable()
export class Retention extends Worker {
  private after?: Expired;
  private readonly timer: RetryTimer;
  private removed = { bodies: 0, attachments: 0, keys: 0, auditLines: 0 };

  constructor(
    host: WorkerHost,
    @InjectSettings() private readonly settings: Settings,
    @InjectMappings() private readonly mappings: Mappings,
    @InjectLog() private readonly log: Logger,
  ) {
    super(host, 'retention');
    this.timer = new RetryTimer(settings);
  }

  override wake(): void {
    if (this.shortestDays < Infinity && this.timer.isDue) super.wake();
  }

  private get shortestDays(): number {
    const { BRIDGE_RETENTION_DAYS: days, BRIDGE_AUDIT_RETENTION_DAYS: auditDays } = this.settings;
    return Math.min(...[days, auditDays].filter((given) => given !== 'never'));
  }

  protected async step(lead: Lead): Promise<boolean> {
    const { BRIDGE_RETENTION_DAYS: days, BRIDGE_AUDIT_RETENTION_DAYS: auditDays } = this.settings;
    if (days !== 'never') {
      if (await lead.transaction((sql) => this.removeNext(sql, days * DAY_SECONDS))) return true;
      const keys = await pruneIntake(lead, Math.max(days, LEAST_INTAKE_DAYS) * DAY_SECONDS, BATCH);
      this.removed.keys += keys;
      if (keys === BATCH) return true;
    }
    if (auditDays !== 'never') {
      const lines = await lead.transaction((sql) => pruneAudit(sql, auditDays * DAY_SECONDS, BATCH));
      this.removed.auditLines += lines;
      if (lines === BATCH) return true;
    }

    if (Object.values(this.removed).some(Boolean)) this.log.info({ days, ...this.removed }, 'retention removed');
    this.removed = { bodies: 0, attachments: 0, keys: 0, auditLines: 0 };
    this.after = undefined;
    this.timer.pause(Math.min(LONGEST_REST_MS, (this.shortestDays * DAY_SECONDS * 1000) / 10));
    return false;
  }

  private async removeNext(sql: Sql, seconds: number): Promise<boolean> {
    const { settings, mappings } = this;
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
