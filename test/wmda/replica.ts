import { pino } from 'pino';
import type { Settings } from '../../src/config/settings';
import { Runtime } from '../support/runtime';
import { WmdaClients } from '../../src/wmda/wmda-clients';
import type { Worker } from '../../src/runtime/worker';
import { Database } from '../../src/database/database';
import { onCleanUp } from '../support/cleanup';
import { mappingsWith } from '../translation/in-memory-gateway';

/** Runs one worker as a gateway would, with a quick sweep and its log kept. */
export function startReplica(url: string, settings: Settings, make: (runtime: Runtime) => Worker) {
  const logs: any[] = [];
  const database = new Database(url);
  const log = pino({ level: 'debug' }, { write: (line: string) => logs.push(JSON.parse(line)) });
  const runtime = new Runtime(settings, mappingsWith(), database, log);
  const clients = runtime.get(WmdaClients);
  const worker = make(runtime);
  worker.onApplicationBootstrap();
  const sweep = setInterval(() => worker.wake(), 20);
  let stopped: Promise<void> | undefined;
  const stop = () =>
    (stopped ??= (async () => {
      clearInterval(sweep);
      await worker.beforeApplicationShutdown();
      await clients.onApplicationShutdown();
      await database.close();
    })());
  onCleanUp(stop);
  const outages = () => logs.filter(({ msg }) => /^outage/.test(msg)).map(({ msg, subject }) => `${subject}: ${msg}`);
  return { logs, outages, stop };
}

/** Ends the connections that hold a lead in this database, as a restart of Postgres would. */
export const CUT_LEADS = `SELECT pg_terminate_backend(pid, 5000) FROM pg_locks
  WHERE locktype = 'advisory' AND database = (SELECT oid FROM pg_database WHERE datname = current_database())`;
