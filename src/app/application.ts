import { NestFactory } from '@nestjs/core';
import { FastifyAdapter, type NestFastifyApplication } from '@nestjs/platform-fastify';
import type { DataSource } from 'typeorm';
import type { Runtime } from '../runtime/runtime';
import { Gate } from '../api/access/gate';
import { takeForms } from '../api/attachments/form';
import { serveConsole } from '../console/serve-console';
import { FailureFilter, refuseUrl } from '../api/http/failure.filter';
import { logRequests } from '../api/http/request-log';
import { takeRawBodies } from '../api/intake/raw-body';
import { NestLog } from './nest-log';
import { OperationsModule } from './app.module';
import { RuntimeModule } from '../runtime/runtime.module';

/** Long enough for the largest body on a slow line; a stalled upload does not keep its memory for ever. */
const REQUEST_TIMEOUT_MS = 300_000;

export async function createApplication(runtime: Runtime, dataSource: DataSource): Promise<NestFastifyApplication> {
  const { settings, log } = runtime;
  const adapter = new FastifyAdapter({ requestTimeout: REQUEST_TIMEOUT_MS, frameworkErrors: refuseUrl });
  const server = adapter.getInstance();
  logRequests(server, log);
  serveConsole(server);
  takeRawBodies(server, settings.BRIDGE_MAX_BYTES);
  takeForms(server, settings.BRIDGE_MAX_BYTES);
  const application = await NestFactory.create<NestFastifyApplication>(
    { module: OperationsModule, imports: [RuntimeModule.of(runtime, dataSource)] },
    adapter,
    { logger: new NestLog(log), bodyParser: false, abortOnError: false },
  );
  application.get(Gate).guard(server);
  return application.useGlobalFilters(new FailureFilter(runtime));
}
