import type { Logger } from 'pino';
import type { FastifyInstance } from 'fastify';
import { NestFactory } from '@nestjs/core';
import { FastifyAdapter, type NestFastifyApplication } from '@nestjs/platform-fastify';
import { Gate } from '../api/access/gate';
import { takeForms } from '../api/attachments/form';
import { FailureFilter, refuseUrl } from '../api/http/failure.filter';
import { takeRawBodies } from '../api/intake/raw-body';
import { serveConsole } from '../console/serve-console';
import { type Resources, RuntimeModule } from '../runtime/runtime.module';
import { AppModule } from './app.module';
import { NestLog } from './nest-log';

/** Logs the route's pattern and never the URL, whose path and query are the caller's words. */
function logRequests(server: FastifyInstance, log: Logger): void {
  server.addHook('onResponse', async ({ method, routeOptions }, { statusCode: status, elapsedTime }) => {
    const level = [401, 403, 413].includes(status) ? 'warn' : 'debug';
    log[level]({ method, route: routeOptions.url, status, ms: Math.round(elapsedTime) }, 'request answered');
  });
}

/** Long enough for the largest body on a slow line; a stalled upload does not keep its memory for ever. */
const REQUEST_TIMEOUT_MS = 300_000;

export async function createApplication(resources: Resources): Promise<NestFastifyApplication> {
  const { settings, log } = resources;
  const adapter = new FastifyAdapter({ requestTimeout: REQUEST_TIMEOUT_MS, frameworkErrors: refuseUrl });
  const server = adapter.getInstance();
  logRequests(server, log);
  serveConsole(server);
  takeRawBodies(server, settings.BRIDGE_MAX_BYTES);
  takeForms(server, settings.BRIDGE_MAX_BYTES);
  const application = await NestFactory.create<NestFastifyApplication>(
    { module: AppModule, imports: [RuntimeModule.of(resources)] },
    adapter,
    { logger: new NestLog(log), bodyParser: false, abortOnError: false },
  );
  application.get(Gate).guard(server);
  return application.useGlobalFilters(new FailureFilter(settings, log));
}
