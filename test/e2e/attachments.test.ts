import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { cleanUp, tempFolder } from '../support/cleanup';
import type { Statement } from '../support/fml';
import { startGateway, type TestGateway, TOKEN } from '../support/gateway';
import * as say from '../support/messages';
import { startCli } from '../support/program';
import { startWmda, type Wmda } from '../support/wmda';

const PDF = Buffer.from('%PDF-1.7\n\x00\xff\r\n%%EOF\n', 'latin1');
const TEN_MB = 10 * 1024 * 1024;
const headers = { authorization: `Bearer ${TOKEN}` };
const CORD = { P_ID: say.PAIR.P_ID, D_ID: 'XBC77' };

let wmda: Wmda;
let xa: TestGateway;
let xb: TestGateway;

beforeAll(async () => {
  wmda = await startWmda();
  [xa, xb] = await Promise.all([startGateway({ wmda, hubCode: 'XA' }), startGateway({ wmda, hubCode: 'XB' })]);
  xa.hub.send(say.payer(), say.patient(), say.typingRequest());
  await xb.hub.next('TYP_REQ');
  await xa.api.settled();
});
afterAll(cleanUp);

async function request({ api }: TestGateway, refCode: string): Promise<any> {
  return (await api.correlations({ refCode }))[0];
}

async function attach(from: TestGateway, refCode: string, files: Buffer[], fields = {}, name = 'a.pdf') {
  const body = new FormData();
  for (const file of files) body.append('file', new Blob([new Uint8Array(file)]), name);
  for (const [key, value] of Object.entries(fields)) body.set(key, String(value));
  const url = `${from.api.url}/api/v1/correlations/${(await request(from, refCode)).id}/attachments`;
  const reply = await fetch(url, { method: 'POST', headers, body });
  return { status: reply.status, ...((await reply.json()) as any) };
}

/** The files that the hub is told of, fetched from the paths in its TXT_MSG. */
async function collect({ hub, api }: TestGateway): Promise<Response[]> {
  const paths = (text: Statement) => Object.values(text).filter((line) => line.startsWith('/api/'));
  let found: string[] = [];
  while (found.length === 0) found = paths(await hub.next('TXT_MSG'));
  await api.settled();
  return Promise.all(found.map((path) => fetch(api.url + path, { headers })));
}

async function command({ api }: TestGateway, ...words: string[]): Promise<void> {
  await startCli(['messages', ...words, '--url', api.url], { BRIDGE_API_TOKEN: TOKEN }).printed(/entry \d+/);
}

async function askForReport(REF_CODE: string, unit = CORD): Promise<void> {
  const cord = {
    type: 'DONOR_CB',
    ...unit,
    CB_ID: unit.D_ID,
    DON_POOL: '9992',
    D_TYPE: 'C',
    D_STATUS: 'AV',
    ...say.DONOR_HLA,
  };
  const inventory = { type: 'CBU_DIFF', CB_ID: unit.D_ID, CB_COLL_DATE: '20200301' };
  xb.hub.send(inventory, { ...cord, D_BIRTH_DATE: '20200301', D_SEX: 'F' });
  xa.hub.send({
    type: 'CBR_REQ',
    ...unit,
    CB_ID: unit.D_ID,
    REQ_DATE: '20270111',
    REF_CODE,
    SEND_PREF: 'E',
    EMAIL: 'desk@example.org',
  });
  await xb.hub.next('CBR_REQ', { REF_CODE });
}

test('PDFs from the patient side reach the other gateway unchanged, under a safe name', async () => {
  const largest = Buffer.concat([PDF], TEN_MB);
  const sent = await attach(xa, 'XA27-T1', [PDF, largest], { description: 'qnsForms' }, '../Müller; <b>.pdf');
  expect(sent).toMatchObject({ status: 202, type: 'documents' });

  const [first, second] = await collect(xb);
  expect(Buffer.from(await first!.arrayBuffer())).toEqual(PDF);
  expect(largest.equals(Buffer.from(await second!.arrayBuffer()))).toBe(true);
  expect(first!.headers.get('content-type')).toBe('application/pdf');
  expect(first!.headers.get('content-disposition')).toBe(
    `attachment; filename="M_ller_ _b_.pdf"; filename*=UTF-8''M%C3%BCller_%20_b_.pdf`,
  );
  const listed = { direction: 'inbound', partner: 'XA', fileName: 'Müller_ _b_.pdf', description: 'qnsForms' };
  expect((await xb.api.get('/api/v1/attachments?refCode=XA27-T1')).body.items).toMatchObject([listed, listed]);
  expect((await xb.api.get('/api/v1/attachments?refCode=other')).body.items).toEqual([]);
  expect((await fetch(first!.url)).status).toBe(401);
  expect(xa.output + xb.output).not.toContain('ller_');
});

test('the command sends a PDF from the donor side', async () => {
  const path = join(tempFolder(), 'typing.pdf');
  writeFileSync(path, PDF);
  await command(xb, 'attach', 'XA27-T1', path);

  const [file] = await collect(xa);
  expect(Buffer.from(await file!.arrayBuffer())).toEqual(PDF);
});

test.each([
  [415, 'ATTACHMENT_NOT_PDF', [PDF, Buffer.from('<html>')], {}],
  [413, 'ATTACHMENT_TOO_LARGE', [Buffer.concat([PDF], TEN_MB + 1)], {}],
  [422, 'ATTACHMENT_COUNT', Array<Buffer>(11).fill(PDF), {}],
  [422, 'ATTACHMENT_COUNT', [], { description: 'qnsForms' }],
  [400, 'BAD_REQUEST', [PDF], { description: 'Results' }],
  [409, 'NOT_AN_OPEN_CORD_REPORT', [PDF], { confirmed: true }],
])('refuses with %i %s and keeps nothing', async (status, code, files, fields) => {
  const before = await xa.api.get('/api/v1/attachments');
  expect(await attach(xa, 'XA27-T1', files, fields)).toMatchObject({ status, code });
  expect((await xa.api.get('/api/v1/attachments')).body).toEqual(before.body);
});

test.each([
  ['XA27-C1', {}, ['confirmed: false', 'donor.status: AV']],
  ['XA27-C2', { confirmed: true }, ['confirmed: true', 'donor.status: RS']],
])('a PDF about the cord report request %s is the report', async (REF_CODE, fields, lines) => {
  const earlier = xa.hub.received().length;
  await askForReport(REF_CODE);
  expect(await attach(xb, REF_CODE, [PDF], fields)).toMatchObject({ status: 202, type: 'cordReport' });

  const [file] = await collect(xa);
  expect(Buffer.from(await file!.arrayBuffer())).toEqual(PDF);
  // XA's directory lacks what DONOR_CB requires beyond the cord block, so the unit comes as text.
  const told = xa.hub.received().slice(earlier);
  expect(told.flatMap((text) => Object.values(text))).toEqual(expect.arrayContaining(lines));
  for (const gateway of [xa, xb]) expect(await request(gateway, REF_CODE)).toMatchObject({ state: 'answered' });
});

test('an operator closes a cord report request, and no other kind', async () => {
  await askForReport('XA27-C3');
  await command(xb, 'close', 'XA27-C3');
  expect(await request(xb, 'XA27-C3')).toMatchObject({ state: 'answered' });

  const { id } = await request(xb, 'XA27-T1');
  expect((await xb.api.call('POST', `/api/v1/correlations/${id}/close`)).body.code).toBe('NOT_AN_OPEN_CORD_REPORT');
  expect((await xb.api.call('POST', '/api/v1/correlations/999999/close')).status).toBe(404);
});

test('a file that WMDA does not have is held, and the hub is told', async () => {
  const { referenceMessageId } = await request(xa, 'XA27-T1');
  await wmda.partner.send('infoMessageRequest', {
    request: { referenceMessageId, text: 'See the file' },
    receivingRegistry: 9991,
    donor: { donorType: 'adult', donorId: say.PAIR.D_GRID },
    attachment: [
      {
        attachmentGuid: '00000000-0000-4000-8000-000000000001',
        attachmentDescription: 'qnsForms',
        fileName: '..\\x";\r\nMSG_DEN: y',
      },
    ],
  });

  const notice = await xa.hub.next('TXT_MSG', { TXT_LINE2: 'Attachment x_MSG_DEN_ y.pdf (qnsForms) is at' });
  await xa.hub.next('TXT_MSG', {
    TXT_LINE1: 'An attachment could not be fetched. It is not at',
    TXT_LINE2: notice.TXT_LINE3!,
  });
  expect(await xa.api.messages('held')).toMatchObject([{ type: 'attachment', code: 'ATTACHMENT_GONE' }]);
  expect((await xa.api.get(notice.TXT_LINE3!)).status).toBe(404);
});
