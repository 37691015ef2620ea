import { createParamDecorator, type ExecutionContext, Injectable } from '@nestjs/common';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { Gate } from '../../api/access/gate';
import type { Caller } from '../../api/access/roles';
import { HOME, link } from '../markup/links';
import { readCookie, SESSION_COOKIE } from './cookies';
import { type Session, Sessions } from './sessions';

declare module 'fastify' {
  interface FastifyRequest {
    session?: Session;
  }
}

/** The `Session` of a console route that is not open. */
export const SignedIn = createParamDecorator(
  (_data: unknown, context: ExecutionContext) => context.switchToHttp().getRequest<FastifyRequest>().session,
);

/** Lets a session through the gate, on the console's routes and no others. */
@Injectable()
export class SessionGuard {
  constructor(
    private readonly sessions: Sessions,
    gate: Gate,
  ) {
    gate.acceptSessions((request, reply) => this.identify(request, reply));
  }

  private async identify(request: FastifyRequest, reply: FastifyReply): Promise<Caller | undefined> {
    if (!request.routeOptions.url?.startsWith(HOME)) return undefined;
    request.session = await this.sessions.read(readCookie(request, SESSION_COOKIE));
    if (request.session) return request.session.caller;
    const next = request.method === 'GET' && request.url !== HOME ? request.url : undefined;
    void reply.redirect(link(['sign-in'], { next }), 303);
    return undefined;
  }
}
