import { Injectable } from '@nestjs/common';
import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import { Failure } from '../../common/failure';
import { Audit } from './audit';
import { type Caller, may, needOf } from './roles';
import { Tokens } from './tokens';

/**
 * Finds the caller of a request that has no Authorization header. It may throw a `Failure`, or answer by itself, as
 * with a redirect to the sign-in page. The gate checks the role afterwards.
 */
export type SessionHook = (
  request: FastifyRequest,
  reply: FastifyReply,
) => Caller | undefined | Promise<Caller | undefined>;

@Injectable()
export class Gate {
  private session?: SessionHook;

  constructor(
    private readonly tokens: Tokens,
    private readonly audit: Audit,
  ) {}

  acceptSessions(hook: SessionHook): void {
    this.session = hook;
  }

  /** A Fastify hook and not a Nest guard, because guards run only after the body has been read. */
  guard(server: FastifyInstance): void {
    server.addHook('onRequest', (request, reply) => this.admit(request, reply));
    // An action that its route turns down rolls back, and its line in the trail with it.
    server.addHook('onResponse', async (request, { statusCode: status }) => {
      const { caller, method } = request;
      if (caller && method === 'POST' && status >= 400 && status < 500)
        await this.audit.refused(caller, request, status);
    });
  }

  private async admit(request: FastifyRequest, reply: FastifyReply): Promise<unknown> {
    // The matched route and not the URL, which has many spellings.
    const { url, config } = request.routeOptions;
    if (url === undefined) throw new Failure('NOT_FOUND', 'There is no such route.');
    const needs = needOf(config);
    if (needs === 'open') return;
    const caller = await this.identify(request, reply);
    if (!caller && (reply.sent || reply.statusCode !== 200)) return reply;
    if (!caller) throw this.unknown();
    if (may(caller, needs, config.also)) return void (request.caller = caller);
    await this.audit.refused(caller, request, 403);
    throw new Failure('FORBIDDEN', `This needs the role ${needs}, and your token has the role ${caller.role}.`);
  }

  private async identify(request: FastifyRequest, reply: FastifyReply): Promise<Caller | undefined> {
    const { authorization } = request.headers;
    if (authorization === undefined) return this.session?.(request, reply);
    return this.tokens.identify(/^Bearer +(.+)$/i.exec(authorization)?.[1] ?? '', request.ip);
  }

  private unknown(): Failure {
    const cause = this.tokens.closed
      ? 'The API is closed. Set BRIDGE_API_TOKEN or BRIDGE_API_TOKENS to open it.'
      : 'Send a valid token as "Authorization: Bearer <token>".';
    return new Failure('UNAUTHORIZED', cause);
  }
}
