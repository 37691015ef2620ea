import { WmdaIntake } from '../../src/wmda/wmda-intake';
import { unpack } from '../../src/database/encryption/stored-form';
import { cleanUp } from '../support/cleanup';
import { freshDatabase, query } from '../support/database';
import { until } from '../support/until';
import { CUT_LEADS, startReplica } from './replica';
import { ScriptedQueue } from './scripted-queue';
import { type Answer, scriptedWmda, type Seen } from './scripted-wmda';

afterEach(cleanUp);

type Interference = (call: Seen) => Answer | void | Promise<Answer | void>;

const consuming = ({ body }: Seen) => body.shouldPeek === false;

async function polling(queue: ScriptedQueue, interfere?: Interference, env?: Record<string, string>) {
  const url = await freshDatabase();
  const wmda = await scriptedWmda(async (call) => (await interfere?.(call)) ?? queue.answer(call), env);
  const start = () => startReplica(url, wmda.settings, (runtime) => runtime.get(WmdaIntake));
  const journal = async (): Promise<string[]> =>
    (await query(url, 'SELECT content FROM journal ORDER BY id')).map(
      ({ content }) => JSON.parse(`${unpack(content)}`).originalMessage.label,
    );
  const polls = () => wmda.calls.filter(({ path }) => path === 'availableMessages').length;
  return {
    ...wmda,
    url,
    start,
    journal,
    marker: async (name: string) => (await query(url, 'SELECT value FROM marker WHERE name = $1', [name]))[0]?.value,
    /** The journal, once it has so many entries and WMDA is left with so many messages. */
    async taken(count: number, left = 0) {
      await until(`${count} entries`, async () => (await journal()).length >= count && queue.unread.length === left);
      return journal();
    },
    async morePolls(count = 3) {
      const goal = polls() + count;
      await until('more polls', () => polls() >= goal);
    },
  };
}

test.each([
  ['in batches', {}],
  ['one for each call', { mostPerCall: 1 }],
  ['from a listing that is cut short', { mostListed: 3 }],
  ['from a listing without numbers', { mostListed: 0 }],
])('messages come in sequence order across endpoints, %s, without waiting for the next poll', async (_, limits) => {
  const queue = Object.assign(new ScriptedQueue(), limits);
  const places = ['cord', 'request', 'donor', 'donor', 'donor', 'cord', 'request'] as const;
  for (let number = 1; number <= 60; number++) queue.add(number, places[number % 7]);
  const wmda = await polling(queue, undefined, { BRIDGE_POLL_MS: '600000', WMDA_RETRIEVE_LIMIT: '25' });
  wmda.start();
  expect(await wmda.taken(60)).toEqual(queue.messages.map(({ id }) => id));
  expect(await wmda.marker('sequence gaps')).toBeUndefined();
  expect(await wmda.marker('last poll')).toEqual({ at: expect.any(String) });
});

test('a message is in the journal before it is consumed', async () => {
  const seen: string[][] = [];
  const wmda = await polling(new ScriptedQueue().add(1), async (call) => {
    if (consuming(call)) seen.push(await wmda.journal());
  });
  wmda.start();
  await wmda.taken(1);
  expect(seen).toEqual([['m1']]);
});

test('a message that comes again is stored once, with or without an id', async () => {
  const queue = new ScriptedQueue().add(1).add(2, 'request', { id: undefined });
  const wmda = await polling(queue);
  wmda.start();
  await wmda.taken(2);
  for (const message of queue.messages) message.deleted = false;
  queue.add(3, 'request', { id: 'm1' });
  expect(await wmda.taken(2)).toEqual(['m1', 'nameless 2']);
});

test('numbers that go back bring new messages, and gaps after them still show', async () => {
  const queue = new ScriptedQueue().add(10).add(11).add(12).add(13);
  const wmda = await polling(queue);
  wmda.start();
  await wmda.taken(4);
  queue.messages = [];
  queue.add(10, 'request', { id: 'again 10' }).add(12, 'request', { id: 'again 12' });
  expect((await wmda.taken(6)).slice(4)).toEqual(['again 10', 'again 12']);
  expect(await wmda.marker('sequence gaps')).toMatchObject({ count: 1, latest: [{ from: 11, to: 11 }] });
});

test.each(['answered', 'lost', 'not stored'])(
  'a message that takes over a number just before it is consumed survives a reply that is %s',
  async (fate) => {
    const queue = new ScriptedQueue().add(1);
    let restored = false;
    const wmda = await polling(queue, async (call) => {
      if (!consuming(call) || restored) return undefined;
      restored = true;
      queue.messages[0]!.id = 'stranger';
      const answer = queue.answer(call);
      if (fate === 'not stored') await query(wmda.url, CUT_LEADS);
      return fate === 'lost' ? 'reset' : answer;
    });
    wmda.start();
    expect(await wmda.taken(2)).toEqual(['m1', 'stranger']);
  },
);

test('a gap is recovered into its place, and what stays missing is reported once', async () => {
  const queue = new ScriptedQueue().add(1);
  const wmda = await polling(queue);
  const first = wmda.start();
  await wmda.taken(1);
  await first.stop();
  queue.add(2, 'donor', { deleted: true }).add(5).add(6);
  const { logs } = wmda.start();
  expect(await wmda.taken(4)).toEqual(['m1', 'm2', 'm5', 'm6']);
  await wmda.morePolls();
  expect(await wmda.marker('sequence gaps')).toMatchObject({ count: 2, latest: [{ from: 3, to: 4 }] });
  expect(logs.filter(({ code }) => code === 'WMDA_SEQUENCE_GAP')).toHaveLength(1);
});

test('a failing recoverMessages blocks nothing, and is asked again', async () => {
  let broken = true;
  const queue = new ScriptedQueue().add(1).add(2, 'request', { deleted: true }).add(3);
  const wmda = await polling(queue, ({ path }) => (broken && path === 'recoverMessages' ? { status: 500 } : undefined));
  wmda.start();
  await wmda.taken(2);
  broken = false;
  expect(await wmda.taken(3)).toEqual(['m1', 'm3', 'm2']);
});

test('later messages wait for an endpoint that fails for a while', async () => {
  let failures = 12;
  const queue = new ScriptedQueue().add(1, 'donor').add(2).add(3, 'donor');
  const wmda = await polling(queue, ({ path }) =>
    path === 'sampleRequestRetrieve' && failures-- > 0 ? { status: 500 } : undefined,
  );
  const { outages } = wmda.start();
  expect(await wmda.taken(3)).toEqual(['m1', 'm2', 'm3']);
  await wmda.morePolls();
  expect(outages()).toEqual(['wmda-connect: outage started', 'wmda-connect: outage ended']);
});

test.each([
  [500, 'request', 'sampleRequest'],
  [404, 'novel', 'novelty'],
] as const)(
  'an endpoint that keeps answering %i is named and passed, and its message comes later',
  async (status, place, key) => {
    let broken = true;
    const queue = new ScriptedQueue().add(1, 'donor').add(2, place).add(3, 'donor');
    const interfere: Interference = ({ path }) => (broken && path === `${key}Retrieve` ? { status } : undefined);
    const wmda = await polling(queue, interfere, status === 500 ? { BRIDGE_WAIT_MS: '200' } : {});
    const { outages } = wmda.start();
    expect(await wmda.taken(2, 1)).toEqual(['m1', 'm3']);
    await wmda.morePolls();
    expect((await wmda.marker(`trouble wmda-retrieve ${key}`)).cause).toMatch(new RegExp(`${key}.*profile v2`));
    broken = false;
    await wmda.taken(3);
    queue.add(4);
    expect(await wmda.taken(4)).toEqual(['m1', 'm3', 'm2', 'm4']);
    await wmda.morePolls();
    expect(outages().filter((line) => line.includes(key))).toHaveLength(2);
    expect(await wmda.marker('sequence gaps')).toBeUndefined();
  },
);

test('messages that cannot be consumed do not keep later ones out', async () => {
  const queue = new ScriptedQueue();
  for (let number = 1; number <= 7; number++) queue.add(number);
  const wmda = await polling(queue, (call) => (consuming(call) ? { status: 500 } : undefined), {
    WMDA_RETRIEVE_LIMIT: '2',
  });
  const { outages } = wmda.start();
  await wmda.taken(7, 7);
  await wmda.morePolls();
  expect(await wmda.journal()).toHaveLength(7);
  expect(outages()).toEqual(['wmda-connect: outage started']);
});
