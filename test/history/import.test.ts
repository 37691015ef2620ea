import { gzipSync } from 'node:zlib';
import { loadMappings } from '../../src/config/load-mappings';
import { importFiles } from '../../src/import/import-files';
import { Report } from '../../src/import/report';
import { Database } from '../../src/database/database';
import { packJson, unpackJson } from '../../src/database/encryption/stored-form';
import { lookUp } from '../../src/journal/facts';
import { openDataSource } from '../../src/database/migrate';
import { zipOf } from '../inventory/zip';
import { cleanUp } from '../support/cleanup';
import { freshDatabase } from '../support/database';
import { writeFml } from '../support/fml';
import { donor, PAIR, patient, payer, sampleRequest, typingRequest, typingResult } from '../support/messages';
import { type Files, MAPPINGS, received, sent, THEIRS, writeFiles } from './archive';

let database: Database;
let mappings: ReturnType<typeof loadMappings>;

beforeAll(async () => {
  const url = await freshDatabase();
  await (await openDataSource(url, 10_000)).destroy();
  [database, mappings] = [new Database(url), loadMappings(writeFiles(MAPPINGS))];
});
beforeEach(() => database.query('TRUNCATE directory, correlation, message_reference, intake'));
afterAll(async () => {
  await database.close();
  await cleanUp();
});

async function run(files: Files, below = ''): Promise<Report> {
  const report = new Report({ remark() {}, progress() {} });
  await importFiles([writeFiles(files) + below], { database, mappings, report });
  return report;
}

const directoryRow = async (kind: string, owner: string, id: string): Promise<any> =>
  (await lookUp(database, 'directoryRow', [[kind, owner, id]]))[0];
async function patientFields() {
  const detail = (await directoryRow('hubPatient', 'XA', PAIR.P_ID))?.detail;
  return detail && { ...detail.fields, ...detail.partners.XB?.own?.fields };
}
const weight = async () => (await patientFields())?.P_WEIGHT;
const weighs = (kg: number) => patient({ P_WEIGHT: String(kg) });
const states = async () =>
  Object.fromEntries((await database.query<any>('SELECT * FROM correlation')).map((row) => [row.ref_code, row.state]));
const denial = { type: 'MSG_DEN', ...PAIR, MSG_CODE: 'TYP_REQ', REF_CODE: 'XA27-T1', ORG_DEN: 'XB', REMARK: 'No' };

const ECS: Files = {
  'mboxes/out_XB/XA_XB_0000000001.msg': sent([payer(), patient(), typingRequest(), sampleRequest()]),
  'mboxes/in_fml/XB_0000000001.fml': received([typingResult(), donor()]),
  'mboxes/out_XB/meta.msg': 'Subject: EMDIS:XA\n\nmsg_type=READY\n',
  'mboxes/trash/1.msg': sent([weighs(1)]),
  'mboxes/trash/2.msg': sent([weighs(2)]),
  'to_XB/unsent.msg': sent([weighs(3)]),
};

test('an ECS folder gives patients, addresses, donors and requests, journals nothing, and names what it skips', async () => {
  const report = await run(ECS);
  expect(report).toMatchObject({ failed: false, added: { patients: 1, addresses: 1, donors: 1, requests: 2 } });
  const skipped = report.remarks.map(({ code, file }) => `${code} ${file.split('/').at(-1)}`);
  expect(skipped).toEqual(['SKIPPED meta.msg', 'SKIPPED trash', 'SKIPPED to_XB']);
  expect(await patientFields()).toMatchObject({ P_FNAME: 'Jürgen', P_WEIGHT: '76' });
  expect(await directoryRow('donor', 'XB', PAIR.D_ID)).toMatchObject({ alias: PAIR.D_GRID });
  expect(await states()).toEqual({ 'XA27-T1': 'answered', 'XA27-S1': 'open' });
  expect(await database.query('SELECT id FROM journal')).toEqual([]);
  expect((await run(ECS, '/mboxes')).history).toMatchObject({ taken: 0, repeated: 6 });
});

const dated = (day: string, kg: number, to?: string) =>
  sent([weighs(kg), typingRequest({ REF_CODE: day, REQ_DATE: day })], undefined, to);

test.each<[string, Files]>([
  [
    'numbers in names',
    { 'out_XB/9.msg': [sent([weighs(70)]), '2020-02-02'], 'out_XB/10.msg': [sent([weighs(80)]), '2020-01-01'] },
  ],
  [
    'Date headers',
    {
      'out_XB/1.msg': sent([weighs(80)], 'Tue, 3 Mar 2020 09:30:00 +0000'),
      'out_XC/2.msg': sent([weighs(70)], 'Tue, 3 Mar 2020 10:00:00 +0100', 'XC'),
    },
  ],
  ['times in names', { 'a_20200303_100001.fml': sent([weighs(80)]), 'b_2020-03-03T10-00-00.fml': sent([weighs(70)]) }],
  [
    'mtimes',
    {
      'out_XB/1.msg': [sent([weighs(80)]), '2020-02-02'],
      'out_XC/2.msg': [sent([weighs(70)], '', 'XC'), '2020-01-01'],
    },
  ],
  [
    'numbers before names',
    { '1-old.fml': [sent([weighs(70)]), '2020-02-02'], '2-new.fml': [sent([weighs(80)]), '2020-01-01'] },
  ],
  ['the dates in a copy', { 'out_XB/1.msg': dated('20200202', 80), 'out_XC/2.msg': dated('20200101', 70, 'XC') }],
])('the later PAT_UPD wins, by %s', async (_, files) => {
  await run(files);
  expect(await weight()).toBe('80');
});

const idmResult = { type: 'IDM_RES', ...PAIR, REF_CODE: 'XA27-S1', MARKER: '1000000000000' };

test.each([
  ['a result closes it', [typingResult()], [typingRequest()], { 'XA27-T1': 'answered' }],
  ['a denial ends it', [denial], [typingRequest()], { 'XA27-T1': 'denied' }],
  ['a denial spares its second copy', [denial], [typingRequest(), typingRequest()], { 'XA27-T1': 'open' }],
  ['markers leave a sample open', [idmResult], [sampleRequest()], { 'XA27-S1': 'open' }],
])('an answer that is read before its request: %s', async (_, answers, requests, expected) => {
  await run({ 'in_fml/1.fml': [received(answers), '2020-01-01'], 'out_XB/1.msg': [sent(requests), '2020-01-02'] });
  expect(await states()).toEqual(expected);
});

const whole = sent([patient()]).replaceAll('\n', '\r\n');
const bare = writeFml([patient()]);
const part = (at: number, text: string) => `Subject: EMDIS:XA:7:${at}/2\n\n${text}`;

test.each<[string, Files]>([
  ['UTF-8 with a mark', { 'a.msg': Buffer.from(`\ufeff${whole}`) }],
  ['UTF-16', { 'a.msg': Buffer.from(`\ufeff${whole}`, 'utf16le') }],
  ['bare carriage returns', { 'a.msg': whole.replaceAll('\n', '') }],
  ['a folded header and no addressing', { 'out_XB/a.msg': `Received: by a\n\tfrom b\nX-Key: v=1\n${bare}` }],
  ['no-break spaces in the header', { 'a.msg': Buffer.from(`Date:\xa03\xa0Mar\xa02020\xa009:30\xa0GMT\n${whole}`) }],
  ['parts', { 'out_XB/a.msg': part(2, bare.slice(40)), 'out_XB/b.msg': part(1, bare.slice(0, 40)) }],
  ['a long comment', { 'a.txt': `${'#'.repeat(80)}\n${writeFml([{ ...patient(), HUB_RCV: 'XB' }])}` }],
  ['gzip', { 'a.msg.gz': gzipSync(whole) }],
  ['zip', { 'ecs.zip': zipOf({ 'mboxes/out_XB/1.msg': Buffer.from(bare) }) }],
])('%s is read', async (_, files) => {
  expect((await run(files)).remarks).toEqual([]);
  expect(await patientFields()).toMatchObject({ P_FNAME: 'Jürgen', P_DRB12: '15:46' });
});

test('a bad statement is reported by file and line without its values, and the rest go in', async () => {
  const report = await run({
    'a.msg': `${sent([patient({ P_ID: 'XA9', P_BIRTH_DATE: '19611399' })])}Muster;\n${bare}${received([{ ...donor(), HUB_RCV: 'XC' }])}`,
    'b.msg': sent([patient(), { ...payer(), HUB_RCV: 'XZ' }]),
  });
  const places = report.remarks.map(({ file, line, code }) => `${file.split('/').at(-1)}:${line} ${code}`);
  expect(places.sort()).toEqual([
    'a.msg:4 FIELD_DATE',
    'a.msg:5 FML_SYNTAX',
    'a.msg:6 DIRECTION_UNKNOWN',
    'a.msg:7 DIRECTION_UNKNOWN',
    'b.msg:5 PARTNER_LEFT_OUT',
  ]);
  expect(JSON.stringify(report)).not.toMatch(/Muster|19611399/);
  expect([await weight(), await directoryRow('hubPatient', 'XA', 'XA9')]).toEqual(['76', undefined]);
});

test('a Date header that could be read two ways is not used, and says so', async () => {
  expect((await run({ 'a.msg': sent([patient()], '01/02/2020') })).notes).toEqual({ ORDER_UNSURE: 1 });
});

test('a later import adds what is newer, and not what is older', async () => {
  const status = { type: 'PAT_STAT', P_ID: PAIR.P_ID, P_NEW_STAT: 'ACT' };
  await run({ '20200202.msg': sent([weighs(70), typingRequest()]), '20200404.msg': sent([status]) });
  await run({ '20200101.msg': sent([weighs(60)]) });
  expect(await weight()).toBe('70');
  await run({ '20200303.msg': sent([weighs(80)]), '20200505.fml': received([typingResult()]) });
  expect([await weight(), await states()]).toEqual(['80', { 'XA27-T1': 'answered' }]);
});

test('history overwrites nothing that the gateway has written, and reopens nothing', async () => {
  const hubDonor = (D_STATUS: string) => donor({ ...THEIRS, D_STATUS });
  const requests = [typingRequest(), sampleRequest()];
  await run({ '1.msg': sent([weighs(70), payer(), hubDonor('AV'), ...requests]), '2.fml': received([typingResult()]) });
  // As if the running gateway had written them today.
  for (const { kind, owner, id, detail } of await database.query<any>('SELECT * FROM directory')) {
    const live = {
      ...unpackJson<object>(detail),
      version: { at: Date.now(), from: 'hub XB', id: 1 },
      versions: undefined,
    };
    if (['hubPatient', 'hubInstitution', 'donor'].includes(kind))
      await database.query('UPDATE directory SET detail = $4 WHERE (kind, owner, id) = ($1, $2, $3)', [
        kind,
        owner,
        id,
        packJson(live),
      ]);
  }
  await database.query("UPDATE correlation SET detail = detail - 'imported' WHERE ref_code = 'XA27-S1'");

  const stop = { type: 'PAT_STAT', P_ID: PAIR.P_ID, P_NEW_STAT: 'STP' };
  const later = [{ ...denial, MSG_CODE: 'TYP_RES' }, weighs(80), payer({ CITY: 'Ulm' }), hubDonor('TU'), stop];
  expect((await run({ '3.msg': sent(later) })).history.taken).toBe(5);
  expect(await weight()).toBe('70');
  expect((await directoryRow('hubInstitution', 'XA', 'XAFIN1')).detail.fields.CITY).toBe('Dresden');
  expect((await directoryRow('donor', 'XA', THEIRS.D_ID)).detail.fields.D_STATUS).toBe('AV');
  expect(await states()).toEqual({ 'XA27-T1': 'answered', 'XA27-S1': 'open' });
});
