import { randomBytes } from 'node:crypto';
import { Controller, Get, Post, Query, Req, Res } from '@nestjs/common';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { Audit } from '../../api/access/audit';
import { may, Needs } from '../../api/access/roles';
import { Tokens } from '../../api/access/tokens';
import type { Settings } from '../../config/settings';
import { InjectSettings } from '../../runtime/inject';
import { destination, HOME, link } from '../markup/links';
import { signInPage } from '../pages/sign-in';
import { readCookie, SESSION_COOKIE, setCookie, SIGN_IN_COOKIE } from './cookies';
import { ownForm } from './csrf';
import { SignedIn } from './session-guard';
import { type Session, SESSION_SECONDS, Sessions } from './sessions';

const CLOSED = 'No token is set, so nobody can sign in. Set BRIDGE_API_TOKEN or BRIDGE_API_TOKENS.';
const UNKNOWN = 'The gateway does not know this token. Check that you copied all of it.';
const NOT_FOR_PEOPLE = "This is a hub's token. Use a viewer's or an operator's.";

@Controller(HOME)
export class SignInController {
  constructor(
    @InjectSettings() private readonly settings: Settings,
    private readonly tokens: Tokens,
    private readonly sessions: Sessions,
    private readonly audit: Audit,
  ) {}

  @Get('sign-in')
  @Needs('open')
  ask(@Res() reply: FastifyReply, @Query('next') next: unknown): void {
    this.showForm(reply, destination(next), this.tokens.closed && !this.settings.OIDC_ISSUER_URL ? CLOSED : undefined);
  }

  @Post('sign-in')
  @Needs('open')
  async signIn(@Req() request: FastifyRequest, @Res() reply: FastifyReply): Promise<void> {
    const form = ownForm(request, readCookie(request, SIGN_IN_COOKIE));
    const next = destination(form.get('next'));
    const token = form.get('token')?.trim() ?? '';
    const caller = await this.tokens.identify(token, request.ip);
    if (!caller) return this.showForm(reply.status(401), next, this.tokens.closed ? CLOSED : UNKNOWN);
    if (!may(caller, 'viewer')) {
      await this.audit.refused(caller, request, 403);
      return this.showForm(reply.status(403), next, NOT_FOR_PEOPLE);
    }
    await this.audit.record(caller, 'console.sign-in');
    setCookie(reply, SESSION_COOKIE, await this.sessions.open(caller, token), SESSION_SECONDS);
    void reply.redirect(next, 303);
  }

  @Post('sign-out')
  @Needs('viewer')
  async signOut(@SignedIn() session: Session, @Res() reply: FastifyReply): Promise<void> {
    ownForm(reply.request, session.formToken);
    await this.sessions.end(session);
    await this.audit.record(session.caller, 'console.sign-out');
    setCookie(reply, SESSION_COOKIE, '', 0);
    void reply.redirect(link(['sign-in']), 303);
  }

  private showForm(reply: FastifyReply, next: string, fault?: string): void {
    // Kept if there is one, so that a form in another tab stays good.
    const formToken = readCookie(reply.request, SIGN_IN_COOKIE) ?? randomBytes(24).toString('base64url');
    setCookie(reply, SIGN_IN_COOKIE, formToken, SESSION_SECONDS);
    void reply.send(signInPage(formToken, next, !!this.settings.OIDC_ISSUER_URL, fault));
  }
}
