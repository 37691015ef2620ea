import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { Failure } from '../../src/common/failure';
import { localSchema, type Mappings, partnerSchema } from '../../src/config/mapping';
import type { Elements, InventoryHeader } from '../../src/inventory-xml/record';
import { importFiles } from '../../src/import/import-files';
import { type Listener, Report } from '../../src/import/report';
import { Database } from '../../src/database/database';
import { lookUp, saveFacts } from '../../src/journal/facts';
import { inventoryRecords } from '../../src/upload/inventory-records';
import { Facts } from '../../src/translation/facts/facts';
import type { Donor } from '../../src/translation/facts/records';
import { cleanUp, tempFolder } from '../support/cleanup';
import { freshDatabase } from '../support/database';
import { FILLED_CORD, FILLED_DONOR, gridOf, headerOf, inventoryXml } from './filled';
import { zipOf } from './zip';

const mappings = {
  local: localSchema.parse({ hubCode: 'XA', ion: '9991' }),
  partners: [partnerSchema.parse({ hubCode: 'XB', ion: '9992' })],
} as unknown as Mappings;

let database: Database;
beforeAll(async () => (database = new Database(await freshDatabase())));
beforeEach(() => database.query('DELETE FROM directory; DELETE FROM inventory_record; DELETE FROM inventory_full'));
afterAll(() => database.close().then(cleanUp));

async function run(files: Record<string, string | Buffer>, listener?: Partial<Listener>, signal?: AbortSignal) {
  const folder = tempFolder();
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  const report = new Report({ remark() {}, progress() {}, ...listener });
  await importFiles([folder], { database, mappings, report, signal });
  return report;
}

const donor = (serial: number, more: Elements = {}) => ({
  BIRTH_DATE: '1990-06-28',
  STATUS: 'AV',
  ID: `XA${serial}`,
  GRID: gridOf(serial),
  ...more,
});
const xml = (records: Elements[], header: InventoryHeader = {}) => inventoryXml(headerOf('D', header), records);
const load = (records: Elements[], header?: InventoryHeader) => run({ 'd.xml': xml(records, header) });
const on = (day: string, UPDATE_MODE = 'FULL') => ({ SNAPSHOT_TIME: `2026-${day}T00:00:00Z`, UPDATE_MODE });
const directoryRow = async (id: string): Promise<any> =>
  (await lookUp(database, 'directoryRow', [['donor', 'XA', id]]))[0];
const stored = async (serial: number) => (await inventoryRecords(database, 'donor', [gridOf(serial)]))[0];

function hubSays(id: string, alias: string | undefined, detail: Donor): Promise<void> {
  const facts = new Facts(true);
  facts.putDirectoryRow({ kind: 'donor', owner: 'XA', id, alias, detail });
  return saveFacts(database, facts);
}

test('a filled donor and cord are stored whole, and teach the directory what a block needs', async () => {
  const files = [FILLED_DONOR, FILLED_CORD].map(({ kind, header, elements }) => [
    kind,
    inventoryXml(header, [elements]),
  ]);
  expect(await run(Object.fromEntries(files))).toMatchObject({ donors: 1, cords: 1, remarks: [] });
  const snapshotAt = new Date('2026-03-01T06:00:00Z');
  expect(await stored(201)).toEqual(expect.objectContaining({ record: FILLED_DONOR, snapshotAt, listed: true }));
  expect((await inventoryRecords(database, 'cord', ['XACB0077']))[0]?.record).toEqual(FILLED_CORD);
  const both = { DON_POOL: '9991', D_STATUS: 'RS', D_DNA_A2: '02:ABCD', D_DR1: '15', D_DRB11: '15:01', D_WNV_NAT: 'N' };
  const fields = { D_BIRTH_DATE: '19900628', DON_ATTR: '007', D_KIR2DL5A: 'NEG', D_ANTI_CMV_DATE: '20240305', ...both };
  expect(await directoryRow('XA0201')).toMatchObject({
    alias: gridOf(201),
    detail: { fields: { ...fields, RSV_PAT: 'XB0042' } },
  });
  const cord = { type: 'cbu', fields: { CB_COLL_DATE: '20150410', ...both } };
  expect(await directoryRow('XACB0077')).toMatchObject({ alias: 'XACB0077', detail: cord });
});

test('a second run changes nothing, over several batches', async () => {
  const donors = Array.from({ length: 1100 }, (_, at) => donor(at + 1));
  const directory = () => database.query('SELECT *, xmin::text FROM directory ORDER BY id');
  await load(donors);
  const before = await directory();
  expect(await load(donors)).toMatchObject({ records: 1100, donors: 1100, remarks: [] });
  expect([before.length, JSON.stringify(await directory())]).toEqual([1100, JSON.stringify(before)]);
  expect(await stored(1)).toMatchObject({ listed: true });
});

test.each<[string, Elements]>([
  ['GRID is missing', { GRID: '' }],
  ['GRID is not a GRID', { GRID: '9991SECRET' }],
  ['ID is not one line', { ID: 'SECRET'.repeat(5) }],
  ['ID is given more than once', { ID: ['SECRET', 'XA2'] }],
  ['BIRTH_DATE is not a date', { BIRTH_DATE: '1990-02-30' }],
  ['STATUS is none of', { STATUS: 'SECRET' }],
  ['A is given more than once', { HLA: { A: [{ DNA: { FIELD1: 'SECRET' } }, ''] } }],
])('"%s" keeps one record out, and quotes no value', async (cause, change) => {
  const report = await load([donor(1), donor(2, change), donor(3)]);
  const remark = { code: 'INVENTORY_VALUE', line: 5, record: 2, cause: expect.stringContaining(cause) };
  expect(report).toMatchObject({ donors: 2, rejected: 1, failed: true, remarks: [remark] });
  expect(JSON.stringify(report)).not.toMatch(/SECRET|1990-02/);
  expect([await directoryRow('XA2'), await stored(2)]).toEqual([undefined, undefined]);
});

test('a pairing is never overwritten, whether the hub or the same file gave it', async () => {
  await hubSays('XA1', gridOf(1), { type: 'adult' });
  await hubSays('XA5', 'XA5', { type: 'cbu' });
  const others = [donor(2, { ID: 'XA1' }), donor(1, { ID: 'XA9' }), donor(3), donor(4, { ID: 'XA3' }), donor(5)];
  expect(await load(others)).toMatchObject({ donors: 1, findings: { DONOR_CONTRADICTION: 4 } });
  const pairs = await database.query<object>('SELECT id, alias FROM directory ORDER BY id');
  expect(pairs.flatMap(Object.values)).toEqual(['XA1', gridOf(1), 'XA3', gridOf(3), 'XA5', 'XA5']);
  expect(await stored(1)).toBeUndefined();
});

test('a donor without a usable ID or, in 2.1, without GRID is counted and kept', async () => {
  await hubSays('XA2', gridOf(2), { type: 'adult' });
  const report = await load([donor(1, { ID: '' }), donor(2, { ID: '' }), donor(3, { ID: `XA${'3'.repeat(23)}` })]);
  expect(report).toMatchObject({ donors: 3, withoutId: 2, failed: false, notes: { NO_ID: 2, ID_UNFIT: 1 } });
  expect(await database.query('SELECT id FROM directory')).toEqual([{ id: 'XA2' }]);
  expect(await directoryRow('XA2')).toMatchObject({ detail: { fields: { D_STATUS: 'AV' } } });
  expect(await stored(1)).toBeDefined();
  expect(await load([donor(2, { GRID: '' })], { SCHEMA_VERSION: '2.1' })).toMatchObject({ notes: { NO_GRID: 1 } });
  expect(await directoryRow('XA2')).toMatchObject({ alias: gridOf(2) });
});

test("the hub's newer facts stay, and gain only ids and what never changes; a newer snapshot wins", async () => {
  await hubSays('XA1', undefined, { type: 'adult', fields: { D_STATUS: 'RS' }, statusFor: 'XB7' } as any);
  expect(await load([donor(1, { WEIGHT: '70' })])).toMatchObject({ outdated: 1, failed: false });
  const fields = { D_STATUS: 'RS', D_BIRTH_DATE: '19900628', DON_POOL: '9991' };
  const { alias, detail } = await directoryRow('XA1');
  expect([alias, detail.fields]).toEqual([gridOf(1), { ...fields, RSV_PAT: 'XB7' }]);
  await load([donor(1)], { SNAPSHOT_TIME: '', CREATION_TIME: '' });
  expect((await directoryRow('XA1')).detail.fields).toEqual(detail.fields);
  await load([donor(1)], { SNAPSHOT_TIME: new Date(Date.now() + 5000).toISOString() });
  expect((await directoryRow('XA1')).detail.fields).toEqual({ ...fields, D_STATUS: 'AV' });
});

test('a deletion keeps the ids and the block, and an older FULL does not undo it', async () => {
  await load([donor(1), donor(2)], on('03-01'));
  expect(await load([{ GRID: gridOf(1), STATUS: 'DE' }], on('03-02', 'DIFF'))).toMatchObject({ deleted: 1 });
  await load([donor(1), donor(2)], on('03-01'));
  const fields = { D_STATUS: 'DE', D_BIRTH_DATE: '19900628' };
  expect(await directoryRow('XA1')).toMatchObject({ alias: gridOf(1), detail: { fields } });
  expect([(await stored(1))?.record.elements.STATUS, (await stored(2))?.listed]).toEqual(['DE', true]);
});

test('only a whole FULL of its own pool unlists a donor, who stays in the directory', async () => {
  await load([donor(1), donor(2)], on('03-01'));
  await load([donor(3)], { ...on('03-02'), POOL: '9994' });
  const cut = await run({ 'd.xml': xml([donor(2)], on('03-03')).replace(/<\/INVENTORY>[^]*/, '') });
  expect(cut).toMatchObject({ donors: 1, findings: { INVENTORY_TRUNCATED: 1 } });
  expect(await stored(1)).toMatchObject({ listed: true });
  await load([donor(2)], on('03-03'));
  expect([await stored(1), await stored(2)]).toMatchObject([{ listed: false }, { listed: true }]);
  expect(await directoryRow('XA1')).toMatchObject({ alias: gridOf(1), detail: { fields: { D_STATUS: 'AV' } } });
});

test.each<[InventoryHeader, Elements, object]>([
  [{ POOL: '9992', LISTING_ORGANIZATION: '9992' }, {}, { INVENTORY_FOREIGN: 1 }],
  [{ POOL: '1234', LISTING_ORGANIZATION: '1234' }, { ID: 'ZZ1', GRID: gridOf(1, 1234) }, { INVENTORY_FOREIGN: 1 }],
  [{ POOL: '1234', LISTING_ORGANIZATION: '1234' }, { GRID: gridOf(1, 1234) }, {}],
  [{ POOL: '1234' }, { ID: '1', GRID: gridOf(1, 9992) }, {}],
  [{ SCHEMA_VERSION: '3.0' }, {}, {}],
])('header %j with %j gives the findings %j', async (header, change, findings) => {
  expect((await load([donor(1, change)], header)).findings).toEqual(findings);
});

test('folders, zip and gzip files are read by their content, and other files are named', async () => {
  const entries = { 'a/': '', 'a/1.xml': xml([donor(1)]), '2.gz': gzipSync(xml([donor(2)])), '__MACOSX/._1.xml': 'x' };
  const report = await run({
    'ION-9991-D': zipOf({ ...entries, 'Inventories.xsd': '<?xml version="1.0"?><xs:schema/>' }),
    'old/3.XML': gzipSync(xml([donor(3)])),
    'notes.txt': 'Sent on Monday',
  });
  expect(report).toMatchObject({ files: 3, donors: 3, failed: false, notes: { SKIPPED: 2 } });
  expect((await run({ 'notes.txt': '' })).findings).toEqual({ NOTHING_FOUND: 1 });
});

test('nothing of a damaged archive goes in, and the next file does', async () => {
  const altered = zipOf({ 'd.xml': xml([donor(1)]) }, 'store');
  altered.write('TU', altered.indexOf('>AV<') + 1);
  const cut = {
    'b.zip': zipOf({ 'd.xml': xml([donor(2)]) }).subarray(0, -9),
    'c.gz': gzipSync(xml([donor(3)])).subarray(0, -4),
  };
  const report = await run({ 'a.zip': altered, ...cut, 'd.xml': '', 'e.xml': xml([donor(4)]) });
  expect(report).toMatchObject({ donors: 1, findings: { ARCHIVE_DAMAGED: 3, FILE_UNKNOWN: 1 } });
  expect(await database.query('SELECT id FROM directory')).toEqual([{ id: 'XA4' }]);
});

test('a stop keeps what was read, and unlists nobody', async () => {
  await load([donor(9999)], on('02-01'));
  const stop = new AbortController();
  const files = { 'a.xml': xml(Array.from({ length: 900 }, (_, at) => donor(at + 1))), 'b.xml': xml([donor(1000)]) };
  const report = await run(files, { progress: () => stop.abort(new Failure('INTERRUPTED', '')) }, stop.signal);
  expect(report).toMatchObject({ files: 1, donors: report.records, findings: { INTERRUPTED: 1 } });
  expect([await stored(1), await stored(900), await stored(9999)]).toMatchObject([{}, undefined, { listed: true }]);
});
