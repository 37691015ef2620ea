import { createHash, timingSafeEqual } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import type { Settings } from '../../config/settings';
import { allTokens } from '../../config/settings/tokens';
import { InjectSettings } from '../../runtime/inject';
import { Guesses } from './guesses';
import type { Caller } from './roles';

/** Digests have one length, so the comparison gives away neither a token nor how long it is. */
function digest(token: string): Buffer {
  return createHash('sha256').update(token).digest();
}

@Injectable()
export class Tokens {
  private readonly known: { caller: Caller; digest: Buffer }[];
  private readonly guesses = new Guesses();

  constructor(@InjectSettings() settings: Settings) {
    this.known = allTokens(settings).map(({ token, ...caller }) => ({ caller, digest: digest(token) }));
  }

  /** No token is set, so nobody gets in. */
  get closed(): boolean {
    return this.known.length === 0;
  }

  /** `address` is where the token came from. */
  identify(token: string, address: string): Promise<Caller | undefined> {
    return this.guesses.judge(address, token, () => this.holderOf(token));
  }

  private holderOf(token: string): Caller | undefined {
    const given = digest(token);
    // Every token is compared, so the time does not tell which one matched.
    return this.known.filter((known) => timingSafeEqual(known.digest, given))[0]?.caller;
  }
}
