import { setTimeout as pause } from 'node:timers/promises';
import type { WorkerName } from '../../src/runtime/signals';
import { cleanUp } from '../support/cleanup';
import { emptyDatabase, query } from '../support/database';
import type { TestGateway } from '../support/gateway';
import { until } from '../support/until';
import { CrashSite } from './crash-site';
import { KILL_POINTS } from './kill-points';

let site: CrashSite;
let url: string;
let replicas: TestGateway[];

beforeAll(async () => {
  url = await emptyDatabase();
  site = await CrashSite.create({ seed: 3, patients: 6, env: { DATABASE_URL: url } });
  replicas = [site.gateway, await site.gateway.replica(), await site.gateway.replica()];
});
afterAll(cleanUp);

/** Each replica's connections bear its place in the list as their name. */
function urlFor(place: number): string {
  const named = new URL(url);
  named.searchParams.set('application_name', String(place));
  return named.href;
}

async function leaderOf(worker: WorkerName): Promise<TestGateway> {
  const holder = `SELECT application_name AS name FROM pg_locks JOIN pg_stat_activity USING (pid)
    WHERE locktype = 'advisory' AND granted AND datname = current_database()
      AND (classid::bigint << 32 | objid::bigint) = hashtextextended($1, 0)`;
  return until(`a lead of ${worker}`, async () => replicas[(await query(url, holder, [`lead ${worker}`]))[0]?.name]);
}

test('three gateways start together on an empty database, and the first to migrate is killed', async () => {
  site.arm({ when: 'before', commit: 'CREATE TABLE' });
  const starts = replicas.map((replica, place) => replica.start({ DATABASE_URL: urlFor(place) }));
  const ends = await site.busyUntil(Promise.allSettled(starts), { beats: 5 });
  const killed = replicas.filter((_replica, place) => ends[place]?.status === 'rejected');
  expect(await Promise.all(killed.map(({ program }) => program.exited))).toEqual([null]);
  await site.busyUntil(killed[0]!.start());

  expect(await site.tally()).toMatchObject({ breaches: [], counts: { inDoubt: 0, postedAgain: 0 } });
  for (const { api } of replicas) expect((await api.get('/health/status')).body.status).toBe('ok');
});

test('the others go on when the one that posts to WMDA is killed in mid-call', async () => {
  await site.killAt(KILL_POINTS['WMDA has a message but the reply is unseen'], await leaderOf('wmda-delivery'));
  await site.busyUntil(pause(400));

  const { breaches, counts } = await site.tally();
  expect(breaches).toEqual([]);
  expect(counts.postedAgain).toBeGreaterThan(0);
});

test('the last one goes on when the one that writes for the hub is killed in mid-batch', async () => {
  await site.killAt(KILL_POINTS['the hub has a file but that is not recorded'], await leaderOf('hub-delivery'));
  await site.busyUntil(pause(400));

  expect((await site.tally()).breaches).toEqual([]);
});
