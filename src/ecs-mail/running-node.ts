import { summarise } from '../common/failure';
import { type Inbox, openInbox } from './mail';
import type { Lead } from '../database/database';
import { startCounter } from './queries/counters';
import { isStoreOutage } from '../database/outage';
import { noteListened } from '../journal/translate-queue';
import { backOffMs } from '../runtime/back-off';
import { Replies } from './replies';
import { firstIn, runOf, SERIES, type Station } from './station';
import { catchUp, takeMail } from './take-mail';
import { Watch } from './watch';

const LONGEST_REST_MS = 5000;

/** `work` gives the pause until its next round. */
interface Round {
  work(): Promise<number>;
  dueAt: number;
  running?: Promise<void>;
}

/** One partner's node for as long as this replica leads. Its rounds run side by side, so a slow server delays only one. */
export class RunningNode {
  /** What kept a round from using the database. The worker then gives up its lead. */
  outage?: unknown;
  private stopped = false;
  private reading = false;
  private failures = 0;
  private readonly replies: Replies;
  private readonly watch: Watch;
  private readonly rounds = {
    poll: { work: () => this.poll(), dueAt: 0 } as Round,
    look: { work: () => this.look(), dueAt: 0 } as Round,
    reply: { work: () => this.reply(), dueAt: 0 } as Round,
  };

  constructor(
    private readonly station: Station,
    private readonly lead: Lead,
  ) {
    this.replies = new Replies(station, lead);
    this.watch = new Watch(station, lead);
  }

  async start(): Promise<void> {
    const { station, lead } = this;
    for (const series of SERIES) await startCounter(lead, runOf(station, series), firstIn(station, series));
    await catchUp(station, lead);
  }

  /** Starts the rounds that are due, and waits for none. */
  tick(): void {
    for (const round of Object.values(this.rounds)) {
      if (this.stopped || round.running || performance.now() < round.dueAt) continue;
      round.running = round
        .work()
        .then((pause) => void (round.dueAt = performance.now() + pause))
        .catch((error: unknown) => void (this.outage = error))
        .finally(() => (round.running = undefined));
    }
  }

  async stop(): Promise<void> {
    this.stopped = true;
    await Promise.all(Object.values(this.rounds).flatMap(({ running }) => running ?? []));
  }

  private async poll(): Promise<number> {
    const { runtime, node } = this.station;
    const subject = `ecs ${node.partner} inbox`;
    try {
      const startedAt = new Date();
      const inbox = await openInbox(node);
      await this.empty(inbox).finally(() => inbox.close());
      if (!this.stopped) await noteListened(this.lead, [`mail ${node.partner}`], startedAt);
      runtime.troubles.end(subject);
    } catch (error) {
      this.report(subject, error);
    }
    this.reading = false;
    if (this.failures === 0) this.rounds.reply.dueAt = 0;
    return runtime.settings.BRIDGE_POLL_MS;
  }

  private async empty(inbox: Inbox): Promise<void> {
    for (const listed of await inbox.list()) {
      if (this.stopped) return;
      this.reading = true;
      const mail = await inbox.fetch(listed, this.station.runtime.settings.BRIDGE_MAX_BYTES);
      if (!mail) continue;
      await takeMail(this.station, this.lead, mail);
      await inbox.delete(listed);
    }
  }

  private async look(): Promise<number> {
    await this.watch.look();
    return this.restMs();
  }

  private async reply(): Promise<number> {
    const { runtime, node } = this.station;
    // New messages use the same server. Under the same subject, its outage is logged once.
    const [shared, own] = [`hub-delivery ${node.partner}`, `ecs ${node.partner} smtp`];
    const subject = (): string => (runtime.signals.led.has('hub-delivery') ? shared : own);
    try {
      const sent = await this.replies.send(() => this.reading);
      if (sent || this.failures > 0) for (const ended of [subject(), own]) runtime.troubles.end(ended);
      this.failures = 0;
      return this.restMs();
    } catch (error) {
      this.report(subject(), error);
      return backOffMs(runtime.settings, ++this.failures);
    }
  }

  private restMs(): number {
    const { runtime, node } = this.station;
    const { readyIntervalMs, gapPatienceMs } = node.options;
    return Math.min(runtime.settings.BRIDGE_POLL_MS, readyIntervalMs, gapPatienceMs, LONGEST_REST_MS);
  }

  private report(subject: string, error: unknown): void {
    const failure = summarise(error);
    if (this.lead.lost || isStoreOutage(failure.code)) throw error;
    if (!this.stopped) this.station.runtime.troubles.begin(subject, failure);
  }
}
