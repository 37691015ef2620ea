import { Sessions } from '../../src/console/session/sessions';
import { Database } from '../../src/database/database';
import { cleanUp, onCleanUp } from '../support/cleanup';
import * as say from '../support/messages';
import { until } from '../support/until';
import { HUB, MARKUP, OPERATOR, PDF, type TranslationContext, stage, VIEWER } from './scene';
import { Visitor } from './visitor';

let translationContext: TranslationContext;
let database: Database;
let viewer: Visitor;
let operator: Visitor;

const stranger = () => new Visitor(translationContext.gateway.api.url);
const held = async () => (await translationContext.gateway.api.messages('held')).map(({ id }) => id);
const trail = async (query: string) => (await translationContext.gateway.api.get(`/api/v1/audit?${query}`)).body.items;

beforeAll(async () => {
  translationContext = await stage();
  database = new Database(translationContext.gateway.env.DATABASE_URL!);
  onCleanUp(() => database.close());
  [viewer, operator] = await Promise.all([stranger().signIn(VIEWER), stranger().signIn(OPERATOR)]);
});
afterAll(cleanUp);

test('without a session every page leads to sign-in, whatever bearer token comes along', async () => {
  expect((await stranger().get('/')).headers.get('location')).toBe('/console');
  for (const path of ['', '/search', '/alerts', '/attachments', '/attachments/A1', '/messages/1', '/correlations/1']) {
    const { status, headers, text } = await stranger().get(`/console${path}`, { authorization: `Bearer ${OPERATOR}` });
    expect([status, headers.get('location')?.split('?')[0], text]).toEqual([303, '/console/sign-in', '']);
  }
});

test("sign-in takes a person's token, and gives a guarded cookie that holds no token and opens no API", async () => {
  const user = stranger();
  await user.get('/console/sign-in');
  const signIn = (token: string, more = {}, headers = {}) => user.post('/console/sign-in', { token, ...more }, headers);
  expect(await signIn('wrong')).toMatchObject({ status: 401, text: expect.stringContaining('does not know') });
  expect((await signIn(HUB)).status).toBe(403);
  expect((await signIn(OPERATOR, { csrf: '' })).status).toBe(403);
  expect((await signIn(OPERATOR, {}, { origin: 'http://elsewhere.example' })).status).toBe(403);
  expect((await signIn('x'.repeat(20_000))).status).toBe(413);
  expect(user.cookies.has('bridge_session')).toBe(false);

  const { headers } = await signIn(` ${OPERATOR}\n`, { next: '//elsewhere.example' }, { 'x-forwarded-proto': 'https' });
  expect(headers.get('location')).toBe('/console');
  expect(headers.get('set-cookie')).toMatch(/Path=\/console; Max-Age=28800; HttpOnly; SameSite=Strict; Secure$/);
  expect(headers.get('set-cookie')).not.toContain(OPERATOR);
  expect((await user.get('/api/v1/messages')).status).toBe(401);
  expect((await signIn(OPERATOR, { next: '/console/messages/7' })).headers.get('location')).toBe('/console/messages/7');
});

test('a session holds on another replica, until it expires or its token is withdrawn', async () => {
  const replica = (token: string) =>
    new Sessions({ BRIDGE_API_TOKENS: [{ name: 'desk', role: 'viewer', token }] } as any, database);
  const cookie = viewer.cookies.get('bridge_session')!;
  expect((await replica(VIEWER).read(cookie))?.caller).toEqual({ name: 'desk', role: 'viewer' });
  expect(await replica('its-successor').read(cookie)).toBeUndefined();
  expect(await replica(VIEWER).read(cookie.replace(/\.\d/, '.9'))).toBeUndefined();
  const later = jest.spyOn(Date, 'now').mockReturnValue(Date.now() + 8 * 3_600_000);
  const expired = replica(VIEWER).read(cookie);
  later.mockRestore();
  expect(await expired).toBeUndefined();
});

test('sign-out ends the session, also for a copy of its cookie', async () => {
  const user = await stranger().signIn(VIEWER);
  const copy = user.cookies.get('bridge_session')!;
  await user.post('/console/sign-out');
  expect(user.cookies.get('bridge_session')).toBe('');
  user.cookies.set('bridge_session', copy);
  expect((await user.get('/console')).status).toBe(303);
  expect((await viewer.get('/console')).status).toBe(200);
});

test('planted markup is shown as text, on pages that allow no script and no cache', async () => {
  for (const path of [
    'alerts',
    `messages/${translationContext.astray}`,
    `search?q=${encodeURIComponent(`">${MARKUP}`)}`,
  ]) {
    const { status, headers, text } = await viewer.get(`/console/${path}`);
    expect(status).toBe(200);
    expect(text).toContain('&lt;script&gt;alert(1)&lt;/script&gt;');
    expect(text).not.toMatch(/<script|<img src=x/);
    expect(headers.get('content-security-policy')).toMatch(/^default-src 'none';.*frame-ancestors 'none'/);
    expect(headers.get('cache-control')).toBe('no-store');
  }
});

test('one box finds a request by each of its ids, and bad input gets a page that explains', async () => {
  const [request] = await translationContext.gateway.api.correlations({ refCode: 'XA27-T1' });
  for (const id of ['XA27-T1', 'XA000123', 'XB4711', request.referenceMessageId]) {
    expect((await viewer.get(`/console/search?q=+${id}`)).text).toContain(`/console/correlations/${request.id}"`);
  }
  expect((await viewer.get(`/console/search?q=%23${translationContext.astray}`)).text).toContain(
    `/messages/${translationContext.astray}"`,
  );
  expect((await viewer.get('/console/search?q=XA27-T1&state=held')).text).toContain('No message fits');
  const faults = { 'search?from=soon': 400, 'search?q=%00': 400, 'messages/999999': 404, 'messages/x': 404, x: 404 };
  for (const [path, status] of Object.entries(faults)) {
    expect(await viewer.get(`/console/${path}`)).toMatchObject({ status, text: expect.stringContaining('<h1>') });
  }
});

test('views and downloads are in the audit trail, without what was typed', async () => {
  await viewer.get(`/console/correlations/${translationContext.correlation}`);
  await viewer.get(`/console/messages/${translationContext.stranger}`);
  const [path] = /\/console\/attachments\/\w+/.exec((await viewer.get('/console/attachments')).text)!;
  const file = await viewer.get(path);
  expect([file.text, file.headers.get('content-disposition')]).toEqual([PDF, expect.stringMatching(/^attachment;/)]);
  const lines = await trail('name=desk&limit=1000');
  expect(lines.slice(0, 4).map(({ action }: any) => action)).toEqual([
    'attachment.download',
    'attachment.search',
    'message.show',
    'correlation.show',
  ]);
  expect(lines[2].subject.messages).toContain(translationContext.stranger);
  expect(JSON.stringify(lines)).not.toMatch(/XA000123|script/);
});

test('a viewer sees no actions and is refused them; so is a forged form', async () => {
  const page = `/console/messages/${translationContext.astray}`;
  expect((await viewer.get(page)).text).not.toMatch(/\/(retry|discard)"/);
  expect((await operator.get(page)).text).toMatch(/\/retry"[^]*\/discard"/);
  for (const action of [`${page}/retry`, `${page}/discard`, `${page}/clear-doubt`]) {
    const answers = [
      await viewer.post(action, { reason: 'no' }),
      await operator.post(action, { reason: 'no', csrf: '' }),
      await operator.post(action, { reason: 'no', csrf: viewer.csrf }),
      await operator.post(action, { reason: 'no' }, { origin: 'null' }),
      await operator.post(action, { reason: 'no' }, { 'sec-fetch-site': 'same-site' }),
    ];
    expect(answers.map(({ status }) => status)).toEqual([403, 403, 403, 403, 403]);
  }
  await until(
    'each refusal',
    async () => (await trail(`action=refused&message=${translationContext.astray}`)).length === 15,
  );
  expect(await held()).toContain(translationContext.astray);
});

test('an operator retries, and discards only with a reason', async () => {
  const page = `/console/messages/${translationContext.astray}`;
  expect((await operator.post(`/console/messages/${translationContext.stranger}/retry`)).status).toBe(303);
  expect((await operator.post(`${page}/discard`, { reason: ' ' })).status).toBe(400);
  expect((await operator.post(`${page}/discard`, { reason: `Sent in error ${MARKUP}` })).status).toBe(303);
  expect(await held()).not.toContain(translationContext.astray);
  expect((await viewer.get(page)).text).toContain('Sent in error &lt;script&gt;');
  expect((await operator.post(`${page}/retry`)).status).toBe(409);
  expect((await trail('name=on-call&action=message')).map(({ action }: any) => action)).toEqual(
    expect.arrayContaining(['message.retry', 'message.discard']),
  );
});

test('a long wait and a doubt need attention, and an operator can clear the doubt', async () => {
  translationContext.gateway.hub.send(say.typingRequest({ P_ID: 'XA404', REF_CODE: 'XA27-W1' }));
  const { id } = await until('a wait', async () => (await translationContext.gateway.api.messages('waiting'))[0]);
  expect((await viewer.get('/console')).text).not.toContain('XA27-W1');
  await database.query("UPDATE journal SET created_at = now() - interval '3 minutes' WHERE id = $1", [id]);
  const doubt = "UPDATE journal SET in_doubt = true WHERE type = 'typingRequest' RETURNING id";
  const [post] = await database.query<{ id: string }>(doubt);
  expect((await viewer.get('/console')).text).toMatch(/PATIENT_UNKNOWN[^]*XA27-W1[^]*What to do[^]*typingRequest #/);
  expect((await viewer.get('/console/search?state=in+doubt')).text).toContain(`typingRequest #${post!.id}`);
  await operator.post(`/console/messages/${post!.id}/clear-doubt`);
  expect((await viewer.get('/console')).text).not.toContain('typingRequest #');
});

test('paging through the finds of one id gives each once, and the last day counts in full', async () => {
  const [patient, ids] = ['XA777', [] as string[]];
  translationContext.gateway.hub.send(...Array.from({ length: 30 }, () => say.patient({ P_ID: patient })));
  const all = async () =>
    (await translationContext.gateway.api.get(`/api/v1/messages?patient=${patient}&type=PAT_UPD`)).body.items;
  const expected = await until('30 messages', async () => (await all()).length === 30 && all());
  const lastDay = expected[0].createdAt.slice(0, 10);
  for (let path: string | undefined = `/console/search?q=${patient}&type=PAT_UPD&to=${lastDay}`; path;) {
    const text: string = (await viewer.get(path)).text;
    ids.push(...[...text.matchAll(/PAT_UPD #(\d+)/g)].map(([, id]) => id!));
    path = /rel="next" href="([^"]+)"/.exec(text)?.[1]?.replaceAll('&amp;', '&');
  }
  expect(ids).toEqual(expected.map(({ id }: any) => id));
});

test('without Postgres a page says so, with the remedy', async () => {
  translationContext.postgres.cut();
  const { status, text } = await viewer.get('/console');
  expect([status, text]).toEqual([503, expect.stringMatching(/<h1>Postgres does not answer[^]*What to do/)]);
});
