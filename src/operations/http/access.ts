import { createHash, timingSafeEqual } from 'node:crypto';
import type { FastifyInstance } from 'fastify';
import { Failure } from '../../common/failure';

/** Every other route needs the token, so a new one is closed until it is listed here. */
const OPEN_ROUTES = new Set(['/health/live', '/health/ready', '/health/status']);

/** Digests have one length, so the comparison gives away neither the token nor how long it is. */
function digest(token: string): Buffer {
  return createHash('sha256').update(token).digest();
}

/** A Fastify hook and not a Nest guard, because guards run only after the body has been read. */
export function guardRoutes(server: FastifyInstance, token: string | undefined): void {
  const expected = token ? digest(token) : undefined;
  server.addHook('onRequest', async (request) => {
    // The matched route and not the URL, which has many spellings.
    const route = request.routeOptions.url;
    if (route === undefined) throw new Failure('NOT_FOUND', 'There is no such route.');
    if (OPEN_ROUTES.has(route)) return;
    if (!expected) throw new Failure('UNAUTHORIZED', 'The API is closed. Set BRIDGE_API_TOKEN to open it.');
    const given = /^Bearer +(.+)$/i.exec(request.headers.authorization ?? '')?.[1] ?? '';
    if (timingSafeEqual(digest(given), expected)) return;
    throw new Failure('UNAUTHORIZED', 'Send a valid token as "Authorization: Bearer <token>".');
  });
}
