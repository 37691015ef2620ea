import {
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { setTimeout as pause } from 'node:timers/promises';
import { ToFolder } from '../../src/hub/spool/to-folder';
import { until } from '../support/until';
import { request, systemError } from './rig';
import { useSpool } from './spool-rig';

const spool = useSpool();
const { file, start, taken, expectJournal } = spool;

test('takes files in order of name, whatever the case of the extension or the charset of the name', async () => {
  writeFileSync(file('2.MSG'), request('C'));
  writeFileSync(Buffer.from(file('3-\xe4.msg'), 'latin1'), request('D'));
  writeFileSync(file('1.msg'), request('A') + request('B'));
  start();
  await expectJournal(['A', 'B', 'C', 'D']);
  await until('an empty folder', () => readdirSync(file('')).length === 0);
  await until('the other folder', () => existsSync(spool.rig.path('to_XC')));
});

test('takes a dropped file without waiting for the sweep', async () => {
  start({ sweep: false });
  await until('the folders', () => existsSync(spool.rig.path('.taken', 'to_XC')));
  writeFileSync(file('1.msg'), request('A'));
  await expectJournal(['A']);
});

test('takes a backlog oldest first, across partners', async () => {
  const codes = Array.from({ length: 1000 }, (_, index) => String(1000 + index));
  for (const code of codes) writeFileSync(file(`${code}.msg`), request(code));
  mkdirSync(spool.rig.path('to_XC'));
  await new Promise((resolve) => setTimeout(resolve, 50));
  writeFileSync(spool.rig.path('to_XC', '1.msg'), request('old', 'XC'));
  await new Promise((resolve) => setTimeout(resolve, 50));
  start();
  await taken('1999.msg');
  await expectJournal([...codes, 'old']);
});

test("does not keep a partner's new file behind another's backlog", async () => {
  const codes = Array.from({ length: 1000 }, (_, index) => String(1000 + index));
  for (const code of codes) writeFileSync(file(`${code}.msg`), request(code));
  mkdirSync(spool.rig.path('to_XC'));
  start();
  await taken('1000.msg');
  writeFileSync(spool.rig.path('to_XC', '1.msg'), request('new', 'XC'));
  await taken('1999.msg');
  const journal = await spool.rig.journal();
  expect(journal.filter((code) => code !== 'new')).toEqual(codes);
  expect(journal.slice(0, -1)).toContain('new');
});

test('leaves a file in place until its entries are committed', async () => {
  await spool.rig.database.query('ALTER TABLE journal ADD CONSTRAINT closed CHECK (false)');
  writeFileSync(file('1.msg'), request('A'));
  const { troubles } = start();
  await until('the trouble', async () => (await troubles()).length > 0);
  expect(existsSync(file('1.msg'))).toBe(true);
  await spool.rig.database.query('ALTER TABLE journal DROP CONSTRAINT closed');
  await taken('1.msg');
  await expectJournal(['A']);
});

test('goes past an unfinished file, and after the wait holds only its rest', async () => {
  const rest = ' TYP_REQ: REMARK = "not the end;';
  writeFileSync(file('1.msg'), request('A') + rest);
  writeFileSync(file('2.msg'), request('B'));
  start({ env: { BRIDGE_WAIT_MS: '2500' } });
  await expectJournal(['B', 'A', 'FILE_INCOMPLETE']);
  expect((await spool.rig.entries())[2]?.content.toString()).toBe(rest);
  await taken('1.msg');
});

test('waits for an empty file, then removes it and says so', async () => {
  writeFileSync(file('1.msg'), '');
  const began = Date.now();
  start({ env: { BRIDGE_WAIT_MS: '400' } });
  await until('the log line', () => spool.rig.logs.some(({ code }) => code === 'FILE_EMPTY'));
  expect(Date.now() - began).toBeGreaterThanOrEqual(400);
  expect(existsSync(file('1.msg'))).toBe(false);
  await expectJournal([]);
});

test('sets a file over the limit aside for good, and says where', async () => {
  const large = request('A').repeat(10);
  writeFileSync(file('1.msg'), large);
  writeFileSync(file('2.msg'), request('B'));
  const first = start({ env: { BRIDGE_MAX_BYTES: '200' } });
  await taken('2.msg');
  await first.stop();
  start({ env: { BRIDGE_WAIT_MS: '100' } });
  await until('an empty ledger', async () => (await spool.rig.database.query('SELECT FROM intake')).length === 0);
  await expectJournal(['FILE_TOO_LARGE', 'B']);
  const [held] = await spool.rig.entries();
  expect(readFileSync(/aside as (\S+)\.$/.exec(held!.cause!)![1]!, 'utf8')).toBe(large);
});

test('leaves links, folders, documents and unmapped partners alone', async () => {
  writeFileSync(spool.rig.path('elsewhere'), request('linked'));
  symlinkSync(spool.rig.path('elsewhere'), file('1.msg'));
  mkdirSync(file('2.msg'));
  writeFileSync(file('3.doc'), 'report');
  writeFileSync(file('4.msg'), request('A'));
  mkdirSync(spool.rig.path('to_ZZ'));
  writeFileSync(spool.rig.path('to_ZZ', '1.msg'), request('stray', 'ZZ'));
  const { troubles } = start();
  await pause(600);
  await expectJournal(['A']);
  expect(readdirSync(file(''))).toEqual(['1.msg', '2.msg', '3.doc']);
  expect(await troubles()).toContain('hub-intake unmapped PARTNER_UNMAPPED');
  expect(spool.rig.logs.filter(({ code }) => code === 'SPOOL_DOCUMENT')).toHaveLength(1);
});

test("a folder that cannot be listed is only that partner's trouble", async () => {
  writeFileSync(spool.rig.path('to_XC'), 'not a folder');
  writeFileSync(file('1.msg'), request('A'));
  const { troubles } = start();
  await expectJournal(['A']);
  await until('the trouble', async () => (await troubles()).includes('hub-intake XC SPOOL_UNREADABLE'));
  rmSync(spool.rig.path('to_XC'));
  await until('its end', async () => (await troubles()).length === 0);
});

test('stores a file that cannot be removed once, also across a restart', async () => {
  const refusal = jest.spyOn(ToFolder.prototype, 'move').mockRejectedValue(systemError('EACCES'));
  writeFileSync(file('1.msg'), request('A'));
  const first = start();
  await until('the trouble', async () => (await first.troubles()).includes('hub-intake XB SPOOL_UNREMOVABLE'));
  await first.stop();
  const second = start();
  writeFileSync(file('1.msg'), request('B'), { flag: 'a' });
  await expectJournal(['A', 'B']);
  refusal.mockRestore();
  await taken('1.msg');
  await until('its end', async () => (await second.troubles()).length === 0);
  await expectJournal(['A', 'B']);
});

test('stores a file once if the spool is unmounted between the commit and the move', async () => {
  const root = spool.rig.path();
  const { troubles } = start();
  await until('the mark', () => existsSync(spool.rig.path('.emdis-bridge', 'count-position')));
  const { move } = ToFolder.prototype;
  jest.spyOn(ToFolder.prototype, 'move').mockImplementationOnce(function (this: ToFolder, name, place) {
    renameSync(root, `${root}-away`);
    mkdirSync(root);
    return move.call(this, name, place);
  });
  writeFileSync(file('1.msg'), request('A'));
  await until('the trouble', async () => (await troubles()).some((one) => one.endsWith('SPOOL_MARK_MISSING')));
  rmSync(root, { recursive: true });
  renameSync(`${root}-away`, root);
  await taken('1.msg');
  writeFileSync(file('2.msg'), request('B'));
  await taken('2.msg');
  await expectJournal(['A', 'B']);
  await until('its end', async () => (await troubles()).length === 0);
});

test('keeps taken files inside to_XX when there is no room beside it', async () => {
  writeFileSync(spool.rig.path('.taken'), 'not a folder');
  writeFileSync(file('1.msg'), request('A'));
  start();
  await taken('1.msg');
  expect(readdirSync(file('.taken'))).toHaveLength(1);
});

test.each<[string, string, BufferEncoding, string[]]>([
  ['UTF-16', `\ufeff${request('A')}${request('B')} TYP_REQ: P_ID`, 'utf16le', ['A', 'B', 'FILE_INCOMPLETE']],
  ['a block without its end', `${request('A')} BLOCK_BEGIN TYP_REQ; ${request('B')}`, 'utf8', ['A', 'FILE_INCOMPLETE']],
  [
    'a statement that lacks only its semicolon',
    request('A') + request('B').slice(0, -1),
    'utf8',
    ['A', 'FILE_INCOMPLETE'],
  ],
])('cuts a file that breaks off after its last whole statement: %s', async (_, text, encoding, journal) => {
  writeFileSync(file('1.msg'), text, encoding);
  start({ env: { BRIDGE_WAIT_MS: '300' } });
  await expectJournal(journal);
});

test.each([[['98', '100', '1000']], [['m-9-b', 'm-10-a']], [['0009', '000a', '0010']]])(
  'takes a backlog in the order %j',
  async (names) => {
    for (const name of names.toReversed()) writeFileSync(file(`${name}.msg`), request(name));
    start();
    await expectJournal(names);
  },
);

test('reports a file that it will never take, without its name, until that is gone', async () => {
  writeFileSync(file('Muster.fml'), request('A'));
  const { troubles } = start({ env: { BRIDGE_WAIT_MS: '300' } });
  await until('the trouble', async () => (await troubles()).includes('hub-intake XB left SPOOL_FILES_LEFT'));
  expect(JSON.stringify(spool.rig.logs)).not.toContain('Muster');
  renameSync(file('Muster.fml'), file('1.msg'));
  await expectJournal(['A']);
  await until('its end', async () => (await troubles()).length === 0);
});
