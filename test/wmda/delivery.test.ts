import { setTimeout as pause } from 'node:timers/promises';
import { Database, type Sql } from '../../src/database/database';
import { DeliveryResults } from '../../src/journal/delivery-results';
import { appendEntries, type NewEntry } from '../../src/journal/journal';
import { inIndexOrder } from '../../src/database/session';
import { laneHeads, partnerHeads } from '../../src/wmda/delivery/queries';
import { WmdaDelivery } from '../../src/wmda/wmda-delivery';
import { cleanUp, onCleanUp } from '../support/cleanup';
import { freshDatabase } from '../support/database';
import { until } from '../support/until';
import { CUT_LEADS, startReplica } from './replica';
import { accepted, type Answer, type Script, scriptedWmda } from './scripted-wmda';

afterEach(cleanUp);

function message(lane: string, n = 0, partner = 'XB', call: object = { name: 'send', path: 'post' }): NewEntry {
  const content = Buffer.from(JSON.stringify({ lane, n }));
  return { queue: 'wmda', direction: 'outbound', type: 'typingRequest', partner, lane, content, context: { call } };
}

const inLanes = (count: number, lanes = count) =>
  Array.from({ length: count }, (_, n) => message(`lane ${n % lanes}`, n));

function gate() {
  let open!: () => void;
  const opened = new Promise<void>((resolve) => (open = resolve));
  return { open, script: () => opened.then(() => accepted()) };
}

async function delivering(entries: NewEntry[], script: Script, env?: Record<string, string>) {
  const wmda = await scriptedWmda(script, env);
  const database = new Database(await freshDatabase());
  onCleanUp(() => database.close());
  await appendEntries(database, entries);
  const settled: any[] = [];
  async function record(sql: Sql, results: any[]) {
    if (results.some(({ entry }) => entry.lane === 'unstorable')) throw new Error('Müller');
    const ids = results.map(({ entry }) => entry.id);
    await sql.query(`UPDATE journal SET state = 'done', in_flight = false WHERE id = ANY($1::bigint[])`, [ids]);
    return () => settled.push(...results);
  }
  return {
    ...wmda,
    database,
    settled,
    start: () =>
      startReplica(database.url, wmda.settings, (runtime) =>
        runtime.with(DeliveryResults, { record }).get(WmdaDelivery),
      ),
    done: (count: number) =>
      until(
        () => `${count} results, not ${settled.length}`,
        () => settled.length >= count,
      ),
    count: async (where: string) => (await database.query(`SELECT FROM journal WHERE ${where}`)).length,
  };
}

test('two replicas send each message once, each lane in order, and no more at a time than is set', async () => {
  const open = new Set<string>();
  let [most, overlaps] = [0, 0];
  const script: Script = async ({ body }) => {
    if (open.has(body.lane)) overlaps++;
    most = Math.max(most, open.add(body.lane).size);
    await pause(5 + (body.n % 7));
    open.delete(body.lane);
    return accepted();
  };
  const wmda = await delivering(inLanes(200, 20), script, { WMDA_CONCURRENCY: '4' });
  wmda.start();
  wmda.start();
  await wmda.done(200);
  const byLane = (bodies: any[]) => bodies.toSorted((a, b) => a.lane.localeCompare(b.lane));
  expect(byLane(wmda.calls.map(({ body }) => body))).toEqual(
    byLane(inLanes(200, 20).map(({ content }) => JSON.parse(`${content}`))),
  );
  expect([most, overlaps]).toEqual([4, 0]);
  expect(await wmda.count('attempts <> 1 OR in_doubt OR first_attempt_at IS NULL')).toBe(0);
});

test("a quiet partner does not queue behind a busy one's lanes", async () => {
  const wmda = await delivering([...inLanes(500), message('z', 0, 'XC')], () => accepted());
  wmda.start();
  await wmda.done(100);
  expect(wmda.settled.slice(0, 100).map(({ entry }) => entry.partner)).toContain('XC');
});

test.each<Answer>(['hang', { status: 500 }, { status: 503 }])(
  'a message that meets %j holds up only its lane',
  async (answer) => {
    const entries = [message('bad', 1), message('bad', 2), ...inLanes(60, 3)];
    const wmda = await delivering(entries, ({ body }) => (body.lane === 'bad' ? answer : accepted()));
    wmda.start();
    await wmda.done(60);
    expect(wmda.calls.filter(({ body }) => body.lane === 'bad' && body.n === 2)).toEqual([]);
    await wmda.close();
  },
);

test.each<[Answer, boolean]>([
  ['reset', true],
  [{ status: 502 }, true],
  [{ status: 503 }, false],
  [{ status: 403 }, false],
])('after %j the message goes again, in doubt: %s', async (answer, inDoubt) => {
  const answers: Answer[] = [answer, { status: 503 }];
  const wmda = await delivering(inLanes(1), () => answers.shift() ?? accepted('second'));
  wmda.start();
  await wmda.done(1);
  expect(wmda.settled).toMatchObject([{ entry: { inDoubt, attempts: 3 }, result: { referenceMessageId: 'second' } }]);
});

test('a final failure is never tried again', async () => {
  const entries = [message('a', 400), message('a', 404), message('a', 0, 'XB', { name: 'unheardOf' })];
  const wmda = await delivering(entries, ({ path, body }) =>
    path === 'availableMessages' ? { body: { totalMessages: 0 } } : { status: body.n, body: 'No DNA.' },
  );
  wmda.start();
  await wmda.done(3);
  expect(wmda.settled.map(({ result }) => result)).toMatchObject([
    { status: 'rejected', code: 'WMDA_REJECTED', detail: 'No DNA.' },
    { status: 'held', code: 'WMDA_NOT_FOUND' },
    { status: 'held', code: 'WMDA_UNKNOWN_CALL' },
  ]);
  expect(wmda.calls.filter(({ method }) => method === 'POST')).toHaveLength(2);
});

test('an outage is logged once at each end, and puts few of a backlog in doubt', async () => {
  const wmda = await delivering(inLanes(300), () => ({ status: 500 }), { WMDA_CONCURRENCY: '4' });
  const replica = wmda.start();
  await until('the outage', () => replica.outages().length > 0);
  await pause(400);
  wmda.scripts.api = () => accepted();
  await wmda.done(300);
  expect(replica.outages()).toEqual(['wmda-connect: outage started', 'wmda-connect: outage ended']);
  expect(await wmda.count('in_doubt')).toBeLessThan(30);
});

test('Retry-After pauses every lane', async () => {
  const times: number[] = [];
  const script: Script = () =>
    times.push(Date.now()) === 1 ? { status: 429, headers: { 'retry-after': '1' } } : accepted();
  const wmda = await delivering(inLanes(5), script, { WMDA_CONCURRENCY: '1' });
  wmda.start();
  await wmda.done(5);
  expect(times[1]! - times[0]!).toBeGreaterThanOrEqual(990);
});

test('an outage of the Patient API does not stop Connect', async () => {
  const patients = Array.from({ length: 100 }, (_, n) => message(`a ${n}`, n, 'XB', { name: 'savePatient' }));
  const wmda = await delivering([...patients, ...inLanes(50)], ({ path }) =>
    path === 'post' ? accepted() : { status: 503 },
  );
  const replica = wmda.start();
  await wmda.done(50);
  expect(replica.outages()).toEqual(['wmda-patients: outage started']);
  wmda.scripts.api = () => ({ status: 201, body: { wmdaId: 123456 } });
  await wmda.done(150);
  expect(wmda.settled[149].result).toEqual({ status: 'delivered', wmdaId: 123456 });
});

test('what the last lead left in flight goes again, in doubt', async () => {
  const wmda = await delivering(inLanes(2, 1), () => accepted());
  await wmda.database.query('UPDATE journal SET in_flight = true, attempts = 1 WHERE id = 1');
  wmda.start();
  await wmda.done(2);
  expect(wmda.settled.map(({ entry }) => entry.inDoubt)).toEqual([true, false]);
});

test('a shutdown records the calls in progress and releases the other claims', async () => {
  const { open, script } = gate();
  const wmda = await delivering(inLanes(10), script, { WMDA_CONCURRENCY: '2' });
  const replica = wmda.start();
  await until('two calls', () => wmda.calls.length === 2);
  expect(await wmda.count('in_flight')).toBe(4);
  const stopped = replica.stop();
  open();
  await stopped;
  expect(await wmda.count(`state = 'done'`)).toBe(2);
  expect(await wmda.count('attempts = 0 AND first_attempt_at IS NULL AND NOT in_flight AND NOT in_doubt')).toBe(8);
});

test('an answer outlives a break in the connection to Postgres', async () => {
  const { open, script } = gate();
  const wmda = await delivering(inLanes(10), script, { WMDA_CONCURRENCY: '2' });
  wmda.start();
  await until('two calls', () => wmda.calls.length === 2);
  await wmda.database.query(CUT_LEADS);
  open();
  await wmda.done(10);
  expect([wmda.calls.length, await wmda.count('in_doubt')]).toEqual([10, 0]);
});

test('a result that cannot be stored is held, and not sent again', async () => {
  const wmda = await delivering([message('unstorable'), ...inLanes(20)], () => accepted('kept'));
  const replica = wmda.start();
  await wmda.done(20);
  await until('the hold', () => wmda.count(`state = 'held' AND reference_message_id = 'kept'`).then(Boolean));
  expect(wmda.calls).toHaveLength(21);
  expect(JSON.stringify(replica.logs)).not.toContain('Müller');
});

test('finding heads reads a few rows of a backlog that the statistics know nothing of', async () => {
  const { database } = await delivering([], () => accepted());
  await database.query('ALTER TABLE journal SET (autovacuum_enabled = false); ANALYZE journal');
  await appendEntries(database, inLanes(20_000, 50));
  const lead = (await database.lead('test'))!;
  onCleanUp(() => lead.release());
  const [row] = await lead.transaction(async (sql) => {
    expect(await inIndexOrder(sql, () => partnerHeads(sql))).toMatchObject([{ id: '1' }]);
    expect(await inIndexOrder(sql, () => laneHeads(sql, 'lane 1', 3))).toMatchObject([
      { id: '2' },
      { id: '11' },
      { id: '12' },
    ]);
    return sql.query<any>(
      `SELECT seq_tup_read + idx_tup_fetch AS read FROM pg_stat_xact_user_tables WHERE relname = 'journal'`,
    );
  });
  expect(Number(row.read)).toBeLessThan(20);
});

test("posts that hang for one partner keep no other partner's waiting", async () => {
  const forXc = (n: number) => message(`XC ${n}`, n, 'XC');
  const script: Script = ({ body }) => (body.lane.startsWith('XC') ? accepted() : 'hang');
  const { start, done, calls, database, settled, close } = await delivering(inLanes(100), script, {
    WMDA_TIMEOUT_MS: '600000',
  });
  start();
  await until('the posts that hang', () => calls.length >= 16);
  await appendEntries(
    database,
    Array.from({ length: 30 }, (_, n) => forXc(n)),
  );
  await done(30).finally(close);
  expect(new Set(settled.map(({ entry }) => entry.partner))).toEqual(new Set(['XC']));
});

test("posts that fail for one partner pause only that partner's, and the trouble names it", async () => {
  const script: Script = ({ body }) => (body.lane.startsWith('XC') ? accepted() : { status: 500 });
  const slow = { BRIDGE_RETRY_MS: '600000', BRIDGE_RETRY_MAX_MS: '600000' };
  const { start, done, database, count } = await delivering(inLanes(100), script, slow);
  const { logs, outages } = start();
  await until('the outage', () => outages().length > 0);
  await appendEntries(
    database,
    Array.from({ length: 30 }, (_, n) => message(`XC ${n}`, n, 'XC')),
  );
  await done(30);
  expect(outages()).toEqual(['wmda-connect: outage started']);
  expect(logs.find(({ msg }) => msg === 'outage started').cause).toContain('partner XB');
  expect(await count('in_doubt')).toBeLessThan(20);
});
