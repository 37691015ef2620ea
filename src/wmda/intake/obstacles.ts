import type { Mappings } from '../../config/mapping';
import type { Settings } from '../../config/settings';
import type { Troubles } from '../../runtime/troubles';
import type { WmdaFault } from '../client/fault';
import { safeKey } from './endpoints';
import type { Listed } from './peeker';

interface Wait {
  number?: number;
  since: number;
  passed?: boolean;
}

const SUBJECT = 'wmda-retrieve ';

/**
 * The keys whose messages cannot be fetched. Later messages wait for them, since a cancellation must not pass its
 * request, but not for good. What is passed over stays at WMDA and is asked for again at each poll.
 */
export class Obstacles {
  private readonly waits = new Map<string, Wait | undefined>();
  private readonly met = new Set<string>();

  constructor(
    private readonly settings: Settings,
    private readonly mappings: Mappings,
    private readonly troubles: Troubles,
  ) {}

  /** Takes over the troubles of an earlier lead, so that they can be ended. */
  async resume(): Promise<void> {
    for (const { subject } of await this.troubles.current()) {
      if (subject.startsWith(SUBJECT)) this.waits.set(subject.slice(SUBJECT.length), undefined);
    }
  }

  /** Notes a message that cannot be fetched, and says whether later ones may go ahead. */
  mayPass(listed: Listed, fault: WmdaFault): boolean {
    const key = safeKey(listed.key);
    let wait = this.waits.get(key);
    // If the message that stood first in the way has been fetched since, this is a new wait.
    if (!wait || (!this.met.has(key) && wait.number !== listed.number))
      wait = { number: listed.number, since: performance.now() };
    this.waits.set(key, wait);
    this.met.add(key);
    const overdue = wait.passed || performance.now() - wait.since >= this.settings.BRIDGE_WAIT_MS;
    if (!fault.final && (!overdue || fault.code === 'WMDA_RATE_LIMITED')) return false;
    wait.passed = overdue;
    this.troubles.begin(SUBJECT + key, {
      code: 'WMDA_KEY_NOT_RETRIEVED',
      cause:
        `Messages under the key ${key} stay at WMDA, and later ones go ahead. ${fault.message} ` +
        `Check \`key\` and \`retrieve\` under \`messages\` in the profile ${this.mappings.profile.name}.`,
    });
    return true;
  }

  /** While all of WMDA is away, no key is to blame, and that time must not count against one. */
  restartWaits(): void {
    for (const [key, wait] of this.waits) if (!wait?.passed) this.waits.set(key, undefined);
  }

  startPoll(): void {
    this.met.clear();
  }

  /** After a poll that went through the whole queue, a key that did not fail is well. */
  endPoll(): void {
    for (const key of this.waits.keys()) {
      if (this.met.has(key)) continue;
      this.waits.delete(key);
      this.troubles.end(SUBJECT + key);
    }
  }
}
