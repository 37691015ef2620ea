import { join } from 'node:path';
import { cleanUp } from '../support/cleanup';
import { query } from '../support/database';
import { prepareGateway, type TestGateway, TOKEN } from '../support/gateway';
import { freePort } from '../support/ports';
import { Program } from '../support/program';
import { until } from '../support/until';
import { startWmda } from '../support/wmda';
import { Visitor, wordsOf } from './visitor';

let gateway: TestGateway;
let issuer: string;

beforeAll(async () => {
  issuer = `http://127.0.0.1:${await freePort()}`;
  const client = { OIDC_ISSUER_URL: issuer, OIDC_CLIENT_ID: 'bridge', OIDC_CLIENT_SECRET: 'client secret:&/+' };
  const roles = { OIDC_ROLES_CLAIM: 'access.groups', OIDC_OPERATOR_ROLE: 'it', OIDC_VIEWER_ROLE: 'search' };
  gateway = await prepareGateway({ wmda: await startWmda(), env: { ...client, ...roles } });
  await gateway.start();
});
afterAll(cleanUp);

/** Goes through the provider's own pages, and gives the path to which it sends the browser back. */
async function signOn(visitor: Visitor, login: string, next = '/console/requests?urgent=true'): Promise<string> {
  const atProvider = new Visitor(issuer);
  let place = (await visitor.get(`/console/sso?${new URLSearchParams({ next })}`)).headers.get('location')!;
  while (!place.startsWith(visitor.url)) {
    const path = place.replace(issuer, '');
    let answer = await atProvider.get(path);
    const prompt = /name="prompt" value="(\w+)"/.exec(answer.text)?.[1];
    if (prompt) answer = await atProvider.post(path, { prompt, login, password: 'any' });
    place = answer.headers.get('location')!;
  }
  return place.replace(visitor.url, '');
}

test('while the provider is down, the gateway runs and tokens work', async () => {
  const visitor = new Visitor(gateway.api.url);
  expect((await visitor.get('/console/sign-in')).text).toContain('href="/console/sso?next=%2Fconsole"');
  expect(await visitor.get('/console/sso')).toMatchObject({
    status: 502,
    text: expect.stringContaining('SIGN_ON_FAILED'),
  });
  expect((await (await visitor.signIn(TOKEN)).get('/console/requests')).status).toBe(200);
});

describe('with a provider', () => {
  beforeAll(() => {
    const words = [join(__dirname, 'provider.mjs'), new URL(issuer).port, `${gateway.api.url}/console/sso/callback`];
    return new Program(process.execPath, words).printed(/listening/);
  });

  test.each([
    ['it-desk', 'operator', 404],
    ['search-desk', 'viewer', 403],
  ])('%s becomes %s, and comes back to the page that was asked for', async (login, role, status) => {
    const visitor = new Visitor(gateway.api.url);
    expect((await visitor.get(await signOn(visitor, login))).headers.get('location')).toBe(
      '/console/requests?urgent=true',
    );
    expect(wordsOf(await visitor.get('/console/requests'))).toContain(`sso:${login} (${role})`);
    expect((await visitor.post('/console/messages/99/retry')).status).toBe(status);
    expect((await visitor.get('/api/v1/messages')).status).toBe(401);
    expect((await gateway.api.get('/api/v1/audit?action=console.sign-in')).body.items[0]).toMatchObject({
      name: `sso:${login}`,
      role,
    });
    const cookie = visitor.cookies.get('bridge_session')!;
    await visitor.post('/console/sign-out');
    visitor.cookies.set('bridge_session', cookie);
    expect((await visitor.get('/console/requests')).status).toBe(303);
  });

  test('a person without a role is turned away', async () => {
    const visitor = new Visitor(gateway.api.url);
    expect((await visitor.get(await signOn(visitor, 'kitchen-desk'))).status).toBe(403);
    expect(visitor.cookies.has('bridge_session')).toBe(false);
  });

  test('an answer serves once, in the browser that asked, and the role in the cookie cannot be changed', async () => {
    const [visitor, other] = [new Visitor(gateway.api.url), new Visitor(gateway.api.url)];
    const answer = await signOn(visitor, 'search-desk', 'https://elsewhere.example/console');
    await other.get('/console/sso');
    expect((await other.get(answer)).status).toBe(403);
    other.cookies.set('bridge_sign_on', visitor.cookies.get('bridge_sign_on')!);
    expect((await visitor.get(answer)).headers.get('location')).toBe('/console');
    expect((await other.get(answer)).status).toBe(502);
    visitor.cookies.set('bridge_session', visitor.cookies.get('bridge_session')!.replace('.viewer.', '.operator.'));
    expect((await visitor.get('/console/requests')).status).toBe(303);
  });
});

test('guessing is slowed to one token a second, and a token that has worked is not', async () => {
  const guess = async (number: number) =>
    (await gateway.api.withToken(`guess-${number}`).get('/api/v1/messages')).status;
  for (let number = 0; number < 10; number++) expect(await guess(number)).toBe(401);
  const start = performance.now();
  const guesses = Promise.all(Array.from({ length: 30 }, (_, at) => guess(10 + at)));
  expect((await gateway.api.get('/api/v1/messages')).status).toBe(200);
  const tookRight = performance.now() - start;
  const statuses = await guesses;
  const tookAll = performance.now() - start;
  expect(new Set(statuses)).toEqual(new Set([401, 429]));
  expect(statuses.filter((status) => status === 401).length).toBeLessThanOrEqual(tookAll / 1000 + 0.1);
  expect(tookRight).toBeLessThan(tookAll / 2);
});

test('the audit trail is kept for good, unless it has a retention time', async () => {
  const url = gateway.env.DATABASE_URL!;
  await query(
    url,
    "INSERT INTO audit (at, name, role, action, subject) SELECT now() - days * interval '1 day', 'old', 'viewer', days, '{}' FROM unnest('{29,31}'::int[]) AS days",
  );
  const old = async () =>
    (await query(url, "SELECT action FROM audit WHERE name = 'old' ORDER BY 1")).map(({ action }) => action);
  await expect(query(url, 'DELETE FROM audit')).rejects.toThrow('append-only');
  expect(await old()).toEqual(['29', '31']);
  await gateway.restart('SIGTERM', { BRIDGE_AUDIT_RETENTION_DAYS: '30', BRIDGE_RETENTION_DAYS: 'never' });
  await until('the older line to go', async () => (await old()).length < 2);
  expect(await old()).toEqual(['29']);
});
