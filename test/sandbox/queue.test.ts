import { HOUR, start } from './client';
import { request, SAMPLE, TYPING } from './messages';

const TYPINGS = 'extendedTypingRequestRetrieve';
const numbers = (messages: any[]) => messages.map(({ metaInformation }) => metaInformation.messageSequenceNumber);

/** 9992 has typing requests 1, 3 and 4, and generic request 2. */
async function filled() {
  const rig = await start();
  rig.sandbox.send(9991, 'extendedTypingRequestRequest', TYPING);
  rig.sandbox.send(9991, 'genericRequestRequest', request({}));
  rig.sandbox.send(9991, 'extendedTypingRequestRequest', TYPING);
  rig.sandbox.send(9991, 'extendedTypingRequestRequest', TYPING);
  return rig;
}

test('each receiver has one sequence across its endpoints', async () => {
  const { sandbox, xa, xb } = await filled();
  expect(sandbox.send(9992, 'sampleRequestRequest', SAMPLE).messageSequenceNumber).toBe(1);
  expect(await xb.available()).toMatchObject({
    totalMessages: 4,
    messagesReadyForRetrieval: {
      extendedTypingRequest: { Count: 3, sequenceNumbers: [1, 3, 4] },
      genericRequest: { Count: 1, sequenceNumbers: [2] },
      alert: { Count: 0, sequenceNumbers: [] },
    },
  });
  expect(await xa.retrieve(TYPINGS)).toEqual([]);
});

test('a peek leaves the messages, and a plain Retrieve takes them', async () => {
  const { xb } = await filled();
  const { body } = await xb.post(TYPINGS, { limit: 2, shouldPeek: true });
  expect(body.generalInformation).toMatchObject({ limit: 2, totalCount: 2, remainingCount: 1, isSuccessful: true });
  expect(numbers(body.messages)).toEqual([1, 3]);
  expect(numbers(await xb.retrieve(TYPINGS))).toEqual([1, 3, 4]);
  expect(await xb.retrieve(TYPINGS)).toEqual([]);
});

test('a number takes that message only, and only at its own endpoint', async () => {
  const { xb } = await filled();
  expect(await xb.retrieve(TYPINGS, { messageSequenceNumber: 2 })).toEqual([]);
  expect(numbers(await xb.retrieve(TYPINGS, { messageSequenceNumber: 3 }))).toEqual([3]);
  expect((await xb.available()).messagesReadyForRetrieval.extendedTypingRequest.sequenceNumbers).toEqual([1, 4]);
});

test('a consumed message returns to its place for 72 hours', async () => {
  const { xb, clock } = await filled();
  const [first] = await xb.retrieve(TYPINGS, { limit: 2 });
  const recover = (messageSequenceNumber: number) => xb.post('recoverMessages', { messageSequenceNumber });
  clock.now += 72 * HOUR;
  expect((await recover(1)).body).toEqual({ isSuccessful: true });
  expect((await recover(1)).status).toBe(400);
  clock.now += 1;
  expect((await recover(3)).status).toBe(400);
  const left = await xb.retrieve(TYPINGS);
  expect([numbers(left), left[0]]).toEqual([[1, 4], first]);
});

test('an unread message lasts 90 days', async () => {
  const { xb, clock } = await filled();
  clock.now += 90 * 24 * HOUR;
  expect((await xb.available()).totalMessages).toBe(4);
  clock.now += HOUR;
  expect((await xb.available()).totalMessages).toBe(0);
});

test('anything can be injected: an alert, an unknown type, a gap', async () => {
  const { sandbox, xa } = await start();
  sandbox.inject(9991, 'AlertUpdateRetrieve', { messageText: 'Back up' });
  sandbox.inject(9991, 'workupRequestRetrieve', 'not an object', { messageSequenceNumber: 5, sendingRegistry: 1234 });
  expect(sandbox.inject(9991, 'AlertRetrieve', {}).messageSequenceNumber).toBe(6);
  expect(() => sandbox.inject(9991, 'pingRetrieve', {}, { messageSequenceNumber: 5 })).toThrow('unread');
  expect((await xa.available()).messagesReadyForRetrieval).toMatchObject({
    alert: { sequenceNumbers: [1, 6] },
    workupRequest: { sequenceNumbers: [5] },
  });
  expect(await xa.retrieve('workupRequestRetrieve')).toMatchObject([
    { originalMessage: 'not an object', metaInformation: { sendingRegistry: 1234 } },
  ]);
});

test('a queue of 100,000 keeps its order, and a Retrieve costs what it does on a short one', async () => {
  const { sandbox, xa, xb } = await start();
  for (let n = 0; n < 100_000; n++) sandbox.inject(9991, 'pingRetrieve', {});
  for (let n = 0; n < 600; n++) sandbox.inject(9992, 'pingRetrieve', {});
  const took: number[][] = [[], []];
  for (const [at, client] of [xa, xb].entries()) {
    const token = (await client.login()).body.access_token;
    for (let n = 0; n < 200; n++) {
      const began = performance.now();
      await client.call('CONNECT', 'POST', 'pingRetrieve', { limit: 3 }, token);
      took[at]!.push(performance.now() - began);
    }
  }
  const [long, short] = took.map((times) => Math.min(...times));
  expect(long).toBeLessThan(short! * 5);

  await xa.post('recoverMessages', { messageSequenceNumber: 7 });
  const { sequenceNumbers } = (await xa.available()).messagesReadyForRetrieval.ping;
  expect(sequenceNumbers.join()).toBe([7, ...Array.from({ length: 99_400 }, (_, n) => n + 601)].join());
});
