import { randomBytes } from 'node:crypto';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { cleanUp, tempFolder } from '../support/cleanup';
import { query } from '../support/database';
import { startGateway, type TestGateway } from '../support/gateway';
import { readFml, writeFml } from '../support/fml';
import { PAIR, patient, typingRequest } from '../support/messages';
import { runCli } from '../support/program';
import { until } from '../support/until';
import { IONS, startWmda, type Wmda } from '../support/wmda';
import { typing } from '../translation/requests-fixtures';
import { arrived, copiesOf, sendRequest, warn } from './requests';
import { isWell, reports } from './status';

let wmda: Wmda;
let gateway: TestGateway;
let home: string;

const entryOf = (state: string, fits: (entry: any) => boolean) =>
  until(`an entry that is ${state}`, async () => (await gateway.api.messages(state)).find(fits));

const flipOneBit = (id: string, column: string) =>
  query(
    gateway.env.DATABASE_URL!,
    `UPDATE journal SET ${column} = set_bit(${column}, 300, 1 - get_bit(${column}, 300)) WHERE id = $1`,
    [id],
  );

/** It is refused for as long as a delivery is at it. */
function discard(id: string) {
  const [body, headers] = [JSON.stringify({ reason: 'Lost' }), { 'content-type': 'application/json' }];
  return until(
    'the discard',
    async () => (await gateway.api.call('POST', `/api/v1/messages/${id}/discard`, body, headers)).status === 200,
  );
}

beforeAll(async () => {
  [wmda, home] = [await startWmda(), tempFolder()];
  const command = join(home, 'adapter');
  writeFileSync(command, `#!/bin/sh\n! grep -q Poison "$1" && cat "$1" >> "${home}/taken"\n`, { mode: 0o755 });
  gateway = await startGateway({
    wmda,
    env: {
      BRIDGE_ENCRYPTION_KEY: randomBytes(32).toString('base64'),
      BRIDGE_ADAPTER_COMMAND: command,
      BRIDGE_WAIT_MS: '3000',
      BRIDGE_RETRY_MAX_MS: '500',
    },
    mappings: { 'partners/XB.yaml': 'transport: adapter\n' },
  });
});
afterAll(cleanUp);

test('a waiting entry with one wrong bit is held and can be discarded, and all else goes on', async () => {
  gateway.hub.send(typingRequest({ P_ID: 'XA999', REF_CODE: 'WAITS' }));
  const { id } = await entryOf('waiting', ({ refCode }) => refCode === 'WAITS');
  await flipOneBit(id, 'content');
  await reports(gateway, 'STORED_VALUE_DAMAGED');
  sendRequest(gateway, 'R1');
  await arrived(wmda, 'R1');
  expect((await gateway.api.get(`/api/v1/messages/${id}`)).body).toMatchObject({ content: null, actions: ['discard'] });
  await discard(id);
  await isWell(gateway);
});

test.each(['content', 'context'])(
  'a post with a wrong bit in its %s is held, and the next of its patient goes',
  async (column) => {
    wmda.faults.add({ name: 'rateLimit', path: 'extendedTypingRequestRequest' });
    sendRequest(gateway, column);
    const { id } = await entryOf('pending', ({ refCode, queue }) => refCode === column && queue === 'wmda');
    await flipOneBit(id, column);
    await entryOf('held', (entry) => entry.id === id && entry.code === 'STORED_VALUE_DAMAGED');
    wmda.faults.clear();
    sendRequest(gateway, `after-${column}`);
    await arrived(wmda, `after-${column}`);
    expect(copiesOf(wmda, column)).toEqual([]);
    await discard(id);
  },
);

test("a damaged record holds only its patient's messages, which go on once it is given up and sent again", async () => {
  const damage = `UPDATE directory SET detail = set_bit(detail, 300, 1 - get_bit(detail, 300)) WHERE kind = 'hubPatient'`;
  await query(gateway.env.DATABASE_URL!, damage);
  sendRequest(gateway, 'NEEDS-IT');
  const record = await entryOf('held', ({ code }) => code === 'RECORD_DAMAGED');
  await entryOf('held', ({ type, code }) => type === 'PAT_UPD' && code === 'AWAITING_RECORD');
  expect(record.patient).toBe(PAIR.P_ID);

  gateway.hub.send(patient({ P_ID: 'XA777' }), typingRequest({ P_ID: 'XA777', REF_CODE: 'OTHER' }));
  await arrived(wmda, 'OTHER');
  expect(copiesOf(wmda, 'NEEDS-IT')).toEqual([]);
  const erasure = await runCli(['erase', '--dry-run', 'XA777'], gateway.env);
  expect(erasure.stdout).toContain('OTHER');

  await discard(record.id);
  await arrived(wmda, 'NEEDS-IT');
  await isWell(gateway);
});

test('a cancellation of a request that was never seen is denied, and an operator sees it', async () => {
  await gateway.api.postFml(
    writeFml([{ type: 'REQ_CAN', HUB_SND: 'XA', HUB_RCV: 'XB', ...PAIR, REF_CODE: 'LOST', REQ_TYPE: 'TYP' }]),
  );
  const notice = await entryOf('held', ({ code }) => code === 'REQUEST_NEVER_SEEN');
  const denied = await entryOf('refused', ({ refCode }) => refCode === 'LOST');
  expect(notice.cause).toContain(`Entry ${denied.id}, a REQ_CAN,`);
  await reports(gateway, 'REQUEST_NEVER_SEEN');
  await discard(notice.id);
  await isWell(gateway);
});

test('a message that the adapter command always rejects can be discarded, and the next one then goes', async () => {
  const request = await arrived(wmda, 'R1');
  warn(wmda, request, 'Poison');
  warn(wmda, request, 'Sound');
  await discard((await entryOf('pending', ({ code }) => code === 'ADAPTER_FAILED')).id);
  await gateway.api.settled();
  const taken = readFileSync(join(home, 'taken'), 'latin1');
  expect([taken.includes('Poison'), taken.includes('Sound')]).toEqual([false, true]);
  await isWell(gateway);
});

test('a request behind a discarded one brings the patient and the address that it relied on', async () => {
  for (const [requestId, remark] of [
    ['Q1', 'Poison'],
    ['Q2', 'Sound'],
  ])
    wmda.inject(IONS.XA, 'extendedTypingRequestRetrieve', typing({ requestId, remark }));
  await entryOf('pending', ({ queue, refCode }) => queue === 'hub' && refCode === 'Q2');
  writeFileSync(join(home, 'taken'), '');
  await discard((await entryOf('pending', ({ code }) => code === 'ADAPTER_FAILED')).id);
  await gateway.api.settled();
  expect(readFml(readFileSync(join(home, 'taken'), 'latin1'))).toMatchObject([
    { type: 'NEW_ADD', INST_ID: 'XBF1' },
    { type: 'PAT_UPD', P_ID: 'XBP7' },
    { type: 'PAT_STAT', P_NEW_STAT: 'ACT' },
    { type: 'TYP_REQ', REF_CODE: 'Q2' },
  ]);
});
