import type { FastifyInstance } from 'fastify';

export const INTAKE_ROUTE = '/api/v1/emdis';

/** A confirmation has no body, whatever type the hub's client announces for it. */
const UNLABELLED = [INTAKE_ROUTE, '/api/v1/hub/messages/:id/confirm'];

const BYTES = 'application/octet-stream';

/** Hubs label FML in every way, or not at all. Its charset is found from the bytes, so the label is set aside. */
export function takeRawBodies(server: FastifyInstance, bodyLimit: number): void {
  server.addHook('onRequest', async (request) => {
    if (UNLABELLED.includes(request.routeOptions.url ?? '')) request.raw.headers['content-type'] = BYTES;
  });
  server.addContentTypeParser(BYTES, { parseAs: 'buffer', bodyLimit }, (_request, body, done) => done(null, body));
}
