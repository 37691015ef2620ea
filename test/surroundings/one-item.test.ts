import { randomBytes } from 'node:crypto';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { cleanUp, tempFolder } from '../support/cleanup';
import { query } from '../support/database';
import { startGateway, type TestGateway } from '../support/gateway';
import { typingRequest } from '../support/messages';
import { until } from '../support/until';
import { startWmda, type Wmda } from '../support/wmda';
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
