import { cleanUp } from '../support/cleanup';
import { freshDatabase } from '../support/database';
import { startGateway, type TestGateway } from '../support/gateway';
import { lineTo } from '../support/line';
import { patient, payer, typingRequest } from '../support/messages';
import { until } from '../support/until';
import { startWmda } from '../support/wmda';
import { alerts, chartFile } from './alerts';

let gateway: TestGateway;
let line: Awaited<ReturnType<typeof lineTo>>;
let text: string;

const scrape = async () => (await fetch(`${gateway.api.url}/metrics`)).text();

/** The sum of a metric's samples that have these labels, if it has any. */
function value(name: string, labels: Record<string, string> = {}, from = text): number | undefined {
  const samples = from
    .split('\n')
    .filter((sample) => new RegExp(`^emdis_bridge_${name}[{ ]`).test(sample))
    .filter((sample) => Object.entries(labels).every(([label, is]) => sample.includes(`${label}="${is}"`)));
  return samples.length > 0 ? samples.reduce((sum, sample) => sum + Number(sample.split(' ').at(-1)), 0) : undefined;
}

beforeAll(async () => {
  line = await lineTo(await freshDatabase());
  gateway = await startGateway({ wmda: await startWmda(), env: { DATABASE_URL: line.url } });
  gateway.hub.send(payer(), patient(), typingRequest({ ACK_ID: 'XA-1' }));
  await gateway.hub.next('MSG_ACK');
  await gateway.api.postFml('MUSTERMANN: HUB_SND = "XA", HUB_RCV = "QQ", P_ID = "XA000123"; = = ;');
  await gateway.api.settled();
  await until('a poll', async () => value('last_poll_timestamp_seconds', {}, (text = await scrape())));
});
afterAll(cleanUp);

test("the metrics need no token, and are in Prometheus's text format", async () => {
  const reply = await fetch(`${gateway.api.url}/metrics`);
  expect(reply.status).toBe(200);
  expect(reply.headers.get('content-type')).toMatch(/^text\/plain; version=0\.0\.4/);
  expect(await reply.text()).toMatch(/^process_resident_memory_bytes \d+$/m);
});

test('each step of a request is counted once', () => {
  const outbound = { direction: 'outbound', partner: 'XB' };
  expect(value('messages_total', { ...outbound, type: 'TYP_REQ', outcome: 'received' })).toBe(1);
  expect(value('messages_total', { ...outbound, type: 'TYP_REQ', outcome: 'translated' })).toBe(1);
  expect(value('messages_total', { ...outbound, type: 'typingRequest', outcome: 'delivered' })).toBe(1);
  expect(value('messages_total', { direction: 'inbound', type: 'MSG_ACK', outcome: 'delivered' })).toBe(1);
});

test('held messages show in the count, the gauges and the status, under no name that the sender chose', async () => {
  const held = (await gateway.api.messages('held')).length;
  expect(held).toBe(2);
  expect(value('messages_total', { outcome: 'held', type: 'unknown', partner: 'unknown' })).toBe(held);
  expect(value('held_messages', { queue: 'translate' })).toBe(held);
  expect(value('held_by_code', { code: 'PARTNER_UNKNOWN', partner: 'unknown' })).toBe(1);
  expect(value('backlog_messages')).toBe(0);

  const { body } = await gateway.api.withToken(undefined).get('/health/status');
  expect(body.problems).toEqual([
    expect.stringMatching(/^1 message of no known partner held with FML_SYNTAX.*corrected statement/),
    expect.stringMatching(/^1 message of no known partner held with PARTNER_UNKNOWN.*messages retry/),
  ]);
  expect(text + JSON.stringify(body)).not.toMatch(/muster|QQ|XA000123/i);
});

test('calls to WMDA are timed by service and outcome', () => {
  for (const service of ['login', 'connect', 'search']) {
    expect(value('wmda_request_duration_seconds_count', { service, outcome: '2xx' })).toBeGreaterThan(0);
  }
  expect(value('last_poll_timestamp_seconds')).toBeGreaterThan(Date.now() / 1000 - 120);
});

test('every metric that the alerts and the dashboard name is served', () => {
  const { panels, templating } = JSON.parse(chartFile('dashboard.json'));
  const queries = [
    ...alerts().map(({ expr }) => expr),
    ...panels.flatMap(({ targets }: any) => targets.map(({ expr }: any) => expr)),
    ...templating.list.map(({ query }: any) => query),
  ];
  const named = queries.join(' ').match(/\b(emdis_bridge|process|nodejs)_\w+/g)!;
  expect(named.length).toBeGreaterThan(30);
  const isServed = (name: string) => new RegExp(`^(# TYPE )?${name}[{ ]`, 'm').test(text);
  expect(named.filter((name) => !isServed(name))).toEqual([]);
});

test('while Postgres is silent a scrape still answers, and claims no figure that it cannot know', async () => {
  line.silence();
  const started = Date.now();
  const [silent, status] = await Promise.all([scrape(), gateway.api.get('/health/status')]);
  expect(Date.now() - started).toBeLessThan(6000);
  expect(value('database_up', {}, silent)).toBe(0);
  for (const name of ['held_messages', 'in_doubt_messages', 'last_poll_timestamp_seconds']) {
    expect(value(name, {}, silent)).toBeUndefined();
  }
  expect(value('messages_total', {}, silent)).toBe(value('messages_total'));
  expect(status.body.problems).toEqual([expect.stringMatching(/^Postgres cannot be used.*DATABASE_URL/)]);
  line.cut();
});
