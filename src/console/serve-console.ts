import type { FastifyInstance, FastifyRequest } from 'fastify';
import type { FailureSummary } from '../common/failure';
import { HOME } from './markup/links';
import { failurePage } from './pages/failure';

/** The content types that a console form is given, each with its limit. A correction holds a whole statement. */
const FORMS = { 'application/x-console-form': 16 * 1024, 'application/x-console-mending': 128 * 1024 };
const HTML = 'text/html; charset=utf-8';

const HEADERS = {
  'content-security-policy':
    "default-src 'none'; style-src 'self'; img-src 'self'; form-action 'self'; frame-ancestors 'none'; base-uri 'none'",
  'cache-control': 'no-store',
  'x-content-type-options': 'nosniff',
  // Not no-referrer, under which a browser sends our own forms with the origin `null`.
  'referrer-policy': 'same-origin',
  'cross-origin-opener-policy': 'same-origin',
  'cross-origin-resource-policy': 'same-origin',
};

function isConsole({ routeOptions, url }: FastifyRequest): boolean {
  return /^\/console($|[/?])/.test(routeOptions.url ?? url);
}

/** Sign-in is open to all, and must not reach the parsers that take 64 MiB. Nothing, for an operator's files. */
function formOf({ routeOptions: { url = '' } }: FastifyRequest): keyof typeof FORMS | undefined {
  if (url.endsWith('/attachments')) return undefined;
  return url.includes('/mend/') ? 'application/x-console-mending' : 'application/x-console-form';
}

/** What holds for everything below /console, whichever route or hook answers. It comes before the gate. */
export function serveConsole(server: FastifyInstance): void {
  server.addHook('onRequest', async (request, reply) => {
    if (!isConsole(request)) return;
    reply.headers(HEADERS);
    if (request.url === `${HOME}/`) return reply.redirect(HOME);
    // Only a session counts here. A proxy with a login of its own may pass that on.
    delete request.raw.headers.authorization;
    if (request.method === 'POST')
      request.raw.headers['content-type'] = formOf(request) ?? request.headers['content-type'];
  });
  for (const [type, bodyLimit] of Object.entries(FORMS))
    server.addContentTypeParser(type, { parseAs: 'string', bodyLimit }, (_request, body, done) => done(null, body));
  server.addHook('onSend', (request, reply, payload, done) => {
    if (typeof payload !== 'string' || !isConsole(request)) return done(null, payload);
    const type = String(reply.getHeader('content-type'));
    const failed = type.startsWith('application/json');
    if (failed || type.startsWith('text/plain')) reply.type(HTML);
    done(
      null,
      failed ? failurePage(reply.statusCode, JSON.parse(payload) as FailureSummary, request.session) : payload,
    );
  });
}
