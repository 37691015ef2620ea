import { once } from 'node:events';
import { request } from 'node:http';
import { Visitor } from '../console/visitor';
import { cleanUp } from '../support/cleanup';
import { writeFml } from '../support/fml';
import { TOKEN } from '../support/gateway';
import { PAIR, patient, payer, typingRequest } from '../support/messages';
import { startCli } from '../support/program';
import { until } from '../support/until';
import { type InProcess, startInProcess, TOKENS } from './rig';

const OPEN = [
  'GET /health/live',
  'GET /health/ready',
  'GET /health/status',
  'GET /metrics',
  'GET /',
  'GET /console/style.css',
  'GET /console/icon.svg',
  'GET /console/sign-in',
  'POST /console/sign-in',
  'GET /console/sso',
  'GET /console/sso/callback',
];
const ALLOWED = {
  hub: /^(POST \/api\/v1\/emdis|(GET|POST) \/api\/v1\/hub\/.*|GET \/api\/v1\/(attachments\/:id|openapi\.json))$/,
  viewer: /^(GET (?!\/api\/v1\/(hub|audit)).*|POST \/console\/sign-out)$/,
};

let rig: InProcess;
beforeAll(async () => void (rig = await startInProcess()));
afterAll(cleanUp);

const asGet = (route: string) => route.replace(/^HEAD/, 'GET');
const closedRoutes = () => rig.routes.filter((route) => !OPEN.includes(asGet(route)));
const trail = async (query = '') => (await rig.as('operator').get(`/api/v1/audit?${query}`)).body;

/** The console takes a token only at sign-in. Its forms go with their own token, so only the role can refuse them. */
async function attempt(token: string | undefined, route: string): Promise<Pick<Response, 'status' | 'headers'>> {
  const [method, path = ''] = route.split(' ');
  if (token === TOKENS.viewer && method !== 'HEAD' && path.startsWith('/console')) {
    const visitor = await new Visitor(rig.gateway.api.url).signIn(token);
    return method === 'POST' ? visitor.post(path) : visitor.get(path);
  }
  const reply = await rig.call(token, route);
  await reply.arrayBuffer();
  return reply;
}

/** The routes that do not turn this token away. */
async function reachedBy(token: string | undefined, refusal: number): Promise<string[]> {
  const reached: string[] = [];
  for (const route of closedRoutes()) {
    const { status, headers } = await attempt(token, route.replace(/:\w+/g, '999999'));
    const toSignIn = route.includes(' /console') && headers.get('location')?.startsWith('/console/sign-in');
    if (status !== refusal && !toSignIn) reached.push(route);
  }
  return reached;
}

describe('every registered route', () => {
  test('is seen by this test', () => {
    expect(rig.routes).toEqual(expect.arrayContaining(['GET /metrics', 'POST /api/v1/emdis', 'HEAD /api/v1/audit']));
  });

  test.each([undefined, TOKENS.operator.slice(0, -1)])('is closed to the token %s', async (token) => {
    expect(await reachedBy(token, 401)).toEqual([]);
  });

  test.each(['hub', 'viewer'] as const)('is closed to a %s, unless it is theirs', async (role) => {
    const reached = await reachedBy(TOKENS[role], 403);
    expect(reached.filter((route) => !ALLOWED[role].test(asGet(route)))).toEqual([]);
    const theirs = closedRoutes().filter((route) => route.includes(' /api/') && ALLOWED[role].test(asGet(route)));
    expect(reached).toEqual(expect.arrayContaining(theirs));
    expect(reached.includes('GET /console/search')).toBe(role === 'viewer');
  });

  test('of the API takes BRIDGE_API_TOKEN', async () => {
    const api = closedRoutes().filter((route) => route.includes(' /api/'));
    expect(await reachedBy(TOKEN, 403)).toEqual(expect.arrayContaining(api));
    expect((await rig.gateway.api.get('/api/v1/audit')).status).toBe(200);
  });
});

test('the role is checked before the body is read', async () => {
  const headers = { 'content-length': 1000, authorization: `Bearer ${TOKENS.viewer}` };
  const outgoing = request(`${rig.gateway.api.url}/api/v1/emdis`, { method: 'POST', headers });
  outgoing.on('error', () => undefined).flushHeaders();
  const [response] = await once(outgoing, 'response');
  outgoing.destroy();
  expect(response.statusCode).toBe(403);
});

describe('the audit trail', () => {
  let correlation: string;

  beforeAll(async () => {
    const statements = [payer(), patient(), typingRequest()].map((one) => ({ ...one, HUB_SND: 'XA', HUB_RCV: 'XB' }));
    await rig.as('hub').postFml(Buffer.from(writeFml(statements), 'latin1'));
    correlation = await until('the posted request', async () => {
      const [found] = await rig.database.query<any>(
        'SELECT id FROM correlation WHERE reference_message_id IS NOT NULL',
      );
      return found?.id;
    });
  });

  test('follows a document from its upload to its download, by ids alone', async () => {
    const body = new FormData();
    body.append('file', new Blob(['%PDF-1.7\n%%EOF\n']), 'Muster.pdf');
    const upload = await rig.call(TOKENS.operator, `POST /api/v1/correlations/${correlation}/attachments`, { body });
    const { id, attachments } = (await upload.json()) as any;
    await rig.as('viewer').get('/api/v1/attachments');
    expect(await (await rig.call(TOKENS.hub, `GET /api/v1/attachments/${attachments[0]}`)).text()).toMatch(/^%PDF/);

    const { items } = await trail(`attachment=${attachments[0]}`);
    expect(items).toMatchObject([
      { name: 'our-hub', role: 'hub', action: 'attachment.download', subject: { attachments } },
      { name: 'desk', role: 'viewer', action: 'attachment.search', subject: { attachments } },
      {
        name: 'it',
        action: 'correlation.attach',
        subject: { attachments, correlations: [correlation], messages: [id] },
      },
    ]);
    expect(Date.now() - Date.parse(items[0].at)).toBeLessThan(60_000);
    expect((await trail(`patient=${PAIR.P_ID}`)).items).toEqual(items);
    expect((await trail('patient=XA0')).items).toEqual([]);
    expect(JSON.stringify(await trail('limit=1000'))).not.toMatch(/Muster|XA000123|token-0123/);
  });

  test.each(['messages?patient=XA000123', 'correlations?refCode=XA27-T1'])('has the search %s', async (search) => {
    const [{ id }] = (await rig.as('viewer').get(`/api/v1/${search}`)).body.items;
    const { items } = await trail(`name=desk&${search.replace(/s\?.*/, '')}=${id}`);
    expect(items[0]).toMatchObject({ action: expect.stringMatching(/search$/) });
    expect(JSON.stringify(items)).not.toContain('XA000123');
  });

  test("has what a role or a route refused, without the caller's own words", async () => {
    const route = 'POST /api/v1/correlations/:id/close';
    await rig.call(TOKENS.viewer, route.replace(':id', 'Muster'));
    expect((await trail('action=refused&name=desk&limit=1')).items[0].subject).toEqual({ route, status: 403 });

    expect((await rig.call(TOKEN, route.replace(':id', correlation))).status).toBe(409);
    const line = await until('a line', async () => (await trail(`action=refused&correlation=${correlation}`)).items[0]);
    expect(line).toMatchObject({ name: 'api-token', subject: { route, status: 409 } });
  });

  test('has FML that an operator posts', async () => {
    const { body } = await rig.as('operator').postFml('TXT_MSG: HUB_SND = "XA", HUB_RCV = "XB", TXT_LINE1 = "Hello";');
    expect((await trail('action=message.post')).items).toMatchObject([{ name: 'it', subject: { messages: body.ids } }]);
  });

  test('is paged and filtered by time', async () => {
    const { items } = await trail('role=hub&limit=4');
    const first = await trail('role=hub&limit=2');
    expect([...first.items, ...(await trail(`role=hub&limit=2&before=${first.next}`)).items]).toEqual(items);
    const day = items[0].at.slice(0, 10);
    expect((await trail(`role=hub&limit=1&from=${day}&to=${day}`)).items).toEqual([items[0]]);
    expect(await trail('to=2020-01-01T00:00:00%2B01:00')).toEqual({ items: [], next: null });
    for (const query of ['from=2027-02-30', 'who=it', 'message=x'])
      expect((await trail(query)).code).toBe('BAD_REQUEST');
  });

  test.each(["UPDATE audit SET name = 'x'", 'DELETE FROM audit', 'TRUNCATE audit'])('refuses %s', async (statement) => {
    await expect(rig.database.query(statement)).rejects.toThrow(/append-only/);
  });

  test('must take its line before anything is shown', async () => {
    await rig.database.query('ALTER TABLE audit ADD CONSTRAINT shut CHECK (false) NOT VALID');
    const reply = await rig.as('viewer').get('/api/v1/attachments');
    await rig.database.query('ALTER TABLE audit DROP CONSTRAINT shut');
    expect(reply).toMatchObject({ status: 500, body: { code: 'INTERNAL' } });
  });

  test('is printed by `emdis-bridge audit`', async () => {
    const words = ['audit', '--url', rig.gateway.api.url, '--action', 'attachment', '--name', 'our-hub'];
    const command = startCli(words, { BRIDGE_API_TOKEN: TOKENS.operator });
    await command.printed(/our-hub \(hub\) +attachment\.download +attachments=\w/);
    expect(command.output).not.toContain('desk');
  });
});
