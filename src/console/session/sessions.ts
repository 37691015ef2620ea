import { createHmac, randomBytes } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import type { Caller } from '../../api/access/roles';
import type { Settings } from '../../config/settings';
import { allTokens, type NamedToken } from '../../config/settings/tokens';
import { Database } from '../../database/database';
import { InjectSettings } from '../../runtime/inject';
import { same } from './csrf';
import { endSession, hasEnded, sessionSalt } from './queries';

/** A working day. */
export const SESSION_SECONDS = 8 * 3600;

export interface Session {
  id: string;
  expires: number;
  caller: Caller;
  /** Every form of this session carries it. */
  formToken: string;
}

const mac = (key: string, text: string): string => createHmac('sha256', key).update(text).digest('base64url');

/**
 * A cookie is `id.expires.signature`. Its key comes from the token that opened it, so every replica can check it and
 * none can once the token is withdrawn. A salt from Postgres keeps a stolen cookie from being a way to guess the token.
 */
@Injectable()
export class Sessions {
  private salt?: string;

  constructor(
    @InjectSettings() private readonly settings: Settings,
    private readonly database: Database,
  ) {}

  /** Gives the cookie's value. It goes by the token, because a name has two while one replaces the other. */
  async open({ name, role }: Caller, token: string): Promise<string> {
    const key = await this.keyOf({ name, role, token });
    const claim = `${randomBytes(16).toString('base64url')}.${Date.now() + SESSION_SECONDS * 1000}`;
    return `${claim}.${mac(key, claim)}`;
  }

  async read(cookie = ''): Promise<Session | undefined> {
    const [id = '', expires = '', signature = ''] = cookie.split('.');
    if (!(Number(expires) > Date.now())) return undefined;
    for (const { token, ...caller } of allTokens(this.settings)) {
      const key = await this.keyOf({ ...caller, token });
      if (!same(mac(key, `${id}.${expires}`), signature)) continue;
      if (await hasEnded(this.database, id)) return undefined;
      return { id, expires: Number(expires), caller, formToken: mac(key, `form ${id}`) };
    }
    return undefined;
  }

  end({ id, expires }: Session): Promise<void> {
    return endSession(this.database, id, expires);
  }

  private async keyOf({ name, role, token }: NamedToken): Promise<string> {
    this.salt ??= await sessionSalt(this.database);
    return mac(this.salt, JSON.stringify([name, role, token]));
  }
}
