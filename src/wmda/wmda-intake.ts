import { Injectable } from '@nestjs/common';
import { summarise } from '../common/failure';
import type { Lead } from '../database/database';
import { writeMarker } from '../database/markers';
import { backOffMs } from '../runtime/back-off';
import { asFault, WmdaFault } from './client/fault';
import { Runtime } from '../runtime/runtime';
import { Worker } from '../runtime/worker';
import { Inbox } from './intake/inbox';
import { Obstacles } from './intake/obstacles';
import { Peeker } from './intake/peeker';
import { Poller } from './intake/poller';
import { WmdaClients } from './wmda-clients';

const MARK_EVERY_MS = 1000;

/** Polls WMDA: at the start, on the beat of BRIDGE_POLL_MS, at once while there is more, and with back-off after a fault. */
@Injectable()
export class WmdaIntake extends Worker {
  private readonly obstacles: Obstacles;
  private poller?: Poller;
  private dueAt = 0;
  private timer?: NodeJS.Timeout;
  private failures = 0;
  private markedAt = -Infinity;

  constructor(
    runtime: Runtime,
    private readonly clients: WmdaClients,
  ) {
    super(runtime, 'wmda-intake');
    this.obstacles = new Obstacles(runtime);
  }

  override async beforeApplicationShutdown(): Promise<void> {
    await super.beforeApplicationShutdown();
    clearTimeout(this.timer);
  }

  protected override async resume(lead: Lead): Promise<void> {
    const { runtime, obstacles } = this;
    const { connect } = this.clients;
    await obstacles.resume();
    this.poller = new Poller(
      runtime,
      new Peeker(runtime, connect),
      await Inbox.open(runtime, connect, lead),
      obstacles,
    );
  }

  protected async step(lead: Lead): Promise<boolean> {
    if (!this.poller || this.stopping || performance.now() < this.dueAt) return false;
    const { settings } = this.runtime;
    const more = await this.poller.advance().catch(asFault);
    if (more instanceof WmdaFault) {
      this.clients.outages.begin('wmda-connect', 'wmda-intake', summarise(more));
      this.rest(backOffMs(settings, ++this.failures, more));
      return false;
    }
    if (this.poller.healthy) await this.noteGoodPoll(lead);
    if (!more) this.rest(settings.BRIDGE_POLL_MS);
    return more;
  }

  private async noteGoodPoll(lead: Lead): Promise<void> {
    this.failures = 0;
    this.clients.outages.end('wmda-connect', 'wmda-intake');
    if (performance.now() - this.markedAt < MARK_EVERY_MS) return;
    this.markedAt = performance.now();
    await writeMarker(lead, 'last poll', { at: new Date().toISOString() });
  }

  private rest(ms: number): void {
    this.dueAt = performance.now() + ms;
    clearTimeout(this.timer);
    // The sweep would wake the worker too, but its beat can be slower than the poll's.
    this.timer = setTimeout(() => {
      this.dueAt = 0;
      this.wake();
    }, ms).unref();
  }
}
