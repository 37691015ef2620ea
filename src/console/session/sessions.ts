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
  open(caller: Caller, token: string): Promise<string> {
    return this.cookieOf({ ...caller, token });
  }

  /** For a person whom the provider has signed in. The cookie then also says who that is. */
  async openFor({ name, role }: Caller): Promise<string> {
    const cookie = await this.cookieOf({ name, role, token: this.providerSecret });
    return `${cookie}.${role}.${Buffer.from(name).toString('base64url')}`;
  }

  async read(cookie = ''): Promise<Session | undefined> {
    const [id = '', expires = '', signature = '', role, name] = cookie.split('.');
    if (!(Number(expires) > Date.now())) return undefined;
    for (const { token, ...caller } of name ? this.signedOn(role, name) : allTokens(this.settings)) {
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

  /** Stands in for the token, so these sessions end when the client secret or the rule for roles changes. */
  private get providerSecret(): string {
    const { OIDC_CLIENT_SECRET, OIDC_ISSUER_URL, OIDC_ROLES_CLAIM, OIDC_OPERATOR_ROLE, OIDC_VIEWER_ROLE } =
      this.settings;
    return JSON.stringify([
      OIDC_CLIENT_SECRET,
      OIDC_ISSUER_URL,
      OIDC_ROLES_CLAIM,
      OIDC_OPERATOR_ROLE,
      OIDC_VIEWER_ROLE,
    ]);
  }

  private signedOn(role: string | undefined, name: string): NamedToken[] {
    if (!this.settings.OIDC_CLIENT_SECRET || (role !== 'operator' && role !== 'viewer')) return [];
    return [{ name: Buffer.from(name, 'base64url').toString(), role, token: this.providerSecret }];
  }

  private async cookieOf(holder: NamedToken): Promise<string> {
    const claim = `${randomBytes(16).toString('base64url')}.${Date.now() + SESSION_SECONDS * 1000}`;
    return `${claim}.${mac(await this.keyOf(holder), claim)}`;
  }

  private async keyOf({ name, role, token }: NamedToken): Promise<string> {
    this.salt ??= await sessionSalt(this.database);
    return mac(this.salt, JSON.stringify([name, role, token]));
  }
}
