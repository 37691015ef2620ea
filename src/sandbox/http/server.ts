import { fastify, type FastifyInstance, type FastifyReply, type FastifyRequest } from 'fastify';
import type { Controls } from '../sandbox';
import { type Api, type Call, json, jsonOf, refused, type Reply } from './call';
import { INSPECTION } from './inspection';

/** Above the largest attachment, so that one a little too large gets its own refusal. */
const BODY_LIMIT = 16 * 1024 * 1024;
/** A DIFF file may hold 50,000 records. */
const UPLOAD_LIMIT = 256 * 1024 * 1024;

function bodyOf({ body }: FastifyRequest): Buffer {
  return Buffer.isBuffer(body) ? body : Buffer.alloc(0);
}

function write(response: FastifyReply, { status, headers = {}, body }: Reply): FastifyReply {
  return response.code(status).headers(headers).send(body);
}

/** `bases` holds the path below which each API lies. */
export function buildServer(
  bases: Record<Api, string>,
  handle: (call: Call) => Promise<Reply>,
  controls: Controls,
): FastifyInstance {
  // A call that a hook keeps hanging must not hold up close().
  const server = fastify({ bodyLimit: BODY_LIMIT, forceCloseConnections: true });
  // Bodies stay bytes, so that the hooks also see the calls that cannot be parsed.
  server.removeAllContentTypeParsers();
  server.addContentTypeParser('*', { parseAs: 'buffer' }, (_request, body, done) => done(null, body));

  for (const api of Object.keys(bases) as Api[]) {
    const bodyLimit = api === 'upload' ? UPLOAD_LIMIT : BODY_LIMIT;
    server.all<{ Params: { '*': string } }>(`${bases[api]}/*`, { bodyLimit }, async (request, response) => {
      const { method, headers, params, socket } = request;
      const hangUp = (): void => void socket.destroy();
      const call: Call = { api, method, path: params['*'], headers, body: bodyOf(request), hangUp };
      const instead = await controls.hooks.before?.(call);
      if (instead) return write(response, instead);
      const reply = await handle(call);
      return write(response, (await controls.hooks.after?.(call, reply)) ?? reply);
    });
  }

  for (const [method, path, run] of INSPECTION) {
    server.route({
      method,
      url: `/sandbox/${path}`,
      handler: (request, response) => {
        try {
          const input = method === 'GET' ? request.query : jsonOf({ headers: request.headers, body: bodyOf(request) });
          return write(response, json(run(controls, input)));
        } catch (error) {
          return write(response, refused(error));
        }
      },
    });
  }
  return server;
}
