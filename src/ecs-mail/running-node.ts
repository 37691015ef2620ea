import { Failure, summarise } from '../common/failure';
import type { Lead } from '../database/database';
import { isStoreOutage } from '../database/errors';
import { noteListened } from '../journal/translate-queue';
import { RetryTimer } from '../runtime/retry-timer';
import { openInbox, works } from './mail';
import { startCounter } from './queries/counters';
import { deliverySubject, isRefusal, troubleOf } from './refusals';
import { Replies } from './replies';
import { firstIn, runOf, SERIES, type NodeContext } from './node-context';
import { catchUp, takeMail } from './take-mail';
import { Watch } from './watch';

const LONGEST_REST_MS = 5000;
const MOST_NAMED = 5;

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
  /** The ids of the mails that the server has not given at the last visit. */
  private readonly notGiven = new Set<string>();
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
      const withheld = await this.empty();
      if (!this.stopped) await noteListened(this.lead, [`mail ${node.partner}`], startedAt);
      const cause = `The server lists mails that it does not give, under the ids ${withheld.slice(0, MOST_NAMED).join(', ')}. The others have been read.`;
      if (withheld.length > 0) troubles.begin(`${subject} withheld`, { code: 'ECS_MAIL_WITHHELD', cause });
      else troubles.end(`${subject} withheld`);
      troubles.end(subject);
      if (!this.stopped) await this.watch.lookForSilence();
    } catch (error) {
      this.report(subject, error);
    }
    this.reading = false;
    if (!this.rounds.reply.timer.isFailing) this.rounds.reply.timer.pause(0);
    return settings.BRIDGE_POLL_MS;
  }

  /**
   * Gives the mails that the server has not given twice, since a mail may just have gone. Each has a visit of its own:
   * a server that hangs up on it would undo the deletion of the others.
   */
  private async empty(): Promise<string[]> {
    const suspects = [...this.notGiven];
    await this.visit((id) => !suspects.includes(id));
    for (const suspect of suspects.slice(0, MOST_NAMED)) {
      await this.visit((id) => id === suspect).catch((error: unknown) => {
        if (summarise(error).code !== 'ECS_INBOX_FAILED') throw error;
      });
      // The others have their turn at the next poll.
      if (this.notGiven.delete(suspect)) this.notGiven.add(suspect);
    }
    return suspects.filter((id) => this.notGiven.has(id));
  }

  private async visit(isWanted: (id: string) => boolean): Promise<void> {
    const inbox = await openInbox(this.context.node);
    try {
      const all = await inbox.list();
      for (const id of this.notGiven) if (!all.some((listed) => listed.id === id)) this.notGiven.delete(id);
      for (const listed of all.filter(({ id }) => isWanted(id))) {
        if (this.stopped) break;
        this.reading = true;
        this.notGiven.add(listed.id);
        const mail = await inbox.fetch(listed, this.context.settings.BRIDGE_MAX_BYTES);
        if (!mail) continue;
        this.notGiven.delete(listed.id);
        await takeMail(this.context, this.lead, mail);
        await inbox.delete(listed);
      }
    } finally {
      await inbox.close();
    }
  }

  private async look(): Promise<number> {
    await this.watch.look();
    return this.restMs();
  }

  private async reply(): Promise<number> {
    const { signals, troubles, node } = this.context;
    const { timer } = this.rounds.reply;
    // New messages use the same server. Under the same subject, its outage is logged once.
    const [shared, own] = [deliverySubject(node.partner), `ecs ${node.partner} smtp`];
    const subject = (): string => (signals.led.has('hub-delivery') ? shared : own);
    try {
      const sent = await this.replies.send(() => this.reading);
      if (sent || timer.isFailing) {
        // That the server takes these mails says nothing about a message that it refuses.
        const trouble = await troubleOf(troubles, subject());
        if (!trouble || !isRefusal(trouble)) troubles.end(subject());
        troubles.end(own);
      }
      timer.succeeded();
      return this.restMs();
    } catch (error) {
      this.report(isRefusal(summarise(error)) ? own : subject(), error);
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
