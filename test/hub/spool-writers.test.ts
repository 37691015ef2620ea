import { appendFileSync, closeSync, openSync, rmSync, writeFileSync, writeSync } from 'node:fs';
import { setTimeout as pause } from 'node:timers/promises';
import { ToFolder } from '../../src/hub/spool/to-folder';
import { KeptFiles } from '../../src/hub/spool/kept-files';
import { onCleanUp } from '../support/cleanup';
import { until } from '../support/until';
import { request } from './rig';
import { useSpool } from './spool-rig';

const spool = useSpool();
const { file, start, taken, expectJournal } = spool;

function keepOpen(name: string) {
  const descriptor = openSync(file(name), 'w');
  onCleanUp(() => closeSync(descriptor));
  return (text: string, encoding: BufferEncoding = 'utf8') => writeSync(descriptor, Buffer.from(text, encoding));
}

/** Lets the hub act in the instant before the next move. */
function beforeMove(act: () => void) {
  const { move } = ToFolder.prototype;
  jest.spyOn(ToFolder.prototype, 'move').mockImplementationOnce(function (this: ToFolder, ...given) {
    act();
    return move.apply(this, given);
  });
}

test('waits for a writer that pauses in mid-statement, and keeps its file before the next', async () => {
  start();
  const write = keepOpen('1.msg');
  write(request('A').slice(0, 30));
  writeFileSync(file('2.msg'), request('B'));
  await pause(300);
  write(request('A').slice(30));
  await expectJournal(['A', 'B']);
});

test('takes what is appended to a file after it was taken, before later files', async () => {
  start({ sweep: false });
  const write = keepOpen('1.msg');
  write(request('A'));
  await taken('1.msg');
  write(`\n${request('B')}`);
  writeFileSync(file('2.msg'), request('C'));
  await expectJournal(['A', 'B', 'C']);
});

test('takes what was appended while the gateway was down', async () => {
  const first = start();
  const write = keepOpen('1.msg');
  write(request('A'));
  await taken('1.msg');
  await first.stop();
  write(request('B'));
  writeFileSync(file('2.msg'), request('C'));
  start();
  await expectJournal(['A', 'B', 'C']);
});

test.each<[string, BufferEncoding, string, string]>([
  ['in a comment', 'utf8', `${request('A')} # and`, ` so on\n${request('B')}`],
  ['in UTF-16', 'utf16le', `\ufeff${request('A')}`, request('B')],
])('reads on where the writer paused %s', async (_, encoding, head, tail) => {
  start();
  const write = keepOpen('1.msg');
  write(head, encoding);
  await taken('1.msg');
  write(tail, encoding);
  await expectJournal(['A', 'B']);
});

test('holds an appended part that never ends, and then what follows it', async () => {
  start({ env: { BRIDGE_WAIT_MS: '700' } });
  const write = keepOpen('1.msg');
  write(request('A'));
  await taken('1.msg');
  write('BLOCK_BEGIN TYP_REQ;');
  await expectJournal(['A', 'FILE_INCOMPLETE']);
  write(request('B'));
  await expectJournal(['A', 'FILE_INCOMPLETE', 'FILE_INCOMPLETE']);
});

test('deletes a kept file and its ledger row after a quiet wait', async () => {
  start({ env: { BRIDGE_WAIT_MS: '300' } });
  const write = keepOpen('1.msg');
  write(request('A'));
  await taken('1.msg');
  write('\n# the end\n');
  await until('an empty ledger', async () => (await spool.rig.database.query('SELECT FROM intake')).length === 0);
  expect(spool.kept()).toEqual([]);
  await expectJournal(['A']);
});

test('stores each file of a name that is used again, with the same bytes or others', async () => {
  start({ env: { BRIDGE_WAIT_MS: '100' } });
  for (const code of ['A', 'A', 'B', 'A']) {
    writeFileSync(file('1.msg'), request(code));
    await taken('1.msg');
    if (code === 'B') await until('its inode to come free', () => spool.kept().length === 0);
  }
  await expectJournal(['A', 'A', 'B', 'A']);
});

test('does not take a new file for an old one when the keep folder is lost', async () => {
  const first = start();
  writeFileSync(file('1.msg'), request('A'));
  await taken('1.msg');
  await first.stop();
  rmSync(spool.rig.path('.taken'), { recursive: true });
  writeFileSync(file('1.msg'), request('A'));
  start();
  await expectJournal(['A', 'A']);
});

test('takes a file that is written over between the commit and the move', async () => {
  beforeMove(() => writeFileSync(file('1.msg'), request('B')));
  writeFileSync(file('1.msg'), request('A'));
  start({ env: { BRIDGE_WAIT_MS: '500' } });
  await expectJournal(['A', 'B']);
});

test.each([2, 40])('joins a statement that the move cut after %i bytes, when the writer reopens', async (cut) => {
  beforeMove(() => appendFileSync(file('1.msg'), request('B').slice(0, cut)));
  writeFileSync(file('1.msg'), request('A'));
  start();
  await taken('1.msg');
  appendFileSync(file('1.msg'), request('B').slice(cut));
  await expectJournal(['A', 'B']);
});

test('does not join a new message to an unfinished one of the same name', async () => {
  start();
  const write = keepOpen('1.msg');
  write(request('A'));
  await taken('1.msg');
  write(request('C').slice(0, 9));
  writeFileSync(file('1.msg'), request('B'));
  await taken('1.msg');
  write(request('C').slice(9));
  await expectJournal(['A', 'B', 'C']);
});

test('loses nothing of a writer that appends by name as fast as files are taken', async () => {
  start();
  const codes = Array.from({ length: 300 }, (_, index) => `R${index}`);
  for (const [index, code] of codes.entries()) {
    const text = `${request(code)}\n`;
    const cut = (index * 7) % text.length;
    for (const piece of [text.slice(0, cut), text.slice(cut)]) {
      appendFileSync(file('1.msg'), piece);
      await pause(index % 5);
    }
  }
  await expectJournal(codes);
});

// An error that is not the file system's makes the worker forget all it knew, as a kill does.
test.each([
  ['before the move', () => jest.spyOn(ToFolder.prototype, 'move')],
  ['after the move', () => jest.spyOn(ToFolder.prototype, 'sync')],
  ['right after the commit', () => jest.spyOn(KeptFiles.prototype, 'record')],
])('stores once after a crash %s', async (_, spy) => {
  spy().mockImplementationOnce(() => {
    throw new Error('crash');
  });
  writeFileSync(file('1.msg'), request('A'));
  start();
  await taken('1.msg');
  writeFileSync(file('1.msg'), request('A'));
  writeFileSync(file('2.msg'), request('B'));
  await taken('2.msg');
  await expectJournal(['A', 'A', 'B']);
});
