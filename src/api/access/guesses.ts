import { createHash } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { Failure } from '../../common/failure';

const FREE_GUESSES = 10;
const TURN_MS = 1000;
const LONGEST_QUEUE_MS = 10_000;
const FORGIVEN_AFTER_MS = 10 * 60_000;
const MOST_ADDRESSES = 10_000;

interface Attempts {
  /** Digests of the tokens that have been judged, so that one which comes again is no new guess. */
  wrong: Set<string>;
  right: Set<string>;
  lastWrongAt: number;
  nextTurnAt: number;
}

/**
 * After ten wrong tokens, an address gets one new token judged a second. A right one waits its turn too, or a quick
 * answer would give it away. One that has worked from there before does not, as a proxy puts many behind one address.
 */
export class Guesses {
  private readonly byAddress = new Map<string, Attempts>();

  async judge<Verdict>(address: string, token: string, check: () => Verdict | undefined): Promise<Verdict | undefined> {
    const attempts = this.attemptsOf(address);
    const digest = createHash('sha256').update(token).digest('base64');
    if (!token || attempts.right.has(digest) || attempts.wrong.has(digest)) return check();
    if (performance.now() - attempts.lastWrongAt > FORGIVEN_AFTER_MS) attempts.wrong.clear();
    if (attempts.wrong.size >= FREE_GUESSES) await awaitTurn(attempts);
    const verdict = check();
    if (verdict) attempts.right.add(digest);
    else {
      attempts.lastWrongAt = performance.now();
      if (attempts.wrong.size < FREE_GUESSES) attempts.wrong.add(digest);
    }
    return verdict;
  }

  private attemptsOf(address: string): Attempts {
    const attempts = this.byAddress.get(address) ?? {
      wrong: new Set(),
      right: new Set(),
      lastWrongAt: 0,
      nextTurnAt: 0,
    };
    // A map keeps the order of insertion, so the address that was quiet for longest comes first.
    this.byAddress.delete(address);
    this.byAddress.set(address, attempts);
    if (this.byAddress.size > MOST_ADDRESSES) this.byAddress.delete(this.byAddress.keys().next().value as string);
    return attempts;
  }
}

async function awaitTurn(attempts: Attempts): Promise<void> {
  const waitMs = Math.max(attempts.nextTurnAt - performance.now(), 0) + TURN_MS;
  if (waitMs > LONGEST_QUEUE_MS)
    throw new Failure('TOO_MANY_GUESSES', 'Too many wrong tokens have come from this address. Try again shortly.');
  attempts.nextTurnAt = performance.now() + waitMs;
  await sleep(waitMs);
}
