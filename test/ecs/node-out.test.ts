import { blankEntries } from '../../src/data-protection/erasure/queries';
import { removeBodies } from '../../src/data-protection/retention/queries';
import { cleanUp } from '../support/cleanup';
import { until } from '../support/until';
import { NodeRig } from './node-rig';

afterEach(cleanUp);

const TEXT = 'TXT_MSG: TXT_LINE = "Grüße";';

test('RE_SEND gets the first cut again, whatever the part size is now; other numbers get nothing', async () => {
  const node = await NodeRig.start({ firstMessageOut: '7', partBytes: '16' });
  const { peer } = node;
  await node.deliver(TEXT);
  await node.restart({ firstMessageOut: '7' });
  for (const seq_num of ['0', '6', '8', '7:3', '7:2']) await peer.sendMeta({ msg_type: 'RE_SEND', seq_num });
  await peer.sendMeta({ msg_type: 'DOC_RE_SEND', seq_num: 7 });
  await until('the part', () => node.mailed().length === 3);
  await peer.sendMeta({ msg_type: 'MSG_ACK', seq_num: 7 });
  await peer.sendMeta({ msg_type: 'RE_SEND', seq_num: 7 });
  await until('the whole', () => node.mailed().length === 5);
  expect(node.mailed()).toEqual(['7:1/2', '7:2/2', '7:2/2', '7:1/2', '7:2/2']);
  const parts = (await peer.received()).filter(({ subject }) => subject.endsWith(':2/2'));
  expect(parts.map(({ bytes }) => bytes.toString('latin1'))).toEqual(Array(3).fill(TEXT.slice(16)));
  expect((await peer.metas()).at(-1)).toMatchObject({ msg_type: 'READY', last_recv_num: '0', last_sent_num: '7' });
  expect([await node.held(), await node.troubles()]).toEqual([[], []]);
});

test('after a much-repeated request the next answer waits, and other numbers do not', async () => {
  const node = await NodeRig.start();
  for (const text of ['one', 'two']) await node.deliver(text);
  await node.peer.sendMeta({ msg_type: 'RE_SEND', seq_num: 1 });
  const age = 'UPDATE ecs_chore SET times = 20 WHERE times = 1 RETURNING 1';
  await until('the answer', async () => (await node.rig.database.query(age)).length > 0);
  for (const seq_num of [1, 1, 2]) await node.peer.sendMeta({ msg_type: 'RE_SEND', seq_num });
  await until('the other answer', () => node.mailed().length >= 4);
  expect(node.mailed()).toEqual(['1', '2', '1', '2']);
});

test("the hub's READY mends a lost last mail in each direction, also after forged counters", async () => {
  const node = await NodeRig.start();
  const { peer } = node;
  for (const text of ['one', 'two']) await node.deliver(text);
  await peer.sendMeta({ msg_type: 'MSG_ACK', seq_num: 2 });
  await peer.sendMeta({ msg_type: 'READY', last_recv_num: 900 });
  await until('the warning', async () => (await node.troubles()).includes('ECS_COUNTER_BEHIND'));
  await peer.sendMeta({ msg_type: 'READY', last_recv_num: 1, last_sent_num: 1 });
  await node.says('RE_SEND', '1');
  await until('the second copy', () => node.mailed().length === 3);
  await node.deliver('three');
  expect(node.mailed()).toEqual(['1', '2', '2', '3']);
  await until('its end', async () => (await node.troubles()).length === 0);
});

test('a message that is never acknowledged goes again and shows, and READY keeps its beat', async () => {
  const node = await NodeRig.start({ gapPatienceMs: '150', readyIntervalMs: '150' });
  await node.deliver('one');
  await until('the warning', async () => (await node.troubles()).includes('ECS_UNACKNOWLEDGED'));
  await until('a second copy', () => node.mailed().length > 1);
  expect(new Set(node.mailed())).toEqual(new Set(['1']));
  await node.peer.sendMeta({ msg_type: 'MSG_ACK', seq_num: 1 });
  await until('its end', async () => (await node.troubles()).length === 0);
  await until('more READY', async () => (await node.said('READY')).length > 2);
});

test('retention spares what the hub may ask for; an erased message is reported and its number not used again', async () => {
  const node = await NodeRig.start();
  const { database } = node.rig;
  const ids = [await node.deliver('one'), await node.deliver('two')];
  const remove = async () =>
    (await removeBodies(database, ids, { seconds: 0, uploadSeconds: 0, hubCode: 'XA' })).bodies;
  for (const seq_num of [1, 900]) await node.peer.sendMeta({ msg_type: 'MSG_ACK', seq_num });
  await node.read();
  expect(await remove()).toBe(0);
  await database.query("UPDATE ecs_sent SET acknowledged_at = acknowledged_at - interval '8 days'");
  expect(await remove()).toBe(1);

  await blankEntries(database, [ids[1]!]);
  await node.peer.sendMeta({ msg_type: 'RE_SEND', seq_num: 2 });
  await until('the report', async () => (await node.held()).includes('ECS_CANNOT_RESEND'));
  await node.deliver('three');
  expect(node.mailed()).toEqual(['1', '2', '3']);
});

test('a document that READY counts and that has not come is asked for', async () => {
  const node = await NodeRig.start();
  await node.peer.sendMeta({ msg_type: 'READY', last_sent_doc: 1 });
  await node.says('DOC_RE_SEND', '1');
  expect((await node.peer.metas())[0]).toMatchObject({ msg_type: 'READY', last_recv_doc: '0' });
});

test('a silent hub is reported until its next mail', async () => {
  const node = await NodeRig.start({}, { BRIDGE_SILENCE_MS: '2000' });
  await until('the silence', async () => (await node.troubles()).includes('ECS_HUB_SILENT'));
  await node.peer.sendMeta({ msg_type: 'READY' });
  await until('its end', async () => (await node.troubles()).length === 0);
  expect(await node.held()).toEqual([]);
});

test("a registry's own mark begins every subject", async () => {
  const node = await NodeRig.start({ subjectMark: 'ECS' });
  await node.peer.post('EMDIS:XA', 'msg_type=READY\n');
  await node.peer.post('ECS:XA', 'msg_type=READY\n');
  await node.read();
  await node.deliver('TXT_MSG: TXT_LINE1 = "x";');
  expect(await node.held()).toEqual(['ECS_NOT_ECS']);
  expect(new Set(node.peer.servers.accepted.map(({ subject }) => subject))).toContain('ECS:XB:1');
});

test('a waiting mail that is damaged in Postgres is held, and a good copy takes its place', async () => {
  const node = await NodeRig.start();
  const { peer, rig } = node;
  await peer.send('TXT_MSG: REF_CODE = "B";', { number: 2 });
  await node.read();
  await rig.database.query("UPDATE journal SET content = set_byte(content, 0, 255) WHERE state = 'waiting'");
  await peer.send('TXT_MSG: REF_CODE = "A";', { number: 1 });
  await node.says('RE_SEND', '2');
  await peer.answerResends();
  await node.says('MSG_ACK', '2');
  const rows = await rig.database.query<any>(
    "SELECT coalesce(ref_code, code) AS name FROM journal WHERE state IN ('pending', 'held') ORDER BY state DESC, id",
  );
  expect(rows.map(({ name }) => name)).toEqual(['A', 'B', 'STORED_VALUE_DAMAGED']);
});

test('a second copy that the server refuses shows, and keeps no other back', async () => {
  const node = await NodeRig.start();
  const { peer } = node;
  for (const text of ['one', 'two']) await node.deliver(text);
  peer.servers.fate = ({ subject }) => (subject === 'EMDIS:XB:1' ? 'reject' : 'deliver');
  for (const seq_num of [1, 2]) await peer.sendMeta({ msg_type: 'RE_SEND', seq_num });
  await until('the other copy', () => node.mailed().length === 3);
  await until('the refusal', async () => (await node.troubles()).includes('ECS_MAIL_REFUSED'));
  peer.servers.fate = () => 'deliver';
  await until('its end', async () => (await node.troubles()).length === 0);
  expect(node.mailed()).toEqual(['1', '2', '2', '1']);
});
