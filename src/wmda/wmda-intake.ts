import type { Logger } from 'pino';
import { Injectable } from '@nestjs/common';
import { summarise } from '../common/failure';
import type { Mappings } from '../config/mapping';
import type { Settings } from '../config/settings';
import type { Lead } from '../database/database';
import { writeMarker } from '../database/markers';
import { isBacklogReadSince } from '../journal/translate-queue';
import { InjectLog, InjectMappings, InjectSettings } from '../runtime/inject';
import { RetryTimer } from '../runtime/retry-timer';
import { Worker, WorkerHost } from '../runtime/worker';
import { asFault, WmdaFault } from './client/fault';
import { Inbox } from './intake/inbox';
import { Obstacles } from './intake/obstacles';
import { Peeker } from './intake/peeker';
import { Poller } from './intake/poller';
import { WmdaClients } from './wmda-clients';

const MARK_EVERY_MS = 1000;
const BACKLOG_CHECK_MS = 50;
const LONGEST_WAIT_FOR_BACKLOG_MS = 10_000;

/** Polls WMDA: at the start, on the beat of BRIDGE_POLL_MS, at once while there is more, and with back-off after a fault. */
@Injectable()
export class WmdaIntake extends Worker {
  private readonly obstacles: Obstacles;
  private poller?: Poller;
  private readonly timer: RetryTimer;
  private alarm?: NodeJS.Timeout;
  private markedAt = -Infinity;
  private awaitBacklogUntil = 0;

  constructor(
    host: WorkerHost,
    @InjectSettings() private readonly settings: Settings,
    @InjectMappings() private readonly mappings: Mappings,
    @InjectLog() private readonly log: Logger,
    private readonly clients: WmdaClients,
  ) {
    super(host, 'wmda-intake');
    this.obstacles = new Obstacles(settings, mappings, this.troubles);
    this.timer = new RetryTimer(settings);
  }

  protected override async stop(): Promise<void> {
    await super.stop();
    clearTimeout(this.alarm);
  }

  protected override async resume(lead: Lead): Promise<void> {
    const { settings, mappings, log, signals, obstacles } = this;
    const { connect } = this.clients;
    if (settings.BRIDGE_LEGACY_SPOOL_DIR) this.awaitBacklogUntil = performance.now() + LONGEST_WAIT_FOR_BACKLOG_MS;
    await obstacles.resume();
    this.poller = new Poller(
      settings,
      new Peeker(settings, mappings, connect),
      await Inbox.open({ settings, mappings, log, signals }, connect, lead),
      obstacles,
    );
  }

  protected async step(lead: Lead): Promise<boolean> {
    if (!this.poller || this.stopping || !this.timer.isDue) return false;
    if (await this.awaitsBacklog(lead)) {
      this.rest(BACKLOG_CHECK_MS);
      return false;
    }
    const { settings } = this;
    const more = await this.poller.advance().catch(asFault);
    if (more instanceof WmdaFault) {
      this.clients.outages.begin('wmda-connect', 'wmda-intake', summarise(more));
      this.rest(this.timer.failed(more));
      return false;
    }
    if (this.poller.healthy) await this.noteGoodPoll(lead);
    if (!more) this.rest(settings.BRIDGE_POLL_MS);
    return more;
  }

  /** A partner's STP that lies in the old ECS's folder must not come after the partner's later request. */
  private async awaitsBacklog(lead: Lead): Promise<boolean> {
    if (performance.now() >= this.awaitBacklogUntil) return false;
    if (!(await isBacklogReadSince(lead, performance.timeOrigin))) return true;
    this.awaitBacklogUntil = 0;
    return false;
  }

  private async noteGoodPoll(lead: Lead): Promise<void> {
    this.timer.succeeded();
    this.clients.outages.end('wmda-connect', 'wmda-intake');
    if (performance.now() - this.markedAt < MARK_EVERY_MS) return;
    this.markedAt = performance.now();
    await writeMarker(lead, 'last poll', { at: new Date().toISOString() });
  }

  private rest(ms: number): void {
    this.timer.pause(ms);
    clearTimeout(this.alarm);
    // The sweep would wake the worker too, but its beat can be slower than the poll's.
    this.alarm = setTimeout(() => {
      this.timer.pause(0);
      this.wake();
    }, ms).unref();
  }
}
