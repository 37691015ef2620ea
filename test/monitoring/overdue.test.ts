import { mkdirSync, readdirSync, utimesSync } from 'node:fs';
import { join } from 'node:path';
import { confirm, inDays, posted, reservationRequest, respond } from '../console/partner';
import { cleanUp, tempFolder } from '../support/cleanup';
import { query } from '../support/database';
import { startGateway, type TestGateway } from '../support/gateway';
import { PAIR, patient, payer, sampleRequest, typingRequest } from '../support/messages';
import { until } from '../support/until';
import { startWmda, type Wmda } from '../support/wmda';

let gateway: TestGateway;
let wmda: Wmda;
const legacy = join(tempFolder(), 'ecs');

beforeAll(async () => {
  mkdirSync(legacy);
  wmda = await startWmda();
  const mappings = {
    'partners/XB.yaml': 'keepOnEmdis: [sample]\ndueDays: { typing: 10 }\nurgentDueDays: { typing: 3 }\n',
  };
  gateway = await startGateway({ wmda, mappings, env: { BRIDGE_LEGACY_SPOOL_DIR: legacy } });
  gateway.hub.send(payer(), patient());
});
afterAll(cleanUp);

const age = (refCode: string, hours: number) =>
  query(
    gateway.env.DATABASE_URL!,
    `UPDATE correlation SET created_at = now() - interval '${hours} hours' WHERE ref_code = $1`,
    [refCode],
  );
const items = async (route: string) => (await gateway.api.get(`/api/v1/${route}`)).body.items;
const overdue = async () =>
  (await items('correlations?overdue=true')).map(({ refCode, overdueFor }: any) => `${refCode} ${overdueFor}`);
const metrics = async () => (await fetch(`${gateway.api.url}/metrics`)).text();

/** A slow reading is kept for some seconds. */
const statusWith = (counts: Record<string, number>) =>
  until(JSON.stringify(counts), async () => {
    const { body } = await gateway.api.get('/health/status');
    return Object.entries(counts).every(([name, count]) => body.overdue[name] === count) && body;
  });

test('a request is overdue without an acknowledgement after 4 hours, and without a result after its own due time', async () => {
  gateway.hub.send(typingRequest({ REF_CODE: 'U', URGENT: 'Y' }), typingRequest({ REF_CODE: 'N', URGENT: 'N' }));
  const requests = [await posted(gateway, 'U'), await posted(gateway, 'N')];
  await Promise.all([age('U', 4.1), age('N', 3.9)]);
  expect(await overdue()).toEqual(['U acknowledgement']);
  const status = await statusWith({ unacknowledged: 1, results: 0 });
  expect(status).toMatchObject({
    status: 'degraded',
    problems: [expect.stringContaining('1 request (1 urgent) that partner XB has not')],
  });
  expect(await metrics()).toContain('emdis_bridge_unacknowledged_requests{partner="XB"} 1\n');

  await age('N', 5);
  for (const { referenceMessageId } of requests) respond(wmda, referenceMessageId, 'acknowledge');
  await until('the acknowledgements', async () => (await overdue()).length === 0);
  await Promise.all([age('U', 3 * 24 + 1), age('N', 10 * 24 - 1)]);
  expect(await overdue()).toEqual(['U result']);
  await age('N', 10 * 24 + 1);
  expect(await overdue()).toEqual(['N result', 'U result']);
  expect(await items('correlations?urgent=true')).toMatchObject([{ refCode: 'U', network: 'match-connect' }]);
  expect((await statusWith({ unacknowledged: 0, results: 2 })).status).toBe('ok');
  expect(await metrics()).toContain('emdis_bridge_overdue_results{partner="XB"} 2\n');
});

test('a cancellation ends that, until the partner refuses it', async () => {
  gateway.hub.send({ type: 'REQ_CAN', ...PAIR, REF_CODE: 'N', REQ_TYPE: 'TYP', REASON_CNCL: 'FND' });
  const { metaInformation } = await wmda.partner.next('requestCancellationRetrieve');
  expect(await overdue()).toEqual(['U result']);
  respond(wmda, metaInformation.referenceMessageId, 'deny', 'Already typed');
  expect((await statusWith({ refusedCancellations: 1, results: 2 })).status).toBe('degraded');
  expect(await metrics()).toContain('emdis_bridge_refused_cancellations{partner="XB"} 1\n');
});

test('files count once they have lain for 4 hours, and a request on EMDIS needs no acknowledgement', async () => {
  gateway.hub.send(sampleRequest({ REF_CODE: 'S' }));
  const folders = [join(gateway.hub.spool, 'from_XB'), join(legacy, 'to_XB')];
  const firstIn = (folder: string) =>
    readdirSync(folder)
      .sort()
      .find((name) => /^\d+\.msg$/.test(name));
  await until('the files', () => folders.every(firstIn));
  await Promise.all([age('S', 5), statusWith({ uncollectedFiles: 0 })]);
  for (const folder of folders) utimesSync(join(folder, firstIn(folder)!), 0, Date.now() / 1000 - 5 * 3600);
  const { problems } = await statusWith({ uncollectedFiles: 2, unacknowledged: 0 });
  expect(problems.join()).toMatch(
    /The hub has not collected 1 file in from_XB.* 5 hours.*The old ECS has not collected 1 file in to_XB/,
  );
  expect(await metrics()).toMatch(
    /uncollected_files\{partner="XB"\} 1\n[^]*uncollected_legacy_files\{partner="XB"\} 1\n/,
  );
  gateway.hub.received();
  await statusWith({ uncollectedFiles: 1 });
});

test('a reservation is listed while it stands, and is reported in its last 7 days', async () => {
  const other = { D_ID: 'XB4712', D_GRID: '9992000000000471229' };
  gateway.hub.send(reservationRequest('R1'), reservationRequest('R2', other));
  confirm(wmda, (await posted(gateway, 'R1')).referenceMessageId, inDays(30));
  confirm(wmda, (await posted(gateway, 'R2')).referenceMessageId, inDays(5), { grid: other.D_GRID });
  await until('both', async () => (await items('reservations')).length === 2);
  const both = [
    { patient: PAIR.P_ID, donor: 'XB4712', partner: 'XB', requester: 'hub', until: inDays(5), expiring: true },
    { patient: PAIR.P_ID, donor: 'XB4711', until: inDays(30), expiring: false },
  ];
  expect(await items('reservations')).toMatchObject(both);
  expect(JSON.stringify(await statusWith({ expiringReservations: 1 }))).not.toMatch(/XA000123|XB471/);

  // As the previous release left them.
  await query(gateway.env.DATABASE_URL!, 'UPDATE directory SET reserved_until = DEFAULT');
  await gateway.restart();
  await until('both again', async () => (await items('reservations')).length === 2);
  expect(await items('reservations')).toMatchObject(both);

  gateway.hub.send({ type: 'REQ_CAN', ...PAIR, ...other, REF_CODE: 'R2', REQ_TYPE: 'RSV', REASON_CNCL: 'FND' });
  await statusWith({ expiringReservations: 0 });
  expect(await items('reservations')).toMatchObject([{ donor: 'XB4711' }]);
  expect(await items('partners')).toMatchObject([
    {
      hubCode: 'XB',
      keepOnEmdis: ['sample'],
      overdueRequests: 2,
      refusedCancellations: 1,
      lastHeard: expect.stringContaining(inDays(0)),
    },
  ]);
});
