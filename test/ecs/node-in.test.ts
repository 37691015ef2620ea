import { mkdirSync } from 'node:fs';
import { type AddressInfo, createServer, type Socket } from 'node:net';
import { setTimeout as pause } from 'node:timers/promises';
import { completeSet, missing } from '../../src/ecs-mail/gaps';
import { request } from '../hub/rig';
import { cleanUp, onCleanUp } from '../support/cleanup';
import { until } from '../support/until';
import { makeKey } from './keys';
import { NodeRig } from './node-rig';

afterEach(cleanUp);

const piece = (number: number, part = 1, parts = 1) => ({ number, part, parts });

test('what is asked for: lacking numbers and parts, at most 100, and never a mix of two cuts', () => {
  const names = (...given: Parameters<typeof missing>) => missing(...given).map((one) => `${one.number}:${one.part}`);
  expect(names(4, 8, [piece(6), piece(7, 2, 3)])).toEqual(['5:0', '7:1', '7:3', '8:0']);
  expect(names(4, 4, [])).toEqual([]);
  expect(names(0, 1e15, [])).toHaveLength(100);
  expect(names(0, 0, [piece(1, 1, 99_999)])).toEqual(['1:0']);
  expect(completeSet([piece(1, 1, 2), piece(1, 2, 3)], 1)).toBeUndefined();
  expect(names(0, 0, [piece(1, 1, 2), piece(1, 2, 3)])).toEqual(['1:0']);
});

test('a bad copy is set aside, is asked for three times at most, and leaves its number to a good one', async () => {
  const node = await NodeRig.start();
  const { peer } = node;
  const stranger = await makeKey('stranger@example.org');
  for (const [at, options] of [{ signer: null }, { signer: stranger }, { to: stranger, signer: null }].entries()) {
    await peer.post('EMDIS:XA:1', await peer.seal(request('forged'), options));
    await node.says('RE_SEND', '1', at + 1);
  }
  await peer.post('EMDIS:XA:1', request('forged'));
  await peer.post('EMDIS:XA:2', request('forged'));
  await node.says('RE_SEND', '2');
  await peer.post('Cheap watches', 'Buy now');
  await peer.send(request('good'), { number: 1 });
  await node.says('MSG_ACK', '1');
  expect(await node.said('RE_SEND')).toEqual(['1', '1', '1', '2']);
  expect(await node.passed()).toEqual(['good']);
  expect(await node.held()).toHaveLength(6);
  expect((await node.rig.entries())[5]!.content.toString()).toContain('Buy now');
});

test('a replay takes no number, even if it comes before its original', async () => {
  const node = await NodeRig.start();
  const { peer } = node;
  const [one, two] = [await peer.seal(request('one')), await peer.seal(request('two'))];
  const post = async (number: number, body: string) => {
    await peer.post(`EMDIS:XA:${number}`, body);
    await node.read();
  };
  await post(2, one);
  await post(1, one);
  await node.says('RE_SEND', '1');
  await post(1, await peer.seal(request('one')));
  await post(2, two);
  await post(3, two);
  await post(3, await peer.seal(request('three')));
  await post(3, await peer.seal(request('other')));
  expect(await node.passed()).toEqual(['one', 'two', 'three']);
  expect(await node.held()).toEqual(['ECS_REPLAYED', 'ECS_REPLAYED', 'ECS_REPLAYED', 'ECS_NUMBER_USED']);
});

test("a gap that stays draws RE_SEND and shows, until an operator raises the node's first number", async () => {
  const node = await NodeRig.start({ firstMessageIn: '41', gapPatienceMs: '200' });
  await node.peer.post('EMDIS:XA:42:2/2', await node.peer.seal('the second half'));
  await node.peer.send(request('43'), { number: 43 });
  await node.peer.send(request('45'), { number: 45 });
  for (const number of ['41', '42:1', '44']) await node.says('RE_SEND', number);
  expect(await node.troubles()).toEqual(['ECS_GAP']);
  expect([await node.passed(), await node.said('MSG_ACK')]).toEqual([[], []]);

  await node.restart({ firstMessageIn: '45' });
  await node.says('MSG_ACK', '45');
  expect([await node.passed(), await node.held()]).toEqual([['43', '45'], ['ECS_NUMBER_USED']]);
  await until('the end of the gap', async () => (await node.troubles()).length === 0);
});

test('parts are joined as bytes, a discarded part can come again, and a whole above the limit blocks nothing', async () => {
  const node = await NodeRig.start({}, { BRIDGE_MAX_BYTES: '6000' });
  const { peer, rig } = node;
  const text = Buffer.from(`\ufeff${request('Ü1')}`);
  const cut = text.indexOf('Ü') + 1;
  const second = await peer.seal(text.subarray(cut));
  await peer.post('EMDIS:XA:1:2/2', second);
  await node.read();
  await rig.database.query("UPDATE journal SET state = 'discarded'");
  await peer.post('EMDIS:XA:1:1/2', await peer.seal(text.subarray(0, cut)));
  await node.read();
  expect(await node.passed()).toEqual([]);
  await peer.post('EMDIS:XA:1:2/2', second);
  await peer.send(Array.from({ length: 90 }, (_, at) => request(at)).join('\n'), { number: 2, parts: 3 });
  await peer.send(request('after'), { number: 3 });
  await node.says('MSG_ACK', '3');
  expect(await node.passed()).toEqual(['Ü1', 'after']);
  expect(await node.held()).toEqual(Array(3).fill('ECS_TOO_LARGE'));
});

test('a mail that cannot be stored stays in the inbox', async () => {
  const node = await NodeRig.start();
  const { peer, rig } = node;
  await rig.database.query('ALTER TABLE ecs_body ADD CONSTRAINT closed CHECK (false)');
  await peer.send(request('kept'));
  await until('the fault', async () => (await node.troubles()).length > 0);
  expect(peer.servers.mailsOf(peer.nodeKey.address)).toHaveLength(1);
  await rig.database.query('ALTER TABLE ecs_body DROP CONSTRAINT closed');
  await node.says('MSG_ACK', '1');
  expect(await node.passed()).toEqual(['kept']);
});

test('a silent SMTP server does not delay the intake', async () => {
  const node = await NodeRig.start();
  const sockets: Socket[] = [];
  const silent = createServer((socket) => sockets.push(socket.on('error', () => undefined)));
  await new Promise<void>((resolve) => silent.listen(0, '127.0.0.1', resolve));
  await node.restart({}, { ECS_SMTP_URL: `smtp://127.0.0.1:${(silent.address() as AddressInfo).port}` });
  onCleanUp(() => {
    silent.close();
    for (const socket of sockets) socket.destroy();
  });
  await until('the READY that hangs', () => sockets.length > 0);
  await node.peer.send(request('one'));
  await node.read();
  expect([await node.passed(), await node.troubles(), sockets.length]).toEqual([['one'], [], 1]);
});

test("an inbox's outage is logged once at each end, and does not outlast the partner's transport", async () => {
  const node = await NodeRig.start();
  const missingFolder = async (name: string) => {
    await node.restart({}, { ECS_INBOX_URL: `file://${node.rig.path(name)}` });
    await until('the outage', async () => (await node.troubles()).includes('ECS_INBOX_FAILED'));
  };
  const ended = () => until('its end', async () => (await node.troubles()).length === 0);
  await missingFolder('one');
  await pause(200);
  mkdirSync(node.rig.path('one'));
  await ended();
  const lines = node.rig.logs.filter(({ code }) => code === 'ECS_INBOX_FAILED');
  expect(lines.map(({ msg }) => msg)).toEqual(['outage started', 'outage ended']);

  await missingFolder('two');
  await node.restart({}, {}, 'spool');
  await ended();
});

test.each(['X-Withheld', 'X-Hang-Up'])(
  'a mail that the server does not give is reported, and later ones are read: %s',
  async (header) => {
    const node = await NodeRig.start();
    const { peer } = node;
    peer.servers.deliver(peer.env.ECS_ADDRESS!, Buffer.from(`Subject: lost\r\n${header}: yes\r\n\r\nText\r\n`));
    await peer.post('EMDIS:XA:1', await peer.seal(request('later')));
    await until('the trouble', async () => (await node.troubles()).includes('ECS_MAIL_WITHHELD'));
    await until('the later mail', async () => (await node.rig.journal()).includes('later'));
    expect(peer.servers.mailsOf(peer.env.ECS_ADDRESS!).map(String)).toContainEqual(expect.stringContaining(header));
  },
);
