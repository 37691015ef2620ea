import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { HubDelivery } from '../../src/hub/hub-delivery';
import { numberOffers } from '../../src/hub/offer-queries';
import { FromFolder } from '../../src/hub/spool/from-folder';
import { DeliveryResults } from '../../src/journal/delivery-results';
import { appendEntries } from '../../src/journal/journal';
import { cleanUp } from '../support/cleanup';
import { until } from '../support/until';
import { Rig, type Setup, systemError } from './rig';

let rig: Rig;
const { publish, stage } = FromFolder.prototype;

/** Only sets the final state, which is all that delivery relies on. */
const recorder: Pick<DeliveryResults, 'record'> = {
  async record(sql, results) {
    for (const { entry, result } of results) {
      const [state, code] = result.status === 'delivered' ? ['done', null] : ['held', result.code];
      await sql.query('UPDATE journal SET state = $2, code = $3 WHERE id = $1', [entry.id, state, code]);
    }
    return () => undefined;
  },
};

const start = (setup?: Setup) =>
  rig.start((runtime) => runtime.with(DeliveryResults, recorder).get(HubDelivery), setup);
const path = (name = '') => rig.path('from_XB', name);
const files = () => Object.fromEntries(readdirSync(path()).map((name) => [name, readFileSync(path(name), 'utf8')]));
const states = async () => (await rig.entries()).map(({ state }) => state);
const settled = () => until('delivery', async () => !(await states()).includes('pending'));

function queue(texts: string[], partner = 'XB') {
  const common = { queue: 'hub', direction: 'inbound', type: 'TYP_RES', partner, context: {} } as const;
  return appendEntries(
    rig.database,
    texts.map((text) => ({ ...common, content: Buffer.from(text) })),
  );
}

beforeEach(async () => {
  rig = await Rig.create();
});
afterEach(async () => {
  jest.restoreAllMocks();
  await cleanUp();
});

test("numbers each partner's files in order from 1, with mode 0660, also with two replicas", async () => {
  const texts = Array.from({ length: 250 }, (_, index) => `message ${index}`);
  await queue(texts);
  await queue(['other'], 'XC');
  start();
  start();
  await settled();
  expect(Object.entries(files())).toEqual(texts.map((text, at) => [`${String(at + 1).padStart(10, '0')}.msg`, text]));
  expect(statSync(path('0000000001.msg')).mode & 0o777).toBe(0o660);
  expect(readdirSync(rig.path('from_XC'))).toEqual(['0000000001.msg']);
});

test('counts on after a restart; a raised first number counts, a lowered one does not', async () => {
  for (const firstSpoolNumber of ['7', '7', '20', '3']) {
    await queue([`from ${firstSpoolNumber}`]);
    const worker = start({ partner: { firstSpoolNumber } });
    await settled();
    await worker.stop();
  }
  expect(Object.keys(files())).toEqual(['0000000007.msg', '0000000008.msg', '0000000020.msg', '0000000021.msg']);
});

test('passes over a number that a file already has', async () => {
  mkdirSync(path());
  writeFileSync(path('0000000001.msg'), 'old');
  await queue(['new']);
  start();
  await settled();
  expect(files()).toEqual({ '0000000001.msg': 'old', '0000000002.msg': 'new' });
});

test('waits for a file that takes its number at the last moment', async () => {
  jest.spyOn(FromFolder.prototype, 'stage').mockImplementationOnce(function (this: FromFolder, staged) {
    writeFileSync(path('0000000001.msg'), 'foreign');
    return stage.call(this, staged);
  });
  await queue(['ours']);
  const { troubles } = start();
  await until('the trouble', async () => (await troubles()).includes('hub-delivery XB SPOOL_NUMBER_TAKEN'));
  expect(files()['0000000001.msg']).toBe('foreign');
  rmSync(path('0000000001.msg'));
  await settled();
  expect(files()).toEqual({ '0000000001.msg': 'ours' });
});

test('leaves no gap and no staged file after a crash before the numbers are committed', async () => {
  jest.spyOn(FromFolder.prototype, 'stage').mockImplementationOnce(async function (this: FromFolder, staged) {
    await stage.call(this, staged);
    throw new Error('crash');
  });
  await queue(['a', 'b']);
  start();
  await settled();
  expect(files()).toEqual({ '0000000001.msg': 'a', '0000000002.msg': 'b' });
});

test.each([1, 2, 3])('delivers once after a crash when the hub has removed %i of 3 files', async (last) => {
  const hub: string[] = [];
  const dying = jest.spyOn(FromFolder.prototype, 'publish');
  dying.mockImplementation(async function (this: FromFolder, label, number) {
    if (number > last) throw new Error('crash');
    await publish.call(this, label, number);
    hub.push(files()[`000000000${number}.msg`]!);
    rmSync(path(`000000000${number}.msg`));
    if (number === last) throw new Error('crash');
    return true;
  });
  await queue(['a', 'b', 'c']);
  const first = start({ sweep: false });
  await until('the crash', () => hub.length === last);
  await first.stop();
  dying.mockRestore();
  start();
  await settled();
  expect([...hub, ...Object.values(files())]).toEqual(['a', 'b', 'c']);
  expect(Object.keys(files())).toEqual(['0000000001.msg', '0000000002.msg', '0000000003.msg'].slice(last));
});

test('holds a message whose folder vanished on the way, and delivers it when it is retried', async () => {
  jest.spyOn(FromFolder.prototype, 'publish').mockImplementationOnce(() => {
    rmSync(path(), { recursive: true });
    throw new Error('crash');
  });
  await queue(['a']);
  start();
  await settled();
  expect(await rig.journal()).toEqual(['SPOOL_IN_DOUBT']);
  await rig.database.query("UPDATE journal SET state = 'pending'");
  await settled();
  expect(files()).toEqual({ '0000000002.msg': 'a' });
});

test('uses no number while the disk is full', async () => {
  jest.spyOn(FromFolder.prototype, 'sync').mockRejectedValueOnce(systemError('ENOSPC'));
  await queue(['a']);
  start();
  await settled();
  expect(files()).toEqual({ '0000000001.msg': 'a' });
  expect(rig.logs.map(({ msg, code }) => `${msg} ${code}`)).toContain('outage started SPOOL_UNWRITABLE');
});

/** An adapter that notes each run, and ends with that status. */
function adapter(status: number): Setup {
  const program = rig.path(`adapter-${status}`);
  writeFileSync(program, `#!/bin/sh\necho "$3 $(cat "$1")" >> "${rig.path('runs')}"\nexit ${status}\n`, {
    mode: 0o755,
  });
  return { partner: { transport: 'adapter' }, env: { BRIDGE_ADAPTER_COMMAND: program, BRIDGE_RETRY_MS: '100' } };
}
const runs = () =>
  existsSync(rig.path('runs')) ? readFileSync(rig.path('runs'), 'utf8').split('\n').slice(0, -1) : [];

test('runs a failing adapter ever less often, and keeps its number when the transport changes', async () => {
  const [retried] = await queue(['retried', 'a', 'b']);
  await rig.database.query("UPDATE journal SET state = 'held' WHERE id = $1", [retried]);
  const began = performance.now();
  const failing = start(adapter(1));
  await until('the first run', () => runs().length > 0);
  await rig.database.query("UPDATE journal SET state = 'pending'");
  await until('five runs', () => runs().length >= 5);
  // Jitter takes off up to a quarter.
  expect(performance.now() - began).toBeGreaterThan(0.75 * (100 + 200 + 400 + 800));
  await failing.stop();
  expect(new Set(runs())).toEqual(new Set(['1 a']));

  const spool = start();
  await settled();
  await spool.stop();
  expect(files()).toEqual({ '0000000001.msg': 'a', '0000000002.msg': 'retried', '0000000003.msg': 'b' });
  await queue(['c']);
  start(adapter(0));
  await settled();
  expect(runs().at(-1)).toBe('4 c');
});

test('keeps the numbers under which HTTP has offered messages, and counts on behind the last', async () => {
  const ids = await queue(['a', 'b', 'confirmed', 'c']);
  await numberOffers(rig.database, 'XB', ids.slice(0, 3), 1);
  await rig.database.query("UPDATE journal SET state = 'done' WHERE id = $1", [ids[2]]);
  start();
  await settled();
  expect(files()).toEqual({ '0000000001.msg': 'a', '0000000002.msg': 'b', '0000000004.msg': 'c' });
});

test.each([
  ['no spool is set', { env: { BRIDGE_SPOOL_DIR: undefined } }, 'XB', 'hub-delivery XB SPOOL_NOT_SET'],
  ['its partner has no mapping', {}, 'ZZ', 'hub-delivery unmapped PARTNER_UNMAPPED'],
])('keeps a message pending, and says why, when %s', async (_, setup, partner, trouble) => {
  await queue(['a'], partner);
  const { troubles } = start(setup);
  await until('the trouble', async () => (await troubles()).includes(trouble));
  expect(await states()).toEqual(['pending']);
});

test('leaves the messages of a partner on another transport pending', async () => {
  await queue(['a']);
  await queue(['b'], 'XC');
  start({ partner: { transport: 'http' }, env: { BRIDGE_SPOOL_FROM_DIR: rig.path('apart') } });
  await until('the other partner', async () => (await states())[1] === 'done');
  expect(await states()).toEqual(['pending', 'done']);
  expect(readdirSync(rig.path('apart'))).toEqual(['.emdis-bridge', 'from_XC']);
});
