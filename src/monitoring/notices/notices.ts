import { type BeforeApplicationShutdown, Injectable } from '@nestjs/common';
import { Interval } from '@nestjs/schedule';
import type { Logger } from 'pino';
import { summarise } from '../../common/failure';
import type { Mappings } from '../../config/mapping';
import type { Settings } from '../../config/settings';
import { Database, type Lead } from '../../database/database';
import { readMarker, writeMarker } from '../../database/markers';
import { Connections } from '../../runtime/connections';
import { InjectLog, InjectMappings, InjectSettings } from '../../runtime/inject';
import { Troubles } from '../../runtime/troubles';
import { Health } from '../health/health';
import type { Problem } from '../health/problem';
import { problemsOf } from '../health/problems';
import { isNews, keyOf, noticeOf, type Reported, reportedAfter } from './news';
import { sendNotice } from './send-notice';

const NAME = 'notices';
const LOOK_MS = 3000;
/** The least time between two notices. With two looks and a slow count, news still goes within a minute. */
const PAUSE_MS = 25_000;
/** A call that fails once and then works is not worth a notice. */
const SHORTEST_OUTAGE_MS = 8000;

/** Tells people of new problems. It is no `Worker`, since it must go on while Postgres is down and all others stand. */
@Injectable()
export class Notices implements BeforeApplicationShutdown {
  private readonly connections: Connections;
  private lead?: Lead;
  /** It had the lead when Postgres last answered, so it is the one replica that reports an outage of Postgres. */
  private isInCharge = false;
  private reported: Reported = {};
  private isStored = true;
  /** The news of the look before. A notice waits for one more look, so that what comes together goes together. */
  private seen: string[] = [];
  private pausedUntil = 0;
  private looking?: Promise<void>;
  private stopping = false;

  constructor(
    @InjectSettings() private readonly settings: Settings,
    @InjectMappings() private readonly mappings: Mappings,
    @InjectLog() private readonly log: Logger,
    private readonly database: Database,
    private readonly health: Health,
    private readonly troubles: Troubles,
  ) {
    this.connections = new Connections(settings);
  }

  @Interval(LOOK_MS)
  beat(): void {
    if (!this.settings.BRIDGE_NOTIFY_URL || this.stopping) return;
    this.looking ??= this.look()
      .catch((error: unknown) => this.troubles.begin(NAME, summarise(error)))
      .finally(() => (this.looking = undefined));
  }

  async beforeApplicationShutdown(): Promise<void> {
    this.stopping = true;
    await this.looking;
    await Promise.all([this.lead?.release(), this.connections.close()]);
  }

  private async look(): Promise<void> {
    const situation = await this.health.situation();
    const { figures, outstanding = {} } = situation;
    if (figures) await this.takeLead().catch(() => undefined);
    if (!this.isInCharge) return this.troubles.forget(NAME);
    const { faults, warnings } = problemsOf(situation);
    // A message that waits ends as done, refused or held by itself.
    const problems = [...faults, ...warnings].filter(({ kind, about }) => kind !== 'waiting' && about !== NAME);
    const news = problems.filter((problem) => isNews(problem, this.reported));
    const due = news.filter(({ since = 0 }) => situation.now - since >= SHORTEST_OUTAGE_MS);
    const isTime = due.some((problem) => this.seen.includes(keyOf(problem))) && performance.now() >= this.pausedUntil;
    this.seen = due.map(keyOf);
    if (isTime) await this.send(due);
    if (isTime || due.length === 0) this.troubles.end(NAME);

    const untold = news.filter((problem) => !isTime || !due.includes(problem));
    const isWhole = figures && Object.values(outstanding).every(Boolean);
    const after = { ...(!isWhole && this.reported), ...reportedAfter(problems, untold, this.reported) };
    this.isStored &&= JSON.stringify(after) === JSON.stringify(this.reported);
    this.reported = after;
    if (!this.isStored && figures && this.lead)
      this.isStored = await writeMarker(this.lead, NAME, after).then(
        () => true,
        () => false,
      );
  }

  private async takeLead(): Promise<void> {
    if (this.lead && !this.lead.lost) return;
    await this.lead?.release();
    this.lead = undefined;
    const lead = await this.database.lead(NAME);
    this.lead = lead;
    if (lead && !this.isInCharge) this.reported = (await readMarker<Reported>(lead, NAME)) ?? {};
    this.isInCharge = !!lead;
  }

  private async send(news: readonly Problem[]): Promise<void> {
    const { settings, mappings } = this;
    await sendNotice(noticeOf(news, mappings.local.hubCode, settings.BRIDGE_PUBLIC_URL), settings, this.connections);
    this.pausedUntil = performance.now() + PAUSE_MS;
    this.log.info({ problems: news.map(keyOf) }, 'notice sent');
  }
}
