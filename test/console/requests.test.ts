import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { gridCheckDigits } from '../../src/emdis';
import { received, sent, writeFiles } from '../history/archive';
import { cleanUp, tempFolder } from '../support/cleanup';
import { query } from '../support/database';
import { startGateway, type TestGateway, TOKEN } from '../support/gateway';
import {
  exampleJson,
  lab,
  PAIR,
  patient,
  payer,
  sampleRequest,
  typingRequest,
  typingResult,
} from '../support/messages';
import { runCli } from '../support/program';
import { until } from '../support/until';
import { startWmda, type Wmda } from '../support/wmda';
import { confirm, inDays, posted, reservationRequest, respond } from './partner';
import { PDF, TOKENS, VIEWER } from './scene';
import { Visitor, wordsOf } from './visitor';

let gateway: TestGateway;
let wmda: Wmda;
let operator: Visitor;

beforeAll(async () => {
  const legacy = join(tempFolder(), 'ecs');
  mkdirSync(legacy);
  wmda = await startWmda();
  const env = {
    BRIDGE_API_TOKENS: TOKENS,
    BRIDGE_WAIT_MS: '300',
    BRIDGE_ENCRYPTION_KEY: 'k'.repeat(32),
    BRIDGE_LEGACY_SPOOL_DIR: legacy,
  };
  gateway = await startGateway({ wmda, env });
  operator = await new Visitor(gateway.api.url).signIn(TOKEN);
  gateway.hub.send(payer(), lab(), patient());
});
afterAll(cleanUp);

const read = async (path: string) => wordsOf(await operator.get(`/console/${path}`));
const idOf = async (refCode: string) => (await gateway.api.correlations({ refCode }))[0].id;
const held = (code: string, count = 1) =>
  until(code, async () => {
    const found = (await gateway.api.messages('held')).filter((entry) => entry.code === code);
    return found.length >= count && found;
  });
const actions = async () =>
  (await gateway.api.get('/api/v1/audit?limit=1000')).body.items.map(({ action }: any) => action);

/** Shows an action, sees that nothing has changed, and then does it. */
async function mend(action: string, fields: Record<string, string>) {
  await gateway.api.settled();
  const stored = () =>
    query(
      gateway.env.DATABASE_URL!,
      'SELECT id, state FROM journal UNION ALL SELECT id, state FROM correlation ORDER BY 1, 2',
    );
  const before = await stored();
  const preview = await operator.post(`/console/mend/${action}`, fields);
  expect([preview.status, await stored()]).toEqual([200, before]);
  expect((await operator.post(`/console/mend/${action}`, { ...fields, confirmed: 'true' })).status).toBe(303);
  return wordsOf(preview);
}

/** A sample request of the partner's, for a donor whose GRID no rule gives a D_ID. */
function askForUnknown(requestId: string, donorId: string) {
  const { originalMessage: message } = exampleJson('sample-request.from-match-connect.json');
  const changed = { ...message, request: { ...message.request, requestId }, donor: { donorType: 'adult', donorId } };
  return wmda.partner.send('sampleRequestRequest', changed);
}

test('a timeline says in plain words what happened, with the answers that are held', async () => {
  gateway.hub.send(typingRequest({ REF_CODE: 'T1' }), reservationRequest('R1'));
  respond(wmda, (await posted(gateway, 'T1')).referenceMessageId, 'deny', 'donor on holiday');
  const { id, referenceMessageId } = await posted(gateway, 'R1');
  respond(wmda, referenceMessageId, 'acknowledge');
  confirm(wmda, referenceMessageId, inDays(20), { grid: '9992000000000471229' });
  await Promise.all([held('DONOR_CONTRADICTION'), gateway.hub.next('MSG_DEN')]);
  await gateway.api.settled();
  expect(await read(`correlations/${await idOf('T1')}`)).toMatch(
    /The hub sent a typing request: Transplant planned; please hurry.*Match-Connect, for XB, got a typing request.*XB denied it: donor on holiday.*The hub got a denial/,
  );
  const page = await read(`correlations/${id}`);
  expect(page).toMatch(
    /XB sent an answer about the reservation: reserved: yes, until [\d-]+ held .*donor is not the donor of the request/,
  );
  expect(page).toContain('XB acknowledged it');
  confirm(wmda, referenceMessageId, inDays(20));
  await gateway.hub.next('RSV_RES');
});

test('a patient is found in any letter case, with status, search, requests and reservations', async () => {
  gateway.hub.send({ type: 'PAT_STAT', P_ID: PAIR.P_ID, P_NEW_STAT: 'ACT' });
  await gateway.hub.next('MATCH_SUM');
  expect((await operator.get('/console/search?q=xa000123')).text).toContain('href="/console/patient?id=XA000123"');
  const page = await read('patient?id=xa000123');
  expect(page).toMatch(
    /Patient XA000123.*XB active \(ACT\).*Donors completed.*Reservations .*XB4711 XB .*Requests .*R1 Reservation.*T1 Typing to XB denied/,
  );
  expect(page).not.toMatch(/Muster|1961/);
  expect((await operator.get('/console/patient?id=XA9')).status).toBe(404);
});

test("the partner's page and today's have their counts", async () => {
  expect(await read('partners/xb')).toMatch(
    /Last heard (just now|\d+ \w+ ago).*Stays on EMDIS nothing.*Held 1 .*Refused in 30 days 1 .*denied or rejected .* T1 /,
  );
  expect(await read('today')).toMatch(
    /Requests made 2 Requests received 0 Answered 1 .*Denied or rejected 1 Cancelled 0 .*Messages received 4 /,
  );
});

test('imported requests have their true dates, and many are closed at once', async () => {
  const archive = writeFiles({
    'out/1.msg': sent(
      ['E1', 'E2', 'E3'].map((REF_CODE) => typingRequest({ REF_CODE, REQ_DATE: '20240305', URGENT: 'N' })),
      'Tue, 5 Mar 2024 10:00:00 +0000',
    ),
    'in/1.msg': `Date: Tue, 19 Mar 2024 10:00:00 +0000\n\n${received([typingResult({ REF_CODE: 'E3' })])}`,
  });
  expect((await runCli(['import', archive], gateway.env)).code).toBe(0);
  expect(await read(`correlations/${await idOf('E3')}`)).toMatch(
    /The hub asked XB on EMDIS: typing 5 Mar 2024.*It was answered 19 Mar 2024/,
  );
  expect(await read('requests?overdue=true&network=emdis')).toMatch(
    /E2 Typing to XB on EMDIS overdue: no result XA000123 XB4711 5 Mar 2024.* E1 /,
  );
  const preview = await mend('close', { all: [await idOf('E1'), await idOf('E2')].join() });
  expect(preview).toMatch(
    /2 requests will be closed, and listed as answered: E1, E2.*The partner receives nothing. The hub receives nothing./,
  );
  expect(await read('requests?overdue=true')).toContain('No request fits');
  expect(await read('today')).toContain('Answered 1 ');
});

test('the worklist is filtered and paged, and its export has every row and no formula', async () => {
  const odd = ['=1+1', '+A1', '-2', '@SUM(A1)', 'x;=2'];
  const codes = [...odd, ...Array.from({ length: 25 }, (_, at) => `W${at}`)];
  gateway.hub.send(
    ...codes.map((REF_CODE) => typingRequest({ REF_CODE, URGENT: 'N' })),
    sampleRequest({ REF_CODE: 'S1', URGENT: 'Y' }),
  );
  await posted(gateway, 'S1');
  const rows = async (filters: string) =>
    [...(await operator.get(`/console/requests?${filters}`)).text.matchAll(/correlations\/\d+">([^<]+)/g)].map(
      ([, code]) => code,
    );
  expect(await rows('urgent=true')).toEqual(['S1']);
  expect(await rows('state=all&kind=reservation&partner=xb')).toEqual(['R1']);
  expect(await rows('partner=XC')).toEqual([]);
  expect(await rows('kind=typing')).toEqual(codes.slice(5).reverse());
  expect(await rows(`kind=typing&before=${await idOf('W0')}`)).toEqual(odd.toReversed());
  const { text, headers } = await operator.get('/console/requests.csv?kind=typing');
  expect(headers.get('content-type')).toBe('text/csv; charset=utf-8');
  const firstCells = text
    .trim()
    .split('\r\n')
    .map((line) => line.split('","')[0]!.slice(1));
  expect(firstCells).toEqual(['REF_CODE', ...codes.slice(5).reverse(), "x;'=2", "'@SUM(A1)", "'-2", "'+A1", "'=1+1"]);
  expect(await actions()).toContain('correlation.export');
});

test('a PDF is attached, but not from another site', async () => {
  const path = `/console/correlations/${await idOf('S1')}`;
  expect(wordsOf(await operator.get(path))).toContain(
    'XB receives the files as documents about this request. The hub receives nothing.',
  );
  const send = (csrf: string) => {
    const body = new FormData();
    for (const [name, value] of Object.entries({ csrf, description: '' })) body.set(name, value);
    body.set('file', new Blob([PDF, ' '.repeat(300_000)]), 'order.pdf');
    const cookie = `bridge_session=${operator.cookies.get('bridge_session')}`;
    return fetch(`${operator.url}${path}/attachments`, {
      method: 'POST',
      body,
      headers: { cookie },
      redirect: 'manual',
    });
  };
  expect([(await send('stale')).status, (await send(operator.csrf)).status]).toEqual([403, 303]);
  expect(JSON.stringify(await wmda.partner.next('genericDocumentExchangeRequestRetrieve'))).toContain('order.pdf');
  expect(await wmda.partner.received('genericDocumentExchangeRequestRetrieve')).toHaveLength(1);
});

test('a discard says that it denies, and a link shows what the hub will get', async () => {
  const grid = `99950000000000815${gridCheckDigits('99950000000000815')}`;
  await askForUnknown('P1', grid);
  const [{ id }] = await held('DONOR_UNKNOWN');
  const page = await read(`messages/${id}`);
  expect(page).toMatch(
    /If you retry it now The partner receives nothing. The hub receives nothing. sampleRequest #\d+ would be held/,
  );
  expect(page).toMatch(/If you discard it XB receives a denial: The gateway's operator discarded it/);
  expect(page).toContain(`This message none ${grid} The directory knows neither id.`);
  expect(await actions()).not.toContain('message.discard');
  const slip = await operator.post('/console/mend/link', { message: id, donorId: 'XA77', connectId: grid.slice(1) });
  expect(slip.status).toBe(400);
  await gateway.api.call(
    'POST',
    '/api/v1/donors/link',
    JSON.stringify({ donorId: 'XA201', grid: '9991000000000020121' }),
    { 'content-type': 'application/json' },
  );
  const conflict = await operator.post('/console/mend/link', { message: id, donorId: 'XA201', connectId: grid });
  expect([conflict.status, wordsOf(conflict)]).toEqual([
    409,
    expect.stringMatching(`Your form XA201 ${grid} The directory, for XA XA201 9991000000000020121.*Replace`),
  ]);
  const preview = await mend('link', { message: id, donorId: 'XA77', connectId: grid });
  expect(preview).toMatch(
    /XA's donor XA77 will be linked.*The hub receives [^:]*a sample request.*XB then receives an acknowledgement/,
  );
  await gateway.hub.next('SMP_REQ', { REF_CODE: 'P1', D_ID: 'XA77' });
});

test('a statement is corrected with a preview, keeps its ids and its original, and the hub is warned', async () => {
  gateway.hub.send(typingRequest({ REF_CODE: 'C1', D_GRID: '9992000000000999930' }));
  const { id } = await until('C1', async () =>
    (await gateway.api.messages('held')).find(({ refCode }) => refCode === 'C1'),
  );
  expect(await read(`messages/${id}`)).toContain(
    `This message XB4711 9992000000000999930 The directory, for XB XB4711 ${PAIR.D_GRID}`,
  );
  const original = (await gateway.api.get(`/api/v1/messages/${id}`)).body.content.text;
  const text = original.replace('9992000000000999930', PAIR.D_GRID);
  for (const wrong of [
    original,
    text.replace('XB4711', 'XB4712'),
    text.replace('C1', 'C2'),
    text + text,
    original.replace('please hurry', 'still held'),
    text.replace('"XB"', '"XC"'),
    'TYP_REQ: "',
  ])
    expect((await operator.post('/console/mend/correct', { message: id, text: wrong, confirmed: 'true' })).status).toBe(
      409,
    );
  const viewer = await new Visitor(operator.url).signIn(VIEWER);
  expect((await viewer.post('/console/mend/correct', { message: id, text })).status).toBe(403);

  const preview = await mend('correct', { message: id, text });
  expect(preview).toMatch(
    /The hub receives a warning: The gateway's operator corrected D_GRID.*XB receives a typing request.*"donorId": "9992000000000471131"/,
  );
  await wmda.partner.next('extendedTypingRequestRetrieve', ({ request }) => request.requestId === 'C1');
  await gateway.hub.next('WARNING', {
    REF_CODE: 'C1',
    REMARK: "The gateway's operator corrected D_GRID. Check your own record",
  });
  expect((await gateway.api.get(`/api/v1/messages/${id}`)).body.corrections).toMatchObject([
    { by: 'api-token', text: original },
  ]);
  expect(await read(`correlations/${id}`)).toMatch(/The hub sent a typing request.*Operator api-token corrected it/);
  expect((await actions()).filter((action: string) => action === 'message.correct')).toHaveLength(1);
});

test('so is one whose syntax is broken', async () => {
  const fields = Object.entries(typingRequest({ REF_CODE: 'C3' })).flatMap(([name, value]) =>
    name === 'type' ? [] : `${name} = "${value}"`,
  );
  const text = `TYP_REQ: HUB_SND = "XA", HUB_RCV = "XB", ${fields.join(', ')};`;
  await gateway.api.postFml(text.replace('URGENT =', 'URGENT = ='));
  const [{ id }] = await held('FML_SYNTAX');
  await mend('correct', { message: id, text });
  await wmda.partner.next('extendedTypingRequestRetrieve', ({ request }) => request.requestId === 'C3');
});

test('many are retried at once', async () => {
  await gateway.api.postFml('TXT_MSG: HUB_SND = "XA", HUB_RCV = "XC", TXT_LINE1 = "Hello";'.repeat(2));
  const ids = (await held('PARTNER_UNKNOWN', 2)).map(({ id }) => id);
  expect(await mend('retry', { all: ids.join() })).toMatch(
    /2 messages will be tried again.*would be held.*would be held/,
  );
  expect(await mend('retry-held', { code: 'PARTNER_UNKNOWN' })).toContain('2 messages will be tried again');
  expect(
    (await gateway.api.get('/api/v1/audit?action=message.retry')).body.items.map(
      ({ subject }: any) => subject.messages,
    ),
  ).toEqual([ids.toReversed(), ids.toReversed()]);
});
