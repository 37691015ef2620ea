import { once } from 'node:events';
import { readdirSync, readFileSync } from 'node:fs';
import { request } from 'node:http';
import { join } from 'node:path';
import type { Api } from '../support/api';
import { cleanUp } from '../support/cleanup';
import { writeFml } from '../support/fml';
import { startGateway, type TestGateway, TOKEN } from '../support/gateway';
import { patient, payer, typingRequest } from '../support/messages';
import { ROOT } from '../support/program';
import { startWmda, type Wmda } from '../support/wmda';

const LIMIT = 2_000_000;
const ROUTES = ['POST /api/v1/emdis', 'GET /api/v1/messages', 'GET /api/v1/correlations', 'GET /%61pi/v1/messages'];

let wmda: Wmda;
let gateway: TestGateway;
let api: Api;

beforeAll(async () => {
  wmda = await startWmda();
  gateway = await startGateway({ wmda, env: { BRIDGE_MAX_BYTES: String(LIMIT) } });
  api = gateway.api;
});
afterAll(cleanUp);

function fml(REF_CODE: string): Buffer {
  const statements = [payer(), patient(), typingRequest({ REF_CODE })];
  return Buffer.from(writeFml(statements.map((fields) => ({ ...fields, HUB_SND: 'XA', HUB_RCV: 'XB' }))), 'latin1');
}

describe('access', () => {
  test.each(ROUTES)('%s needs the whole token', async (route) => {
    const [method, path] = route.split(' ') as [string, string];
    for (const token of [undefined, 'wrong', TOKEN.slice(0, -1), `${TOKEN}x`]) {
      const reply = await api.withToken(token).call(method, path);
      expect(reply).toMatchObject({ status: 401, headers: { 'www-authenticate': 'Bearer' } });
    }
  });

  test('the token is checked before the body is read', async () => {
    const outgoing = request(`${api.url}/api/v1/emdis`, { method: 'POST', headers: { 'content-length': 1000 } });
    outgoing.on('error', () => undefined).flushHeaders();
    const [response] = await once(outgoing, 'response');
    outgoing.destroy();
    expect(response.statusCode).toBe(401);
  });

  test.each(['live', 'ready', 'status'])('/health/%s is open', async (route) => {
    expect(await api.withToken(undefined).get(`/health/${route}`)).toMatchObject({ status: 200 });
  });

  test('without BRIDGE_API_TOKEN no token opens the API', async () => {
    const closed = await startGateway({ wmda, hubCode: 'XB', env: { BRIDGE_API_TOKEN: undefined } });
    for (const authorization of ['', 'Bearer ', 'Bearer undefined']) {
      expect((await closed.api.call('GET', '/api/v1/messages', undefined, { authorization })).status).toBe(401);
    }
    await closed.stop();
  });
});

describe('POST /api/v1/emdis', () => {
  const types = [
    undefined,
    'text/plain; charset=utf-8',
    'application/json',
    'application/x-www-form-urlencoded',
    'fml',
  ];

  test.each(types.map((type, index) => ({ type, refCode: `HTTP-${index}` })))(
    'takes the bytes as they are under the content type $type',
    async ({ type, refCode }) => {
      expect((await api.postFml(fml(refCode), type ? { 'content-type': type } : {})).status).toBe(202);
      const { originalMessage } = await wmda.partner.next('extendedTypingRequestRetrieve');
      expect(originalMessage).toMatchObject({ request: { requestId: refCode }, patient: { firstName: 'Jürgen' } });
    },
  );

  test('a repeated Idempotency-Key stores nothing, and is refused with another body', async () => {
    const key = { 'idempotency-key': 'file 17' };
    const first = await api.postFml(fml('ONCE'), key);
    expect(await api.postFml(fml('ONCE'), key)).toMatchObject({ status: 202, body: { ids: first.body.ids } });
    expect((await api.postFml(fml('OTHER'), key)).status).toBe(409);
  });

  test('an empty body gets 400', async () => {
    expect(await api.postFml('')).toMatchObject({ status: 400, body: { code: 'EMPTY_BODY' } });
  });

  test('the limit is exact, and a client that is still sending learns of it', async () => {
    const padded = (size: number) => Buffer.concat([fml('BIG'), Buffer.alloc(size, ' ')]).subarray(0, size);
    const keepAlive = { connection: 'keep-alive' };
    expect((await api.postFml(padded(LIMIT))).status).toBe(202);
    expect((await api.postFml(padded(LIMIT + 1), keepAlive)).status).toBe(413);
    const chunked = await api.postFml(padded(LIMIT * 10), { ...keepAlive, 'transfer-encoding': 'chunked' });
    expect(chunked).toMatchObject({ status: 413, body: { cause: expect.stringContaining('BRIDGE_MAX_BYTES') } });
  });
});

describe('reading', () => {
  beforeAll(async () => {
    await api.postFml(fml('PAGED'));
    await api.settled();
  });

  test('messages come newest first, in pages, and without content', async () => {
    const all = await api.messages('done');
    const ids = all.map(({ id }) => Number(id));
    expect(ids).toEqual(ids.toSorted((one, other) => other - one));
    expect(JSON.stringify(all)).not.toMatch(/Muster|"content"|"context"/);

    const paged = [];
    for (let before = ''; before !== '&before=null';) {
      const { body } = await api.get(`/api/v1/messages?state=done&limit=3${before}`);
      expect(body.items.length).toBeLessThanOrEqual(3);
      paged.push(...body.items);
      before = `&before=${body.next}`;
    }
    expect(paged).toEqual(all);
  });

  test('an unknown id finds nothing', async () => {
    expect(await api.correlations({ refCode: 'PAGE' })).toEqual([]);
    expect(await api.correlations({ referenceMessageId: 'not a uuid' })).toEqual([]);
  });

  test.each([
    ['messages?state=lost', 'state'],
    ['messages?limit=0', 'limit'],
    ['messages?before=99999999999999999999', 'before'],
    ['correlations?refCode=%00', 'refCode'],
    ['correlations?refCode=A&refCode=B', 'refCode'],
    ['correlations?ref_code=PAGED', 'refCode'],
  ])('%s gets 400 and a word about %s', async (path, parameter) => {
    const reply = await api.get(`/api/v1/${path}`);
    expect(reply).toMatchObject({ status: 400, body: { cause: expect.stringContaining(parameter) } });
  });
});

test('the OpenAPI document describes every route outside the console, by the schemas that check it', async () => {
  const { paths } = (await api.get('/api/v1/openapi.json')).body;
  const operations = Object.entries<any>(paths).flatMap(([path, verbs]) =>
    Object.values<any>(verbs).map(({ summary }) => ({ path, summary })),
  );
  expect(operations.filter(({ summary }) => !summary)).toEqual([]);
  const folder = join(ROOT, 'src/api');
  const declared = readdirSync(folder, { recursive: true, encoding: 'utf8' })
    .filter((name) => name.endsWith('.ts'))
    .flatMap((name) => readFileSync(join(folder, name), 'utf8').match(/@(Get|Post|Put|Patch|Delete|All)\(/g) ?? []);
  expect(operations).toHaveLength(declared.length);
  const state = paths['/api/v1/messages'].get.parameters.find(({ name }: any) => name === 'state');
  expect(state.schema.enum).toEqual(['pending', 'waiting', 'done', 'refused', 'held', 'discarded']);
  const { content } = paths['/api/v1/messages/{id}/discard'].post.requestBody;
  expect(content['application/json'].schema.required).toEqual(['reason']);
});
