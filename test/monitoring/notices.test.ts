import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { text } from 'node:stream/consumers';
import { setTimeout as pause } from 'node:timers/promises';
import { MailServers } from '../ecs/servers';
import { cleanUp, onCleanUp } from '../support/cleanup';
import { prepareGateway, startGateway } from '../support/gateway';
import { lineTo } from '../support/line';
import { patient, payer, typingRequest } from '../support/messages';
import { until } from '../support/until';
import { startWmda } from '../support/wmda';

afterAll(cleanUp);

const ASTRAY = 'TXT_MSG: HUB_SND = "XZ", HUB_RCV = "XB", P_ID = "XZ777", TXT_LINE1 = "Jürgen Muster";';
const MINUTE = 60_000;

async function webhook(failures = 0) {
  const got: any[] = [];
  const server = createServer(async (request, response) => {
    const body = JSON.parse(await text(request));
    if (failures-- <= 0) got.push(body);
    response.writeHead(failures < 0 ? 204 : 500).end();
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onCleanUp(() => void server.close().closeAllConnections());
  return { got, url: `http://127.0.0.1:${(server.address() as AddressInfo).port}/secret-path` };
}

test.concurrent('two replicas send one notice for all that is new, and none again after a restart', async () => {
  const [wmda, { got, url }] = await Promise.all([startWmda(), webhook(1)]);
  const gateway = await prepareGateway({ wmda, env: { BRIDGE_NOTIFY_URL: url, BRIDGE_SILENCE_MS: '200' } });
  const replicas = await Promise.all([gateway.start(), gateway.replica().then((other) => other.start())]);
  gateway.hub.send(payer(), patient(), typingRequest());
  await gateway.api.postFml(ASTRAY.repeat(3));
  await until('a notice', () => got.length > 0, MINUTE);
  expect(got).toMatchObject([
    {
      hub: 'XA',
      problems: [
        { kind: 'held', count: 3 },
        { kind: 'unacknowledged', count: 1 },
      ],
    },
  ]);
  expect(JSON.stringify(got)).not.toMatch(/XZ777|Muster|XA000123|XB4711|XA27/);
  expect(replicas.map(({ output }) => output).join()).toContain('The webhook answered with HTTP 500.');
  expect(replicas.map(({ output }) => output).join()).not.toContain('secret-path');

  await Promise.all(replicas.map((replica) => replica.restart()));
  await pause(8000);
  expect(got).toHaveLength(1);
  await gateway.api.postFml(ASTRAY);
  await until('a second notice', () => got.length > 1, MINUTE);
  expect(got[1].problems).toMatchObject([{ kind: 'held', count: 4 }]);
});

test.concurrent('an outage of Postgres is reported too, by one replica', async () => {
  const [wmda, { got, url }] = await Promise.all([startWmda(), webhook()]);
  const gateway = await prepareGateway({ wmda, env: { BRIDGE_NOTIFY_URL: url } });
  const postgres = await lineTo(gateway.env.DATABASE_URL!);
  await gateway.start({ DATABASE_URL: postgres.url });
  await (await gateway.replica()).start();
  await pause(4000);
  postgres.cut();
  await until('a notice', () => got.length > 0, MINUTE);
  await pause(7000);
  expect(got).toMatchObject([
    { problems: [{ kind: 'outage', text: expect.stringContaining('Postgres cannot be used') }] },
  ]);
});

test.concurrent('an outage of WMDA is reported by mail', async () => {
  const [wmda, mail] = await Promise.all([startWmda(), MailServers.start()]);
  const env = { BRIDGE_NOTIFY_URL: mail.smtpUrl, BRIDGE_NOTIFY_TO: 'it@example.org', WMDA_CLIENT_SECRET: 'expired' };
  await startGateway({ wmda, env });
  await until('a mail', () => mail.accepted.length > 0, MINUTE);
  expect(mail.accepted).toMatchObject([{ to: 'it@example.org', subject: 'emdis-bridge XA: 1 new problem (outage)' }]);
  expect(mail.accepted[0]!.raw.toString().replaceAll('=\r\n', '')).toContain('WMDA_LOGIN_REFUSED');
});
