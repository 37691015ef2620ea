import { Failure, summarise } from '../common/failure';
import type { Lead } from '../database/database';
import { isStoreOutage } from '../database/errors';
import { noteListened } from '../journal/translate-queue';
import { RetryTimer } from '../runtime/retry-timer';
import { type Inbox, openInbox, works } from './mail';
import { startCounter } from './queries/counters';
import { Replies } from './replies';
import { firstIn, runOf, SERIES, type NodeContext } from './node-context';
import { catchUp, takeMail } from './take-mail';
import { Watch } from './watch';

const LONGEST_REST_MS = 5000;

/** `work` gives the pause until its next round. */
interface Round {
  work(): Promise<number>;
  timer: RetryTimer;
  running?: Promise<void>;
}

/** One partner's node for as long as this replica leads. Its rounds run side by side, so a slow server delays only one. */
export class RunningNode {
  /** What kept a round from using the database. The worker then gives up its lead. */
  outage?: unknown;
  private stopped = false;
  private reading = false;
  private notGiven = 0;
  private readonly replies: Replies;
  private readonly watch: Watch;
  private readonly rounds: Record<'poll' | 'look' | 'reply', Round>;

  constructor(
    private readonly context: NodeContext,
    private readonly lead: Lead,
  ) {
    this.replies = new Replies(context, lead);
    this.watch = new Watch(context, lead);
    const round = (work: Round['work']): Round => ({ work, timer: new RetryTimer(context.settings) });
    this.rounds = { poll: round(() => this.poll()), look: round(() => this.look()), reply: round(() => this.reply()) };
  }

  async start(): Promise<void> {
    const { context, lead } = this;
    for (const series of SERIES) await startCounter(lead, runOf(context, series), firstIn(context, series));
    await catchUp(context, lead);
  }

  /** Starts the rounds that are due, and waits for none. */
  tick(): void {
    for (const round of Object.values(this.rounds)) {
      if (this.stopped || round.running || !round.timer.isDue) continue;
      round.running = round
        .work()
        .then((pause) => round.timer.pause(pause))
        .catch((error: unknown) => void (this.outage = error))
        .finally(() => (round.running = undefined));
    }
  }

  async stop(): Promise<void> {
    this.stopped = true;
    await Promise.all(Object.values(this.rounds).flatMap(({ running }) => running ?? []));
  }

  private async poll(): Promise<number> {
    const { troubles, settings, node } = this.context;
    const subject = `ecs ${node.partner} inbox`;
    try {
      // Its signatures would not count, so the hub's mails stay in the inbox until the key is renewed.
      if (!(await works(node.keys.hub, node.keys.policy)))
        throw new Failure('ECS_KEY_UNUSABLE', "The hub's key has expired or cannot be used, so the inbox is not read.");
      const startedAt = new Date();
      const inbox = await openInbox(node);
      const withheld = await this.empty(inbox).finally(() => inbox.close());
      if (!this.stopped) await noteListened(this.lead, [`mail ${node.partner}`], startedAt);
      const cause = `The server lists ${withheld} of the mails but does not give them. The others have been read.`;
      if (withheld > 0) troubles.begin(subject, { code: 'ECS_MAIL_WITHHELD', cause });
      else troubles.end(subject);
      if (!this.stopped) await this.watch.lookForSilence();
    } catch (error) {
      this.report(subject, error);
    }
    this.reading = false;
    if (!this.rounds.reply.timer.isFailing) this.rounds.reply.timer.pause(0);
    return settings.BRIDGE_POLL_MS;
  }

  /** Gives the number of mails that the server has not given. One visit is no proof, since a mail may just have gone. */
  private async empty(inbox: Inbox): Promise<number> {
    const before = this.notGiven;
    this.notGiven = 0;
    for (const listed of await inbox.list()) {
      if (this.stopped) break;
      this.reading = true;
      const mail = await inbox.fetch(listed, this.context.settings.BRIDGE_MAX_BYTES);
      if (!mail) this.notGiven++;
      else {
        await takeMail(this.context, this.lead, mail);
        await inbox.delete(listed);
      }
    }
    return Math.min(this.notGiven, before);
  }

  private async look(): Promise<number> {
    await this.watch.look();
    return this.restMs();
  }

  private async reply(): Promise<number> {
    const { signals, troubles, node } = this.context;
    const { timer } = this.rounds.reply;
    // New messages use the same server. Under the same subject, its outage is logged once.
    const [shared, own] = [`hub-delivery ${node.partner}`, `ecs ${node.partner} smtp`];
    const subject = (): string => (signals.led.has('hub-delivery') ? shared : own);
    try {
      const sent = await this.replies.send(() => this.reading);
      if (sent || timer.isFailing) for (const ended of [subject(), own]) troubles.end(ended);
      timer.succeeded();
      return this.restMs();
    } catch (error) {
      this.report(subject(), error);
      return timer.failed();
    }
  }

  private restMs(): number {
    const { settings, node } = this.context;
    const { readyIntervalMs, gapPatienceMs } = node.options;
    return Math.min(settings.BRIDGE_POLL_MS, readyIntervalMs, gapPatienceMs, LONGEST_REST_MS);
  }

  private report(subject: string, error: unknown): void {
    const failure = summarise(error);
    if (this.lead.lost || isStoreOutage(failure.code)) throw error;
    if (!this.stopped) this.context.troubles.begin(subject, failure);
  }
}
