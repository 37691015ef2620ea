import { elementsXml, FILLED_CORD, FILLED_DONOR, gridOf } from '../inventory/filled';
import { cleanUp } from '../support/cleanup';
import { startGateway, type TestGateway } from '../support/gateway';
import { donor, exampleJson, typingResult } from '../support/messages';
import { until } from '../support/until';
import { startWmda, type Wmda } from '../support/wmda';
import { hasGnuPg, openWithGnuPg, wmdaKey } from './keys';
import { importInto, linesOf } from './rig';

let key: Awaited<ReturnType<typeof wmdaKey>>;
let wmda: Wmda;
let gateway: TestGateway;

beforeAll(async () => {
  [key, wmda] = await Promise.all([wmdaKey(), startWmda()]);
  const env = { ...wmda.uploadEnv(), WMDA_UPLOAD_PUBLIC_KEY_FILE: key.file(), BRIDGE_UPLOAD_INTERVAL_MS: '100' };
  gateway = await startGateway({ wmda, env });
  await importInto(gateway.env.DATABASE_URL!, 'D', [FILLED_DONOR.elements]);
  await importInto(gateway.env.DATABASE_URL!, 'C', [FILLED_CORD.elements], { SCHEMA_VERSION: '2.1' });
});
afterAll(cleanUp);

const PAIR = { P_ID: 'XBP77', D_ID: 'XA0201', D_GRID: gridOf(201) };
const SAMPLE_REQUEST = exampleJson('sample-request.from-match-connect.json').originalMessage;

async function lastFile(count: number) {
  await until(`${count} files`, () => wmda.uploads.length >= count);
  await gateway.api.settled();
  return key.open(wmda.uploads.at(-1)!.content);
}

test.each([
  ['D', 'DONOR', FILLED_DONOR],
  ['C', 'CBU', FILLED_CORD],
] as const)('inventory to directory to DIFF XML keeps every element of ION-9991-%s', async (type, name, record) => {
  const count = wmda.uploads.length + 1;
  gateway.hub.send({ type: 'DONOR_CB', P_ID: 'XB1', D_ID: String(record.elements.ID), D_TYPE: type, D_CCR5: 'WW' });
  const xml = await lastFile(count);
  const expected = elementsXml({ [name]: { ...record.elements, CCR5: 'WW' } }).replace(/<(\w+)><\/\1>/g, '<$1/>');
  expect(xml.replace(/\d{4}-\d\d-\d\dT\d\d:\d\d:\d\dZ/g, 'now').split('\n')).toEqual([
    '<?xml version="1.0" encoding="UTF-8"?>',
    '<INVENTORIES CREATION_TIME="now">',
    `<INVENTORY LISTING_ORGANIZATION="9991" POOL="9991" CONTENT_TYPE="${type}" UPDATE_MODE="DIFF" SNAPSHOT_TIME="now" SCHEMA_VERSION="${record.schemaVersion}">`,
    expected,
    '</INVENTORY>',
    '</INVENTORIES>',
    '',
  ]);
  expect(wmda.uploads.at(-1)).toMatchObject({ ion: 9991, fileName: `ION-9991-${type}.gpg` });
});

test('a typing result and its DONOR_CB reach WMDA, past a change that is held', async () => {
  const { hub, api } = gateway;
  const count = wmda.uploads.length + 1;
  hub.send(donor({ P_ID: 'XBP77', D_ID: 'XA999', D_GRID: gridOf(999), DON_POOL: '9991' }));
  const [held] = await until('a hold', () => api.messages('held').then((found) => found.length > 0 && found));
  expect(held).toMatchObject({ queue: 'upload', type: 'donorChange', donor: 'XA999', code: 'UPLOAD_NOT_IMPORTED' });

  const { institutionPaying } = SAMPLE_REQUEST.request;
  await wmda.partner.send('extendedTypingRequestRequest', {
    ...SAMPLE_REQUEST,
    donor: { donorType: 'adult', donorId: PAIR.D_GRID },
    request: { requestId: 'ET-1', resolutionRequired: { dpb1: 'high' }, institutionPaying },
  });
  await hub.next('TYP_REQ', PAIR);
  hub.send(
    typingResult({ ...PAIR, REF_CODE: 'ET-1', D_DPB11: '04:01:01', D_DPB12: '02:01:02' }),
    donor({ ...PAIR, DON_POOL: '9991', D_STATUS: 'TU', D_STAT_END_DATE: '20310401', D_STAT_REASON: 'MR' }),
  );
  await wmda.partner.next('extendedTypingDonorResponseRetrieve');
  const [record, ...more] = linesOf(await lastFile(count));
  expect(more).toEqual([]);
  for (const part of [
    '<ABO>O</ABO><RHESUS>N</RHESUS><ETHN>CAEU</ETHN><CCR5>WW</CCR5>',
    '<DPB1><DNA><FIELD1>04:01:01</FIELD1><FIELD2>02:01:02</FIELD2></DNA></DPB1>',
    '</IDM><STATUS>TU</STATUS><STAT_END_DATE>2031-04-01</STAT_END_DATE><ID>XA0201</ID>',
    '<STAT_REASON>MR</STAT_REASON>',
  ])
    expect(record).toContain(part);
  expect(gateway.output).not.toMatch(/04:01:01"|02:01:02"|1990-/);
});

(hasGnuPg() ? test : test.skip)('GnuPG reads what was uploaded', async () => {
  const { content } = wmda.uploads[0]!;
  expect(openWithGnuPg(key.privateKey, content)).toBe(await key.open(content));
});
