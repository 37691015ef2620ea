import 'reflect-metadata';
import { pino } from 'pino';
import { createApplication } from '../../src/app/application';
import { loadMappings } from '../../src/config/load-mappings';
import { loadSettings } from '../../src/config/settings';
import { Database } from '../../src/database/database';
import { openDataSource } from '../../src/database/migrate';
import { ENTITIES } from '../../src/journal/entities';
import { onCleanUp } from '../support/cleanup';
import { prepareGateway } from '../support/gateway';
import { startWmda } from '../support/wmda';

export const TOKENS = {
  hub: 'hub-token-0123456789',
  viewer: 'viewer-token-0123456789',
  operator: 'operator-token-0123456789',
};
export type Who = keyof typeof TOKENS;

/** A gateway in the test's own process, where its routes can be listed. XB and XC are on HTTP, XD's command always fails. */
export async function startInProcess() {
  const wmda = await startWmda();
  const gateway = await prepareGateway({
    wmda,
    env: {
      BRIDGE_ADAPTER_COMMAND: '/bin/false',
      BRIDGE_API_TOKENS: `our-hub:hub:${TOKENS.hub},desk:viewer:${TOKENS.viewer},it:operator:${TOKENS.operator}`,
    },
    mappings: {
      'partners/XB.yaml': 'transport: http',
      'partners/XC.yaml': 'hubCode: XC\nion: 9993\ntransport: http\ncharset: ISO-8859-2\nfirstSpoolNumber: 70',
      'partners/XD.yaml': 'hubCode: XD\nion: 9994\ntransport: adapter',
    },
  });
  const settings = loadSettings(gateway.env);
  const database = new Database(settings.DATABASE_URL!);
  const dataSource = await openDataSource(database.url, undefined, ENTITIES);
  const [mappings, log] = [loadMappings(settings.BRIDGE_MAPPINGS_DIR), pino({ level: 'silent' })];
  const application = await createApplication({ settings, mappings, log, database, dataSource });
  onCleanUp(async () => {
    await application.close();
    await Promise.all([database.close(), dataSource.destroy()]);
  });
  const routes: string[] = [];
  const server = application.getHttpAdapter().getInstance();
  server.addHook('onRoute', ({ method, url }) => void routes.push(...[method].flat().map((one) => `${one} ${url}`)));
  await application.listen(settings.PORT, '127.0.0.1');

  function call(token: string | undefined, route: string, init: RequestInit = {}): Promise<Response> {
    const [method, path] = route.split(' ');
    const headers = { ...(token && { authorization: `Bearer ${token}` }), ...init.headers };
    return fetch(gateway.api.url + path, { ...init, method, headers, redirect: 'manual' });
  }
  return { wmda, gateway, database, routes, call, as: (who: Who) => gateway.api.withToken(TOKENS[who]) };
}

export type InProcess = Awaited<ReturnType<typeof startInProcess>>;
