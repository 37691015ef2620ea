import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { text } from 'node:stream/consumers';
import { setTimeout as pause } from 'node:timers/promises';
import { MailServers } from '../ecs/servers';
import { cleanUp, onCleanUp } from '../support/cleanup';
import { query } from '../support/database';
import { prepareGateway, startGateway } from '../support/gateway';
import { lineTo } from '../support/line';
import { patient, payer, typingRequest } from '../support/messages';
import { until } from '../support/until';
import { startWmda } from '../support/wmda';

afterAll(cleanUp);

const ASTRAY = 'TXT_MSG: HUB_SND = "XZ", HUB_RCV = "XB", P_ID = "XZ777", TXT_LINE1 = "Jürgen Muster";';
const MINUTE = 60_000;

/** It keeps the notices with a problem of that kind, since a busy machine can cause others. */
async function webhook(kind: string, isUp = () => true) {
  const got: any[] = [];
  const server = createServer(async (request, response) => {
    const body = JSON.parse(await text(request));
    if (isUp() && body.problems.some((problem: any) => problem.kind === kind)) got.push(body);
    response.writeHead(isUp() ? 204 : 500).end();
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onCleanUp(() => void server.close().closeAllConnections());
  return { got, url: `http://127.0.0.1:${(server.address() as AddressInfo).port}/secret-path` };
}

test.concurrent('two replicas send one notice for all that is new, and none again after a restart', async () => {
  let isUp = false;
  const [wmda, { got, url }] = await Promise.all([startWmda(), webhook('held', () => isUp)]);
  const gateway = await prepareGateway({ wmda, env: { BRIDGE_NOTIFY_URL: url, BRIDGE_SILENCE_MS: '200' } });
  const replicas = await Promise.all([gateway.start(), gateway.replica().then((other) => other.start())]);
  gateway.hub.send(payer(), patient(), typingRequest());
  await gateway.api.postFml(ASTRAY.repeat(3));
  await until('both problems, and a notice that failed', async () => {
    const { overdue, troubles } = (await gateway.api.get('/health/status')).body;
    return overdue?.unacknowledged === 1 && troubles.some(({ code }: any) => code === 'NOTICE_FAILED');
  });
  // A look that is under way may not have seen both.
  await pause(3500);
  isUp = true;
  await until('a notice', () => got.length > 0, MINUTE);
  expect(got).toMatchObject([{ hub: 'XA' }]);
  const counts = ({ problems }: any) => Object.fromEntries(problems.map(({ kind, count }: any) => [kind, count]));
  expect(counts(got[0])).toMatchObject({ held: 3, unacknowledged: 1 });
  expect(JSON.stringify(got)).not.toMatch(/XZ777|Muster|XA000123|XB4711|XA27/);
  expect(replicas.map(({ output }) => output).join()).toContain('The webhook answered with HTTP 500.');
  expect(replicas.map(({ output }) => output).join()).not.toContain('secret-path');

  await Promise.all(replicas.map((replica) => replica.restart()));
  await pause(8000);
  expect(got).toHaveLength(1);
  await gateway.api.postFml(ASTRAY);
  await until('a second notice', () => got.length > 1, MINUTE);
  expect([counts(got[1]).held, counts(got[1]).unacknowledged]).toEqual([4, undefined]);
});

test.concurrent('an outage of Postgres is reported too, by one replica', async () => {
  const [wmda, { got, url }] = await Promise.all([startWmda(), webhook('outage')]);
  const gateway = await prepareGateway({ wmda, env: { BRIDGE_NOTIFY_URL: url } });
  const direct = gateway.env.DATABASE_URL!;
  const postgres = await lineTo(direct);
  await gateway.start({ DATABASE_URL: postgres.url });
  const lock = "SELECT FROM pg_locks WHERE granted AND objid = (hashtextextended('lead notices', 0) & 4294967295)::oid";
  const own = `${lock} AND database = (SELECT oid FROM pg_database WHERE datname = current_database())`;
  await until('the lead for notices', async () => (await query(direct, own)).length > 0);
  await (await gateway.replica()).start();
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
