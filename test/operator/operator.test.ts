import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import * as replies from '../../src/api/messages/replies';
import { cleanUp } from '../support/cleanup';
import { query } from '../support/database';
import { type Statement, writeFml } from '../support/fml';
import { startGateway, type TestGateway } from '../support/gateway';
import { donor, exampleJson, PAIR, patient, payer, typingRequest, typingResult } from '../support/messages';
import { runCli } from '../support/program';
import { until } from '../support/until';
import { startWmda, type Wmda } from '../support/wmda';

const VIEWER = 'viewer-token-0123456789';
const REASON = 'Frau Beispiel asked by phone';
const WRONG_PATH = 'messages:\n  typingRequest:\n    send: noSuchEndpoint\n';
const TYPING = 'extendedTypingRequestRetrieve';

let wmda: Wmda;
let gateway: TestGateway;

const post = (route: string, body: object = {}) =>
  gateway.api.call('POST', `/api/v1/${route}`, JSON.stringify(body), { 'content-type': 'application/json' });
const get = async (route: string) => (await gateway.api.get(`/api/v1/${route}`)).body;
const find = async (filters: string) => (await get(`messages?${filters}`)).items;
const one = (filters: string): Promise<any> => until(filters, async () => (await find(filters))[0]);
const cli = (...words: string[]) => runCli(['messages', ...words], gateway.env);
const toXC = (...statements: Statement[]) =>
  gateway.api.postFml(Buffer.from(writeFml(statements.map((s) => ({ HUB_SND: 'XA', HUB_RCV: 'XC', ...s }))), 'latin1'));

function mapping(name: string, text?: string): void {
  const path = join(gateway.env.BRIDGE_MAPPINGS_DIR!, name);
  mkdirSync(dirname(path), { recursive: true });
  if (text) writeFileSync(path, text);
  else rmSync(path);
}

/** The partner's sample request. The gateway has no rule for D_IDs, so it cannot place the donor. */
async function partnerAsks(requestId: string, grid: string): Promise<string> {
  const message = exampleJson('sample-request.from-match-connect.json');
  const text = JSON.stringify(message.originalMessage)
    .replace(/"requestId":"[^"]*"/, `"requestId":"${requestId}"`)
    .replace(/"donorId":"[^"]*"/, `"donorId":"${grid}"`);
  const referenceMessageId = crypto.randomUUID();
  wmda.inject(9991, 'sampleRequestRetrieve', JSON.parse(text), { sendingRegistry: 9992, referenceMessageId });
  return referenceMessageId;
}

/** ISO 7064 MOD 37-2, as two digits. */
function gridOf(start: string): string {
  const sum = [...start].reduce((total, digit) => ((total + Number(digit)) * 2) % 37, 0);
  return start + String((38 - sum) % 37).padStart(2, '0');
}

beforeAll(async () => {
  wmda = await startWmda({ registries: [{ ion: 9991 }, { ion: 9992, wmdaIds: [654321] }, { ion: 9993 }] });
  gateway = await startGateway({
    wmda,
    env: { BRIDGE_WAIT_MS: '100', BRIDGE_API_TOKENS: `vera:viewer:${VIEWER}` },
    mappings: { 'profiles/v2.yaml': WRONG_PATH },
  });
});

afterAll(async () => {
  // A gentle stop would wait for the call that hangs.
  await gateway.stop('SIGKILL');
  await cleanUp();
});

describe('before the mappings are mended', () => {
  test('a discarded post tells the hub, ends what waits for it, and frees its REF_CODE', async () => {
    const reminder = { type: 'RES_REM', ...PAIR, REF_CODE: 'XA27-T1', RES_TYPE: 'TYP_RES', EXPI_DATE: '20270301' };
    gateway.hub.send(payer(), patient(), typingRequest(), reminder);
    const { id } = await one('state=held&queue=wmda&refCode=XA27-T1');
    await one('code=AWAITING_HELD_POST');

    expect((await post(`messages/${id}/discard`, { reason: ' ' })).status).toBe(400);
    expect((await post(`messages/${id}/discard`, { reason: REASON })).body).toEqual({
      id,
      told: ['MSG_DEN'],
      inDoubt: false,
    });
    await gateway.hub.next('MSG_DEN', { MSG_CODE: 'TYP_REQ', REF_CODE: 'XA27-T1', ORG_DEN: 'emdis-bridge' });
    await gateway.hub.next('MSG_DEN', { MSG_CODE: 'RES_REM' });
    expect(await get(`messages/${id}`)).toMatchObject({
      state: 'discarded',
      discarded: { reason: REASON, by: 'api-token' },
      correlation: { state: 'denied' },
      source: { type: 'TYP_REQ' },
      actions: [],
    });
    expect(await post(`messages/${id}/retry`)).toMatchObject({ status: 409, body: { code: 'NOT_RETRYABLE' } });
    expect(await post(`messages/${id}/discard`, { reason: 'again' })).toMatchObject({ status: 409 });

    gateway.hub.send(typingRequest({ ACK_ID: 'A1' }));
    await one('state=held&queue=wmda&refCode=XA27-T1');
  });

  test('a retry that finds the same fault is held again', async () => {
    await toXC(
      payer(),
      patient(),
      typingRequest({ REF_CODE: 'XA27-C1', D_ID: 'XC1', D_GRID: gridOf('99930000000000001') }),
    );
    await toXC(patient({ P_ID: 'XA777', P_WEIGHT: '70' }));
    const { id } = await one('state=held&patient=XA777');
    expect((await post(`messages/${id}/retry`)).status).toBe(200);
    expect(await one('state=held&patient=XA777')).toMatchObject({ id, code: 'PARTNER_UNKNOWN' });
  });
});

test('text that is no statement cannot be retried', async () => {
  const [id] = (await gateway.api.postFml('Dear colleague;')).body.ids;
  expect(await post(`messages/${id}/retry`)).toMatchObject({ status: 409, body: { code: 'NOT_RETRYABLE' } });
});

test('the commands name a wrong token and a wrong URL', async () => {
  const wrong = await runCli(['messages', 'list'], { ...gateway.env, BRIDGE_API_TOKEN: 'not-a-token-of-this-gateway' });
  expect(wrong).toMatchObject({ code: 1, stderr: expect.stringContaining('BRIDGE_API_TOKEN is not') });
  expect((await cli('list', '--url', `127.0.0.1:${gateway.env.PORT}`)).stderr).toContain('http://');
});

describe('after the mappings are mended and the gateway is restarted', () => {
  beforeAll(async () => {
    mapping('profiles/v2.yaml');
    mapping('partners/XC.yaml', 'hubCode: XC\nion: 9993\n');
    mapping('local.yaml', 'hubCode: XA\nion: 9991\nlegalTerms: true\n');
    await gateway.restart();
  });

  test('a held post goes to the mended path, once', async () => {
    const { id } = await one('state=held&queue=wmda');
    expect(await cli('retry', id)).toMatchObject({ code: 0 });
    await gateway.hub.next('MSG_ACK', { ACK_ID: 'A1' });
    expect(await wmda.partner.received(TYPING)).toHaveLength(1);
  });

  test('all that are held with a code go in order, and one that newer data has overtaken changes nothing', async () => {
    const { id: old } = await one('state=held&patient=XA777');
    expect(await get(`messages/${old}`)).toMatchObject({ actions: ['retry', 'discard'], noRetry: null });
    await toXC(patient({ P_ID: 'XA777', P_WEIGHT: '71' }));
    await one('state=done&patient=XA777&type=PAT_UPD');
    const { code, stdout } = await cli('retry', '--code', 'partner_unknown', '--json');
    expect(code).toBe(0);
    expect(JSON.parse(stdout)).toMatchObject({ retried: { length: 4 }, skipped: [] });
    await one('state=done&queue=wmda&refCode=XA27-C1&partner=xc');
    await until('the older update', async () => (await get(`messages/${old}`)).state === 'done');
    expect(wmda.patients.find((one) => JSON.stringify(one).includes('777'))).toMatchObject({ body: { weight: 71 } });
  });

  test('a search finds a request by each of its names, and its conversation leaves out the discarded namesake', async () => {
    const [request, denied] = replies.correlationPage.parse(await get('correlations?refCode=XA27-T1')).items;
    const types = async (filters: string) => (await find(filters)).map(({ type }: any) => type);
    expect(await types(`referenceMessageId=${request!.referenceMessageId}`)).toEqual(['typingRequest', 'TYP_REQ']);
    expect(await types(`donor=${PAIR.D_GRID}&state=discarded`)).toEqual(['typingRequest']);
    expect(await types('to=2001-01-01')).toEqual([]);
    expect(await types('from=2001-01-01&type=res_rem')).toEqual(['RES_REM']);
    expect((await get(`correlations?donor=${PAIR.D_GRID}&state=denied`)).items).toEqual([denied]);
    const { items } = replies.conversation.parse(await get(`correlations/${request!.id}`));
    expect(items.map(({ type }) => type)).toEqual(['TYP_REQ', 'typingRequest', 'WARNING TXT_MSG', 'MSG_ACK']);
    expect(replies.shown.parse(await get(`messages/${request!.id}`))).toMatchObject({
      content: { format: 'fml', text: expect.stringContaining('HML----H--H') },
      account: { carried: expect.arrayContaining(['RESOLUT']) },
    });
  });

  test('a linked donor lets the held request through, and a contradiction is refused', async () => {
    const [grid, other] = [gridOf('99910000000000042'), gridOf('99910000000000043')];
    await partnerAsks('R-42', grid);
    await one('state=held&code=DONOR_UNKNOWN');
    expect((await post('donors/link', { donorId: 'XA-D42', grid: `${grid.slice(0, 17)}99` })).status).toBe(400);
    expect(await cli('link-donor', 'XA-D42', grid)).toMatchObject({ code: 0 });
    await gateway.hub.next('SMP_REQ', { D_ID: 'XA-D42', D_GRID: grid, REF_CODE: 'R-42' });

    const link = async (donorId: string, grid: string, replace = false) =>
      (await post('donors/link', { donorId, grid, replace })).body;
    expect(await link('XA-D42', other)).toMatchObject({ code: 'DONOR_CONTRADICTION' });
    expect(await link('XA-D42', other, true)).toMatchObject({ code: 'DONOR_IN_USE' });
    expect(await link('XB43', other)).toMatchObject({ code: 'OWNER_UNCLEAR' });
    expect(await link('XA-WRONG', other)).toMatchObject({ owner: 'XA', replaced: false });
    expect(await link('XA-D43', other, true)).toMatchObject({ replaced: true });
    await partnerAsks('R-43', other);
    await gateway.hub.next('SMP_REQ', { D_ID: 'XA-D43', REF_CODE: 'R-43' });
  });

  test("a partner's discarded request is denied without the reason, and its text cannot drive a terminal", async () => {
    const reference = await partnerAsks('R\\u001b[2J\u009b\u202e', gridOf('99910000000000044'));
    const { id } = await one(`state=held&referenceMessageId=${reference}`);
    const { stdout } = await cli('show', id);
    expect(stdout).toContain('link-donor');
    expect(stdout).toMatch(/^\| +"donorType": "adult",$/m);
    expect(stdout.replaceAll('\n', '')).not.toMatch(/[\p{Cc}\p{Cf}]/u);
    expect(await cli('discard', id, '--reason', REASON)).toMatchObject({ code: 0 });
    const answer = await one(`queue=wmda&type=messageResponse&limit=1`);
    const { content } = await get(`messages/${answer.id}`);
    expect(content.text).toContain(reference);
    expect(content.text).toContain('"deny"');
    expect(content.text).not.toContain(REASON);
  });

  test('a discarded file for the hub denies its request to the partner, and closes it', async () => {
    const { id } = await one('queue=hub&refCode=R-43&state=done');
    await query(gateway.env.DATABASE_URL!, "UPDATE journal SET state = 'held', code = 'NOT_STORED' WHERE id = $1", [
      id,
    ]);
    expect((await post(`messages/${id}/retry`)).status).toBe(200);
    await gateway.hub.next('SMP_REQ', { REF_CODE: 'R-43' });
    await one('queue=hub&refCode=R-43&state=done');
    await query(gateway.env.DATABASE_URL!, "UPDATE journal SET state = 'held', code = 'NOT_STORED' WHERE id = $1", [
      id,
    ]);
    expect((await post(`messages/${id}/discard`, { reason: REASON })).body.told).toEqual(['messageResponse']);
    expect((await get('correlations?refCode=R-43')).items).toMatchObject([{ state: 'denied' }]);
  });

  test('a request in doubt takes the id that the partner knows, and the doubt can be cleared', async () => {
    wmda.faults.add({ name: 'lostReply', path: 'extendedTypingRequestRequest', count: 1 });
    gateway.hub.send(typingRequest({ REF_CODE: 'XA27-T2', RESOLUT: 'H----------' }));
    const { id, referenceMessageId: second } = await one('inDoubt=true&state=done');
    const first = (await wmda.partner.received(TYPING)).at(-2)!.metaInformation.referenceMessageId;
    const warning = { referenceMessageId: first, responseType: 'warning', remark: 'Donor is abroad' };
    wmda.inject(9991, 'MessageResponseRetrieve', { organisationResponse: warning }, { sendingRegistry: 9992 });
    const held = await one('state=held&code=MESSAGE_UNKNOWN');

    const [{ id: request }] = (await get('correlations?refCode=XA27-T2')).items;
    const [{ referenceMessageId: taken }] = (await get('correlations?refCode=XA27-C1')).items;
    const link = (referenceMessageId: string) => post(`correlations/${request}/link`, { referenceMessageId });
    expect((await link(taken)).body.code).toBe('LINK_REFUSED');
    expect((await cli('link-request', 'XA27-T2', first)).stdout).toContain(`tried again: ${held.id}.`);
    expect((await link(crypto.randomUUID())).body.cause).toContain('has since confirmed');
    await gateway.hub.next('WARNING', { REF_CODE: 'XA27-T2', REMARK: 'Donor is abroad' });
    expect((await get(`correlations?referenceMessageId=${second}`)).items).toMatchObject([
      { referenceMessageId: first },
    ]);

    expect((await cli('list', '--in-doubt')).stdout).toMatch(new RegExp(`\\n${id} .*done, in doubt.*XA27-T2`));
    expect((await cli('requests', '--ref-code', 'XA27-T2')).stdout).toContain(first);
    expect((await cli('conversation', 'XA27-T2')).stdout).toMatch(/TYP_REQ.*typingRequest.*WARNING/s);
    expect(await cli('clear-doubt', id)).toMatchObject({ code: 0 });
    expect((await gateway.api.get('/health/status')).body.inDoubt).toBe(0);
  });

  test("an operator completes the hub's incomplete result by sending it whole", async () => {
    const ids = { P_ID: (await get('correlations?refCode=R-42')).items[0].patient, D_ID: 'XA-D42' };
    const names = { ...ids, D_GRID: gridOf('99910000000000042'), HUB_SND: 'XA', HUB_RCV: 'XB' };
    const result = typingResult({ ...names, REF_CODE: 'R-42' });
    const mistaken = donor({ ...names, DON_POOL: '9991', D_BIRTH_DATE: '19800101' });
    const withoutDrb1 = (all: Statement) =>
      Object.fromEntries(Object.entries(all).filter(([name]) => !name.startsWith('D_DRB1'))) as Statement;
    gateway.hub.send(withoutDrb1(result), withoutDrb1(mistaken));
    await one('type=DONOR_CB&state=done&donor=XA-D42');
    const { id } = await one('state=held&code=RESULT_INCOMPLETE');
    const file = join(gateway.env.BRIDGE_MAPPINGS_DIR!, '../whole.msg');
    writeFileSync(
      file,
      writeFml([typingResult({ ...names, REF_CODE: 'R-42' }), donor({ ...names, DON_POOL: '9991' })]),
    );
    expect(await cli('send', file)).toMatchObject({ code: 0 });
    await one('queue=wmda&type=typingResult&refCode=R-42');
    expect(await get(`messages/${id}`)).toMatchObject({ state: 'done', code: 'WITHDRAWN' });

    // The first DONOR_CB must not come back with a later result.
    gateway.hub.send({ ...result, D_DNA_C1: '07:01' });
    const next = await until('a second result', async () => {
      const [latest, first] = await find('queue=wmda&type=typingResult&refCode=R-42');
      return first && latest;
    });
    expect((await get(`messages/${next.id}`)).content.text).toContain('1990-12-31');
  });

  test('a donor change is checked again on a retry, and a discard tells nobody', async () => {
    const [{ id }] = await query(
      gateway.env.DATABASE_URL!,
      `INSERT INTO journal (queue, direction, type, partner, donor, state, content, context)
       VALUES ('upload', 'outbound', 'donorChange', '', 'XA9', 'held', $1, $1) RETURNING id`,
      [Buffer.from('\0{}')],
    );
    expect((await post(`messages/${id}/retry`)).status).toBe(200);
    // Uploads are off here, so no worker takes it.
    expect((await get(`messages/${id}`)).state).toBe('pending');
    expect((await post(`messages/${id}/discard`, { reason: REASON })).body.told).toEqual([]);
    expect((await get(`messages/${id}`)).state).toBe('discarded');
  });

  test('a call in flight is left alone', async () => {
    wmda.faults.add({ name: 'hang', path: 'extendedTypingRequestRequest', count: 1 });
    gateway.hub.send(typingRequest({ REF_CODE: 'XA27-T3', RESOLUT: '-H---------' }));
    const { id } = await until('an attempt', async () =>
      (await find('queue=wmda&refCode=XA27-T3')).find((e: any) => e.attempts),
    );
    expect(await post(`messages/${id}/discard`, { reason: REASON })).toMatchObject({
      status: 409,
      body: { code: 'IN_FLIGHT' },
    });
  });

  test('a viewer only looks, views and actions are audited, and no reason is logged', async () => {
    const viewer = gateway.api.withToken(VIEWER);
    expect((await viewer.get('/api/v1/messages/1')).status).toBe(200);
    expect((await viewer.call('POST', '/api/v1/messages/1/retry')).status).toBe(403);
    const trail = await query(gateway.env.DATABASE_URL!, 'SELECT name, action, subject FROM audit');
    expect(trail).toContainEqual({ name: 'vera', action: 'message.show', subject: { messages: ['1'] } });
    expect(trail.map(({ action }) => action)).toEqual(
      expect.arrayContaining([
        'message.retry',
        'message.discard',
        'message.clear-doubt',
        'donor.link',
        'correlation.link',
      ]),
    );
    expect(gateway.output + JSON.stringify(trail)).not.toContain(REASON);
    expect((await cli('retry')).code).toBe(2);
  });
});
