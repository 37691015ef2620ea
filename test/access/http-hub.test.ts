import { appendEntries } from '../../src/journal/journal';
import type { Api } from '../support/api';
import { cleanUp } from '../support/cleanup';
import { exampleJson } from '../support/messages';
import { until } from '../support/until';
import { type InProcess, startInProcess, TOKENS } from './rig';

const HUB = '/api/v1/hub';

let rig: InProcess;
let hub: Api;

beforeAll(async () => {
  rig = await startInProcess();
  hub = rig.as('hub');
});
afterEach(async () => {
  for (let items = await offers(); items.length > 0; items = await offers()) await confirm(items.map(({ id }) => id));
});
afterAll(cleanUp);

const offers = async (query = '', api = hub): Promise<any[]> => (await api.get(`${HUB}/messages?${query}`)).body.items;
const confirm = (ids: unknown[], api = hub) =>
  api.call('POST', `${HUB}/confirm`, JSON.stringify({ ids }), { 'content-type': 'application/json' });

function queue(partners: string[], content = Buffer.from('TXT_MSG: TXT_LINE1 = "x";'), state?: 'held') {
  const entry = { queue: 'hub', direction: 'inbound', type: 'TXT_MSG', content, context: {}, state } as const;
  return appendEntries(
    rig.database,
    partners.map((partner) => ({ ...entry, partner })),
  );
}

test('a request is offered until it is confirmed, on any replica, and only then acknowledged, once', async () => {
  const { partner } = rig.wmda;
  const sent = await partner.send(
    'sampleRequestRequest',
    exampleJson('sample-request.from-match-connect.json').originalMessage,
  );
  const offer = await until('the request', async () => (await offers())[0]);
  expect(offer).toMatchObject({
    partner: 'XB',
    number: 1,
    charset: 'ISO-8859-1',
    text: expect.stringContaining('SMP_REQ'),
  });

  const replica = await (await rig.gateway.replica()).start();
  const other = replica.api.withToken(TOKENS.hub);
  expect(await offers('', other)).toEqual([offer]);
  expect(await partner.received('MessageResponseRetrieve')).toEqual([]);

  const replies = await Promise.all([hub, other, hub, other].map((api) => confirm([offer.id], api)));
  expect(replies.map(({ body }) => body.items[0].repeated).sort()).toEqual([false, true, true, true]);
  expect(await partner.responseTo(sent)).toMatchObject({ responseType: 'acknowledge' });
  await hub.settled();
  expect(await partner.received('MessageResponseRetrieve')).toHaveLength(1);
  expect(await offers()).toEqual([]);

  await queue(Array(40).fill('XB'));
  const pages = await Promise.all([7, 40, 13, 40].map((limit, at) => offers(`limit=${limit}`, at % 2 ? hub : other)));
  await replica.stop('SIGKILL');
  const all = await offers();
  expect(all.map(({ number }) => number)).toEqual(Array.from({ length: 40 }, (_, at) => at + 2));
  for (const page of pages) expect(page).toEqual(all.slice(0, page.length));
  expect(replica.output).not.toMatch(/"partner":"X[BC]".*not built/);

  const { body } = await rig.as('operator').get(`/api/v1/audit?message=${offer.id}`);
  expect(body.items.map(({ action }: any) => action)).toEqual(['hub.confirm', 'hub.fetch', 'hub.fetch']);
});

test("the bytes are exact, and the text is read in the partner's charset", async () => {
  const bytes = Buffer.from('TXT_MSG: TXT_LINE1 = "\xa3\xf3d\xbc";\r\n', 'latin1');
  const [id] = await queue(['XC'], bytes);
  for (const path of ['next', `messages/${id}`]) {
    const reply = await rig.call(TOKENS.hub, `GET ${HUB}/${path}`);
    expect(Buffer.from(await reply.arrayBuffer())).toEqual(bytes);
    expect(Object.fromEntries(reply.headers)).toMatchObject({
      'content-type': 'text/plain; charset=ISO-8859-2',
      'emdis-id': id,
      'emdis-partner': 'XC',
      'emdis-number': '70',
    });
  }
  expect(await offers()).toMatchObject([
    { text: 'TXT_MSG: TXT_LINE1 = "Łódź";\r\n', base64: bytes.toString('base64') },
  ]);

  const reply = await hub.call('POST', `${HUB}/messages/${id}/confirm`, '', { 'content-type': 'application/json' });
  expect(reply).toMatchObject({ status: 200, body: { id, repeated: false } });
  expect((await rig.call(TOKENS.hub, `GET ${HUB}/next`)).status).toBe(204);
  expect((await hub.get(`${HUB}/messages/${id}`)).status).toBe(404);
});

test("partners' messages come oldest first, and another transport's never", async () => {
  const [b1, d, c, b2] = await queue(['XB', 'XD', 'XC', 'XB']);
  await rig.database.query('UPDATE journal SET number = 1 WHERE id = $1', [d]);
  expect((await offers()).map(({ id }) => id)).toEqual([b1, c, b2]);
  expect((await offers('partner=xc')).map(({ id }) => id)).toEqual([c]);
  for (const path of ['messages?partner=XD', `messages/${d}`])
    expect((await hub.get(`${HUB}/${path}`)).status).toBe(404);
  expect((await confirm([d])).status).toBe(404);
});

test('a list with an id that was never offered confirms nothing', async () => {
  const ids = await queue(['XB', 'XB']);
  await offers('limit=1');
  expect(await confirm(ids)).toMatchObject({ status: 404, body: { cause: expect.stringContaining(ids[1]!) } });
  expect(await offers()).toHaveLength(2);
  expect((await confirm([Number(ids[0]), ids[0]])).body.items).toEqual([{ id: ids[0], repeated: false }]);
  for (const bad of [[], ['x'], [1.5]]) expect((await confirm(bad)).status).toBe(400);
});

test('an old entry that is retried goes behind those that have their numbers', async () => {
  const [old] = await queue(['XB'], undefined, 'held');
  await queue(['XB']);
  const [first] = await offers();
  await rig.database.query("UPDATE journal SET state = 'pending' WHERE id = $1", [old]);
  expect(await offers('limit=1')).toEqual([first]);
  expect(await offers()).toMatchObject([first, { id: old, number: first.number + 1 }]);
});

test('a page ends after 4 MiB, and holds at least one message', async () => {
  await queue(['XB'], Buffer.alloc(4 * 1024 * 1024, ' '));
  await queue(['XB']);
  const page = await offers();
  expect(page.length).toBe(1);
  await confirm([page[0].id]);
});
