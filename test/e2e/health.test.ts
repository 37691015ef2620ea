import { cleanUp } from '../support/cleanup';
import { freshDatabase } from '../support/database';
import { startGateway, type TestGateway } from '../support/gateway';
import { lineTo } from '../support/line';
import { example, patient, payer, typingRequest } from '../support/messages';
import { until } from '../support/until';
import { startWmda } from '../support/wmda';

afterEach(cleanUp);

function statusThat({ api }: TestGateway, fits: (status: any) => unknown): Promise<any> {
  let status: any;
  return until(
    () => `another status than ${JSON.stringify(status)}`,
    async () => Boolean(fits((status = (await api.get('/health/status')).body))) && status,
  );
}

test('while WMDA is away the gateway is degraded, but ready and taking messages in', async () => {
  const wmda = await startWmda();
  const gateway = await startGateway({ wmda });
  expect(await statusThat(gateway, ({ lastPoll }) => lastPoll)).toMatchObject({
    status: 'ok',
    troubles: [],
    inDoubt: 0,
  });

  await wmda.close();
  gateway.hub.send(payer(), patient(), typingRequest());

  const status = await statusThat(gateway, ({ troubles, backlog }) => troubles.length && backlog.pending.count);
  expect(status).toMatchObject({ status: 'degraded', backlog: { pending: { oldestSeconds: expect.any(Number) } } });
  expect(JSON.stringify(status)).not.toMatch(/XA000123|Muster/);
  expect((await gateway.api.get('/health/ready')).status).toBe(200);
  expect((await gateway.api.postFml(example('typing-request.from-hub.msg'))).status).toBe(202);
});

test('while Postgres is away the gateway lives but answers 503, and then recovers', async () => {
  const line = await lineTo(await freshDatabase());
  const gateway = await startGateway({ wmda: await startWmda(), env: { DATABASE_URL: line.url } });
  const { api } = gateway;

  line.cut();
  expect((await api.get('/health/live')).status).toBe(200);
  expect((await api.get('/health/ready')).status).toBe(503);
  expect(await api.get('/health/status')).toMatchObject({
    status: 200,
    body: { status: 'degraded', database: 'down' },
  });
  expect((await api.get('/api/v1/messages')).status).toBe(503);
  const refused = await api.postFml(example('typing-request.from-hub.msg'));
  expect(refused).toMatchObject({ status: 503, body: { code: 'DATABASE_DOWN' }, headers: { 'retry-after': '5' } });

  line.mend();
  await statusThat(gateway, ({ status }) => status === 'ok');
  expect((await api.postFml(example('typing-request.from-hub.msg'))).status).toBe(202);
  await gateway.hub.next('MSG_ACK');
});
