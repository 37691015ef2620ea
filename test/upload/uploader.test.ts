import { existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as pause } from 'node:timers/promises';
import { FILLED_CORD } from '../inventory/filled';
import { cleanUp, tempFolder } from '../support/cleanup';
import { until } from '../support/until';
import { mappingsWith } from '../translation/in-memory-gateway';
import { wmdaKey } from './keys';
import { donorOf, hoursAgo, idsOf, importInto, uploadRig } from './rig';

let key: Awaited<ReturnType<typeof wmdaKey>>;
beforeAll(async () => (key = await wmdaKey()));
afterEach(cleanUp);

async function rigWith(env: Record<string, string> = {}) {
  const rig = await uploadRig({ WMDA_UPLOAD_PUBLIC_KEY_FILE: key.file(), ...env });
  return { ...rig, files: () => Promise.all(rig.wmda.uploads.map(({ content }) => key.open(content))) };
}

const TU = { D_STATUS: 'TU' };

test('a lone second allele is held by itself, and does not keep a status back', async () => {
  const { url, change, start, reaches, files } = await rigWith();
  await importInto(url, 'D', [donorOf(1)]);
  await change('XA1', { D_DNA_A2: '68:02' });
  start();
  await reaches('held UPLOAD_RECORD_INVALID');
  await change('XA1', { ...TU, D_DNA_A2: '68:02' });
  await reaches('done', 'done');
  const sent = (await files()).join('');
  expect(sent).toContain('<STATUS>TU</STATUS>');
  expect(sent).not.toContain('68:02');
});

test('doubtful changes are held, and an import or a later change lets them go on', async () => {
  const { url, change, start, reaches, entries, files } = await rigWith();
  await importInto(url, 'D', [donorOf(5)], { SNAPSHOT_TIME: hoursAgo(3) });
  await importInto(url, 'D', [donorOf(3), donorOf(4)]);
  await importInto(url, 'D', [donorOf(2)], { SNAPSHOT_TIME: hoursAgo(49), POOL: '9990' });
  for (const donor of ['XA1', 'XA2', 'XA5']) await change(donor, TU);
  await change('XA3', { ...TU, D_DNA_A1: '01:01/01:02' });
  await change('XA4', { D_STATUS: 'OP', D_ABO: 'ABN' });
  const { logs } = start();
  const unlisted = 'held UPLOAD_NOT_LISTED';
  const holds = ['held UPLOAD_NOT_IMPORTED', 'held UPLOAD_IMPORT_STALE', unlisted, 'held UPLOAD_RECORD_INVALID'];
  await reaches(...holds, 'done UNCHANGED');
  expect((await entries())[3].cause).toContain('HLA/A/DNA/FIELD1 is not');
  expect(JSON.stringify([logs, (await entries()).map(({ cause }) => cause)])).not.toContain('01:02');
  expect(await files()).toEqual([]);

  await change('XA3', { D_DNA_A1: '01:02' });
  await importInto(url, 'D', [donorOf(1), donorOf(2)], { UPDATE_MODE: 'DIFF' });
  await reaches('done', 'done', unlisted, 'done', 'done UNCHANGED', 'done');
  const sent = (await files()).join('');
  expect(idsOf(sent).sort()).toEqual(['XA1', 'XA2', 'XA3']);
  expect(sent.match(/<STATUS>\w+/g)).toEqual(['<STATUS>TU', '<STATUS>TU', '<STATUS>TU']);
});

test('a record has every change since its snapshot, but no earlier or discarded one', async () => {
  const { url, database, change, start, reaches, files } = await rigWith();
  await importInto(url, 'D', [donorOf(1)]);
  await change('XA1', { D_WEIGHT: '80' });
  await change('XA1', { D_HEIGHT: '199' });
  await database.query("UPDATE journal SET state = 'discarded' WHERE source_id = 2");
  start();
  await reaches('done', 'discarded');
  await change('XA1', { D_NMBR_TRANS: '1' });
  await reaches('done', 'discarded', 'done');
  await importInto(url, 'D', [donorOf(1, { WEIGHT: '75' })], { SNAPSHOT_TIME: hoursAgo(0) });
  await change('XA1', TU);
  await reaches('done', 'discarded', 'done', 'done');
  expect((await files()).map((xml) => /<WEIGHT>(\d+).*?(\d+).*?(\d+)/.exec(xml)!.slice(1).join())).toEqual([
    '80,171,0',
    '80,171,1',
    '75,171,0',
  ]);
});

test('files keep to the limits, across replicas, a restart and a lost reply', async () => {
  const env = { BRIDGE_UPLOAD_INTERVAL_MS: '400', BRIDGE_UPLOAD_MAX_RECORDS: '2' };
  const { url, wmda, change, start, reaches, files } = await rigWith(env);
  await importInto(url, 'D', [donorOf(1), donorOf(2), donorOf(3)]);
  await importInto(url, 'C', [FILLED_CORD.elements], { SCHEMA_VERSION: '2.1' });
  for (const donor of ['XA1', 'XA2', 'XA1', 'XA3']) await change(donor, TU);
  await change('XACB0077', TU, 'cbu');
  wmda.faults.add({ name: 'lostReply', count: 1 });
  const first = start();
  await until('an outage', () => first.outages().length > 0);
  await first.stop();
  start();
  start();
  await reaches('done', 'done', 'done', 'done', 'done');
  expect((await files()).map(idsOf)).toEqual([['XA1', 'XA2'], ['XA1', 'XA2'], ['XA3'], ['XACB0077']]);
  expect(wmda.uploads.map(({ fileName }) => fileName).slice(2)).toEqual(['ION-9991-D.gpg', 'ION-9991-C.gpg']);
  const times = wmda.uploads.map(({ receivedAt }) => Date.parse(receivedAt));
  for (const at of [1, 2, 3]) expect(times[at]! - times[at - 1]!).toBeGreaterThanOrEqual(400);
});

test('while a call is under way, a successor would count from its latest possible end', async () => {
  const { url, wmda, database, change, start, entries } = await rigWith({ WMDA_TIMEOUT_MS: '1000' });
  await importInto(url, 'D', [donorOf(1)]);
  await change('XA1', TU);
  wmda.faults.add({ name: 'hang', count: 1 });
  start();
  await until('an attempt', async () => (await entries())[0].attempts === 1);
  const [{ value }] = await database.query<any>("SELECT value FROM marker WHERE name = 'last upload'");
  expect(value).toBeGreaterThan(Date.now() + 2000);
});

test('an outage is one trouble, and a refused file is held', async () => {
  const { url, wmda, change, start, reaches } = await rigWith();
  await importInto(url, 'D', [donorOf(1)]);
  await change('XA1', TU);
  wmda.faults.add({ name: 'serverError', status: 503, count: 2 });
  const replica = start();
  await reaches('done');
  await until('the outage to end', () => replica.outages().length === 2);
  expect(replica.outages()).toEqual(['upload target: outage started', 'upload target: outage ended']);
  expect(wmda.uploads).toHaveLength(1);
  await replica.stop();

  jest.replaceProperty(mappingsWith().profile, 'uploadField', 'wrong');
  await change('XA1', { D_STATUS: 'AV' });
  start();
  await reaches('done', 'held WMDA_REJECTED').finally(() => jest.restoreAllMocks());
});

test('a folder gets whole files, and one that has not been collected stays', async () => {
  const folder = join(tempFolder(), 'diff');
  const path = join(folder, 'ION-9991-D.gpg');
  const { url, change, start, reaches } = await rigWith({ BRIDGE_UPLOAD_DIR: folder });
  await importInto(url, 'D', [donorOf(1), donorOf(2)]);
  await change('XA1', TU);
  const { logs } = start();
  await reaches('done');
  await change('XA2', TU);
  await until('the trouble', () => logs.some(({ code }) => code === 'UPLOAD_NOT_COLLECTED'));
  expect(readdirSync(folder)).toEqual(['ION-9991-D.gpg']);
  expect(idsOf(await key.open(readFileSync(path)))).toEqual(['XA1']);
  rmSync(path);
  await reaches('done', 'done');
  expect(idsOf(await key.open(readFileSync(path)))).toEqual(['XA2']);
  rmSync(path);
  await pause(150);
  expect(existsSync(path)).toBe(false);
});

const schema = (content: string) => `<xs:schema xmlns:xs="http://www.w3.org/2001/XMLSchema">${content}</xs:schema>`;
const parent = (name: string, children: string, more = '') =>
  `<xs:element name="${name}" ${more}><xs:complexType><xs:sequence>${children}</xs:sequence>
   <xs:anyAttribute processContents="skip"/></xs:complexType></xs:element>`;

test("a record that WMDA's XSD refuses is held, and the others go", async () => {
  const folder = tempFolder();
  const donor = parent('DONOR', '<xs:any processContents="lax" maxOccurs="unbounded"/>', 'maxOccurs="unbounded"');
  const root = parent('INVENTORIES', parent('INVENTORY', donor));
  writeFileSync(join(folder, 'Inventories.xsd'), schema(`<xs:include schemaLocation="basicTypes.xsd"/>${root}`));
  writeFileSync(join(folder, 'basicTypes.xsd'), schema('<xs:element name="WEIGHT" type="xs:byte"/>'));
  const rig = await rigWith({ WMDA_UPLOAD_XSD_FILE: join(folder, 'Inventories.xsd') });
  await importInto(rig.url, 'D', [donorOf(1), donorOf(2)]);
  await rig.change('XA1', { D_WEIGHT: '127' });
  await rig.change('XA2', { D_WEIGHT: '128' });
  rig.start();
  await rig.reaches('done', 'held UPLOAD_XSD_INVALID');
  expect((await rig.entries())[1].cause).toMatch(/^WMDA's XSD refuses WEIGHT\. \D+$/);
  expect((await rig.files()).map(idsOf)).toEqual([['XA1']]);
});

test('a damaged change, record or directory row holds only its donor', async () => {
  const { url, database, change, start, reaches, files } = await rigWith();
  await importInto(
    url,
    'D',
    [1, 2, 3, 4].map((serial) => donorOf(serial)),
  );
  for (const donor of ['XA1', 'XA2', 'XA3', 'XA4']) await change(donor, TU);
  await database.query("UPDATE journal SET content = set_byte(content, 1, 0) WHERE donor = 'XA1'");
  await database.query('UPDATE inventory_record SET record = set_byte(record, 1, 0) WHERE id = $1', [donorOf(2).GRID]);
  await database.query("UPDATE directory SET detail = set_byte(detail, 1, 0) WHERE id = 'XA3'");
  start();
  await reaches('held STORED_VALUE_DAMAGED', 'held UPLOAD_NOT_IMPORTED', 'held AWAITING_RECORD', 'done');
  expect((await files()).map(idsOf)).toEqual([['XA4']]);
  expect(await database.query("SELECT donor FROM journal WHERE code = 'RECORD_DAMAGED'")).toEqual([{ donor: 'XA3' }]);
});
