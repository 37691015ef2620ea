import { looksComplete } from '../../src/hub/spool/fml-edges';
import { Database } from '../../src/database/database';
import { appendEntries } from '../../src/journal/journal';
import { pendingSources } from '../../src/journal/translate-queue';
import { cleanUp, onCleanUp } from '../support/cleanup';
import { freshDatabase } from '../support/database';
import { startGateway, type TestGateway } from '../support/gateway';
import { until } from '../support/until';
import { startWmda, type Wmda } from '../support/wmda';

const MAX_BYTES = 3_000_000;
const MAX_REPLY_BYTES = 200_000;
const ADDRESSED = 'HUB_SND = XA, HUB_RCV = XB';

let wmda: Wmda;
let gateway: TestGateway;
let seen = 0;

/** The entries that have been held since the last call. */
async function newlyHeld(): Promise<any[]> {
  const held = await until('a held entry', async () => {
    const found = await gateway.api.messages('held');
    return found.length > seen && found;
  });
  return held.slice(0, -seen || undefined).map((entry) => (seen++, entry));
}

beforeAll(async () => {
  wmda = await startWmda();
  const env = { BRIDGE_MAX_BYTES: String(MAX_BYTES), WMDA_MAX_REPLY_BYTES: String(MAX_REPLY_BYTES) };
  // Times are measured here, so it runs with V8's optimiser as it does in service.
  gateway = await startGateway({ wmda, env: { ...env, BRIDGE_TEST_UNTUNED: '1' } });
});
afterAll(cleanUp);

test.each(
  [
    ['a file', 'FILE_TOO_LARGE', 'BRIDGE_MAX_BYTES', ' '.repeat(MAX_BYTES + 1)],
    ['a value', 'FML_LIMIT', '65536', `TXT_MSG: ${ADDRESSED}, TXT_LINE1 = "${'x'.repeat(65_537)}";`],
    ['fields', 'FML_LIMIT', '1000', `TXT_MSG: ${Array.from({ length: 1001 }, (_, at) => `F${at} = 1`).join()};`],
    ['blocks', 'FML_LIMIT', '8 deep', 'BLOCK_BEGIN TXT_MSG;'.repeat(20_000) + 'BLOCK_END 0;'.repeat(20_000)],
    ['statements', 'FML_LIMIT', '1000000 statements', `PAT_STAT /FIELDS P_ID${':1'.repeat(1_000_001)};`],
  ].map(([what, code, limit, text]) => ({ what, code, limit: limit!, text: text! })),
)('over the limit on $what, one entry is held as $code and names $limit', async ({ code, limit, text }) => {
  const began = Date.now();
  gateway.hub.drop(text);
  expect(await newlyHeld()).toMatchObject([{ code, cause: expect.stringContaining(limit) }]);
  expect(Date.now() - began).toBeLessThan(20_000);
});

test('a body is refused by its announced length, before it is sent', async () => {
  const reply = await gateway.api.postFml('', { 'content-length': MAX_BYTES + 1 });
  expect(reply).toMatchObject({ status: 413, body: { cause: expect.stringContaining('BRIDGE_MAX_BYTES') } });
});

test('JSON that nests too deep is held', async () => {
  wmda.inject(9991, 'MessageResponseRetrieve', JSON.parse('['.repeat(65) + ']'.repeat(65)));
  expect(await newlyHeld()).toMatchObject([{ code: 'JSON_TOO_DEEP', cause: expect.stringContaining('64') }]);
});

test('messages that are too large for one reply together come one by one', async () => {
  for (let count = 0; count < 3; count++) wmda.inject(9991, 'AlertRetrieve', { text: 'x'.repeat(MAX_REPLY_BYTES / 2) });
  await until('an empty queue', () => wmda.unread(9991) === 0);
  await gateway.api.settled();
  expect(
    (await gateway.api.messages()).filter(({ queue, type }) => queue === 'translate' && type === 'alert'),
  ).toHaveLength(3);
});

test('ten times the statements take about ten times as long, and ids are strings', async () => {
  async function time(count: number): Promise<number> {
    const body = `MSG_ACK: ${ADDRESSED}, ACK_ID = A1;\n`.repeat(count);
    const began = performance.now();
    const { ids } = (await gateway.api.postFml(body)).body;
    await gateway.api.settled();
    const took = performance.now() - began;
    expect(ids).toHaveLength(count);
    expect(ids[0]).toMatch(/^\d+$/);
    return took;
  }
  const small = await time(200);
  // A quadratic cost would give a hundred.
  expect((await time(2000)) / small).toBeLessThan(30);
});

test('a message over the reply limit stays at WMDA, and the status names the setting', async () => {
  wmda.inject(9991, 'AlertRetrieve', { text: 'x'.repeat(MAX_REPLY_BYTES) });
  const [trouble] = await until('a trouble', async () => {
    const { troubles } = (await gateway.api.get('/health/status')).body;
    return troubles.length > 0 && troubles;
  });
  expect(trouble.cause).toContain('WMDA_MAX_REPLY_BYTES');
  expect(wmda.unread(9991)).toBe(1);
});

test('the look at a large file lets other work in', async () => {
  let turns = 0;
  const count = (): NodeJS.Immediate => setImmediate(() => (turns++, (counting = count())));
  let counting = count();
  const complete = await looksComplete(Buffer.from(`TXT_MSG: TXT_LINE1 = "${'x'.repeat(1000)}";`.repeat(2000)), {});
  clearImmediate(counting);
  expect(complete).toBe(true);
  expect(turns).toBeGreaterThan(4);
});

test("a batch for translation ends at its bytes, and takes each partner's oldest first", async () => {
  const database = new Database(await freshDatabase());
  onCleanUp(() => database.close());
  const usual = { queue: 'translate', direction: 'outbound', type: 'TXT_MSG', context: {} } as const;
  const entries = ['XB1', 'XB2', 'XB3', 'XB4', 'XC1'].map((refCode) => ({
    ...usual,
    refCode,
    partner: refCode.slice(0, 2),
    content: Buffer.alloc(1000),
  }));
  await appendEntries(database, entries);
  const batch = async (bytes: number) => (await pendingSources(database, 200, bytes)).map(({ refCode }) => refCode);
  expect(await batch(2500)).toEqual(['XB1', 'XB2', 'XC1']);
  expect(await batch(1)).toEqual(['XB1']);
});
