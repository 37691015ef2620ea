import type { Settings } from '../../config/settings';
import type { WmdaFault } from '../client/fault';
import type { Inbox } from './inbox';
import type { Obstacles } from './obstacles';
import type { Listed, Look, Peeked, Peeker } from './peeker';
import type { Span } from './sequence';

/** One way through the queue. A long queue is listed once and taken in many batches. */
interface Poll {
  listed: Listed[];
  numbers: number[];
  /** Beyond each of these numbers, a key has messages that the listing left out. */
  horizons: number[];
  next: number;
  storedBefore: number;
  /** A fault that did not stop the poll, and is thrown at its end. */
  fault?: WmdaFault;
}

/** A gap waits this many times for a failing `recoverMessages`. Then it is reported, and still asked for later. */
const RECOVERY_TRIES = 3;

/** Takes WMDA's queue in sequence order: list, peek, commit, consume. */
export class Poller {
  /** Whether the last batch went without a fault. A batch that only found a gap proves nothing yet. */
  healthy = false;
  private poll?: Poll;
  private lastListing = '';
  /** The gaps that recovery has been asked for and that are not yet reported. */
  private asked: Span[] = [];
  private failedRecoveries = 0;

  constructor(
    private readonly settings: Settings,
    private readonly peeker: Peeker,
    private readonly inbox: Inbox,
    private readonly obstacles: Obstacles,
  ) {}

  /** Takes one batch, and says whether to go on at once. After a `WmdaFault` the next call starts a new poll. */
  async advance(): Promise<boolean> {
    this.healthy = false;
    const poll = this.poll ?? (await this.start());
    this.poll = undefined;
    const batch = poll.listed.slice(poll.next, poll.next + this.settings.WMDA_RETRIEVE_LIMIT);
    const { messages, obstacle, atHorizon } = this.inOrder(await this.peeker.peek(batch), poll);

    if (messages.length > 0) {
      const { position, gaps } = await this.inbox.preview(messages, poll.numbers);
      if (await this.askFor(gaps)) return true;
      const fault = await this.inbox.take(messages, position, gaps);
      if (fault?.code === 'WMDA_RATE_LIMITED') throw fault;
      poll.fault ??= fault;
    }
    if (obstacle) throw obstacle;

    this.healthy = !poll.fault;
    poll.next += batch.length;
    if (atHorizon || poll.next === poll.listed.length) return this.finish(poll);
    this.poll = poll;
    return true;
  }

  private async start(): Promise<Poll> {
    const fault = await this.inbox.recover();
    this.failedRecoveries = fault ? this.failedRecoveries + 1 : 0;
    if (fault && (this.failedRecoveries < RECOVERY_TRIES || fault.code === 'WMDA_RATE_LIMITED')) throw fault;
    const { listed, horizons } = await this.peeker.list().catch((error: unknown) => {
      this.obstacles.restartWaits();
      throw error;
    });
    this.obstacles.startPoll();
    const numbers = listed.flatMap(({ number }) => number ?? []);
    return { listed, numbers, horizons, next: 0, storedBefore: this.inbox.stored, fault };
  }

  /** The messages that may be committed now: those before the first one that has to be waited for. */
  private inOrder(looks: readonly Look[], poll: Poll): { messages: Peeked[]; obstacle?: WmdaFault; atHorizon?: true } {
    const messages: Peeked[] = [];
    for (const look of looks) {
      if (poll.horizons.some((horizon) => (look.number ?? 0) > horizon)) return { messages, atHorizon: true };
      if (!look.fault) messages.push(...look.messages);
      else if (!this.obstacles.mayPass(look, look.fault)) return { messages, obstacle: look.fault };
      // A key that is passed over can never move the horizon on.
      else poll.horizons = poll.horizons.filter((horizon) => horizon !== look.number);
    }
    return { messages };
  }

  /** True if a gap is new. The next poll then recovers it first, so that what comes back takes its place in the order. */
  private async askFor(gaps: readonly Span[]): Promise<boolean> {
    const fresh = gaps.filter((gap) => !this.asked.some(({ from, to }) => from <= gap.from && gap.to <= to));
    if (fresh.length === 0) return false;
    await this.inbox.suspect(fresh);
    this.asked = [...this.asked, ...fresh];
    return true;
  }

  private finish(poll: Poll): boolean {
    this.obstacles.endPoll();
    this.asked = [];
    if (poll.fault) throw poll.fault;
    // A queue that looks the same and gave nothing new holds only what cannot be fetched or consumed.
    const listing = poll.numbers.join();
    const moving = this.inbox.stored > poll.storedBefore || (listing !== '' && listing !== this.lastListing);
    this.lastListing = listing;
    return moving;
  }
}
