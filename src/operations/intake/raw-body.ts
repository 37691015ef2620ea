import type { FastifyInstance } from 'fastify';

export const INTAKE_ROUTE = '/api/v1/emdis';

const BYTES = 'application/octet-stream';

/** Hubs label FML in every way, or not at all. Its charset is found from the bytes, so the label is set aside. */
export function takeRawBodies(server: FastifyInstance, bodyLimit: number): void {
  server.addHook('onRequest', async (request) => {
    if (request.routeOptions.url === INTAKE_ROUTE) request.raw.headers['content-type'] = BYTES;
  });
  server.addContentTypeParser(BYTES, { parseAs: 'buffer', bodyLimit }, (_request, body, done) => done(null, body));
}
