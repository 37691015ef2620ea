import { z } from 'zod';
import type { WmdaSettings } from '../../config/settings/wmda';
import { anyCase, ifReadable, wholeNumber } from '../../match-connect/envelope';
import { asFault, WmdaFault } from './fault';
import type { Http } from './http';
import { loginErrorOf, readReply, retryAfterMs } from './reply';

export type ApiName = 'CONNECT' | 'SEARCH' | 'UPLOAD';
export type ApiSettings = WmdaSettings & { WMDA_UPLOAD_URL?: string; WMDA_UPLOAD_RESOURCE?: string };

const USUAL_LIFETIME_S = 3600;
/** The share of a token's life after which the next one is fetched. */
const RENEW_AFTER = 0.8;

const grant = anyCase({ access_token: z.string().regex(/^[!-~]+$/), expires_in: ifReadable(wholeNumber) });

interface Token {
  value: string;
  renewAt: number;
  expiresAt: number;
}

/** The token for one API's `resource`. All callers share it, and its renewal. */
export class Login {
  private current?: Token;
  private renewing?: Promise<Token>;

  constructor(
    private readonly http: Http,
    private readonly settings: ApiSettings,
    private readonly resourceSetting: `WMDA_${ApiName}_RESOURCE`,
  ) {}

  async token(): Promise<string> {
    const { current } = this;
    const now = performance.now();
    if (!current || now >= current.expiresAt) return (await this.renew()).value;
    if (now >= current.renewAt) {
      // The old token serves meanwhile, so a short outage of the login goes unnoticed.
      current.renewAt = (now + current.expiresAt) / 2;
      this.renew().catch(() => undefined);
    }
    return current.value;
  }

  /** Drops a token that was turned down, unless another caller has replaced it already. */
  discard(value: string): void {
    if (this.current?.value === value) this.current = undefined;
  }

  private renew(): Promise<Token> {
    return (this.renewing ??= this.fetch()
      .then((token) => (this.current = token))
      .catch((error: unknown) => {
        const fault = asFault(error);
        // However the login failed, the message itself has not left.
        throw fault.code.startsWith('WMDA_LOGIN_')
          ? fault
          : new WmdaFault('WMDA_LOGIN_FAILED', `Login: ${fault.message}`);
      })
      .finally(() => (this.renewing = undefined)));
  }

  private async fetch(): Promise<Token> {
    const { settings, resourceSetting } = this;
    const askedAt = performance.now();
    const reply = await this.http.call({
      service: 'login',
      method: 'POST',
      url: new URL(settings.WMDA_TOKEN_URL),
      headers: { 'content-type': 'application/x-www-form-urlencoded' },
      body: new URLSearchParams({
        grant_type: 'client_credentials',
        client_id: settings.WMDA_CLIENT_ID,
        client_secret: settings.WMDA_CLIENT_SECRET,
        resource: settings[resourceSetting] ?? '',
      }).toString(),
    });
    const answer = `WMDA's login answered with HTTP ${reply.status}${reply.status >= 300 ? loginErrorOf(reply) : ''}.`;
    if (reply.status >= 500 || [408, 421, 425, 429].includes(reply.status)) {
      throw new WmdaFault('WMDA_LOGIN_FAILED', answer, { retryAfterMs: retryAfterMs(reply) });
    }
    if (reply.status >= 300) {
      const suspects = `WMDA_CLIENT_SECRET, which expires, WMDA_CLIENT_ID, ${resourceSetting} and WMDA_TOKEN_URL`;
      throw new WmdaFault('WMDA_LOGIN_REFUSED', `${answer} Check ${suspects}.`);
    }
    const { access_token: value, expires_in: seconds = USUAL_LIFETIME_S } = readReply(grant, reply, 'WMDA_TOKEN_URL');
    return { value, renewAt: askedAt + seconds * 1000 * RENEW_AFTER, expiresAt: askedAt + seconds * 1000 };
  }
}
