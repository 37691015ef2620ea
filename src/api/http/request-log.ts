import type { FastifyInstance } from 'fastify';
import type { Logger } from 'pino';

/** Logs the route's pattern and never the URL, whose path and query are the caller's words. */
export function logRequests(server: FastifyInstance, log: Logger): void {
  server.addHook('onResponse', async ({ method, routeOptions }, { statusCode: status, elapsedTime }) => {
    const level = [401, 403, 413].includes(status) ? 'warn' : 'debug';
    log[level]({ method, route: routeOptions.url, status, ms: Math.round(elapsedTime) }, 'request answered');
  });
}
