import { randomBytes } from 'node:crypto';
import { Controller, Get, type OnApplicationShutdown, Query, Res } from '@nestjs/common';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { Audit } from '../../api/access/audit';
import { Needs } from '../../api/access/roles';
import { Failure } from '../../common/failure';
import type { Settings } from '../../config/settings';
import { Connections } from '../../runtime/connections';
import { InjectSettings } from '../../runtime/inject';
import { destination, HOME, link } from '../markup/links';
import { isHttps, readCookie, SESSION_COOKIE, setCookie, SIGN_ON_COOKIE } from './cookies';
import { authorizationUrl, discoverProvider, personOf } from './provider';
import { SESSION_SECONDS, Sessions } from './sessions';

const SECONDS_TO_SIGN_IN = 600;

/** Single sign-on by OpenID Connect. All that a sign-in needs is in its cookie, so any replica can finish it. */
@Controller(`${HOME}/sso`)
export class SignOnController implements OnApplicationShutdown {
  private readonly connections: Connections;
  private discovered?: ReturnType<typeof discoverProvider>;

  constructor(
    @InjectSettings() private readonly settings: Settings,
    private readonly sessions: Sessions,
    private readonly audit: Audit,
  ) {
    this.connections = new Connections(settings);
  }

  @Get()
  @Needs('open')
  async begin(@Res() reply: FastifyReply, @Query('next') next: unknown): Promise<void> {
    const [state = '', nonce = '', verifier = ''] = [1, 2, 3].map(() => randomBytes(32).toString('base64url'));
    const url = await authorizationUrl(await this.provider(), this.callback(reply.request), this.settings.OIDC_SCOPE, {
      state,
      nonce,
      verifier,
    });
    const back = Buffer.from(destination(next)).toString('base64url');
    setCookie(reply, SIGN_ON_COOKIE, [state, nonce, verifier, back].join('.'), SECONDS_TO_SIGN_IN, 'Lax');
    void reply.redirect(url.href, 303);
  }

  @Get('callback')
  @Needs('open')
  async finish(@Res() reply: FastifyReply): Promise<void> {
    const { request } = reply;
    const provider = await this.provider();
    const [state, nonce, verifier, back = ''] = readCookie(request, SIGN_ON_COOKIE)?.split('.') ?? [];
    const answer = new URL(this.callback(request) + new URL(request.url, 'http://localhost').search);
    if (!state || !nonce || !verifier || answer.searchParams.get('state') !== state)
      throw new Failure('FORBIDDEN', 'This sign-in is out of date, or began in another browser. Begin it again.');
    setCookie(reply, SIGN_ON_COOKIE, '', 0);
    const { name, role } = await personOf(provider, answer, { state, nonce, verifier }, this.settings);
    if (!role) {
      await this.audit.refused({ name, role: 'viewer' }, request, 403);
      throw new Failure(
        'FORBIDDEN',
        'The provider knows you, but gives you no role for this gateway. Ask your administrator.',
      );
    }
    await this.audit.record({ name, role }, 'console.sign-in');
    // A browser that comes from the provider's site would keep a strict cookie to itself.
    setCookie(reply, SESSION_COOKIE, await this.sessions.openFor({ name, role }), SESSION_SECONDS, 'Lax');
    void reply.redirect(destination(Buffer.from(back, 'base64url').toString()), 303);
  }

  onApplicationShutdown(): Promise<void> {
    return this.connections.close();
  }

  /** Asked for at the first sign-in, so that the gateway starts while the provider is down. */
  private provider(): ReturnType<typeof discoverProvider> {
    if (!this.settings.OIDC_ISSUER_URL) throw new Failure('NOT_FOUND', 'Single sign-on is not set up.');
    return (this.discovered ??= discoverProvider(this.settings, this.connections).catch((error: unknown) => {
      this.discovered = undefined;
      throw error;
    }));
  }

  /** The Host header needs no trust: the provider takes only the addresses that are registered there. */
  private callback(request: FastifyRequest): string {
    const base = this.settings.BRIDGE_PUBLIC_URL ?? `${isHttps(request) ? 'https' : 'http'}://${request.host}`;
    return base.replace(/\/+$/, '') + link(['sso', 'callback']);
  }
}
