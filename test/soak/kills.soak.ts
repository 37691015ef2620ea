import { CrashSite } from '../faults/crash-site';
import { cleanUp } from '../support/cleanup';

const KILLS = Number(process.env.SOAK_KILLS ?? 100);
const MESSAGES = Number(process.env.SOAK_MESSAGES ?? 10_000);
const SEED = Number(process.env.SOAK_SEED ?? 1);

afterAll(cleanUp);

test(`${KILLS} kills under ${MESSAGES} messages lose nothing (seed ${SEED})`, async () => {
  const began = Date.now();
  const site = await CrashSite.create({ seed: SEED, patients: 50 });
  const { gateway, traffic } = site;
  const owed = (total: number) => Math.max(Math.ceil((total - traffic.count) / 2), 0);

  for (let kill = 1; kill <= KILLS; kill++) {
    const share = (MESSAGES * kill) / KILLS;
    // At least half of the share comes while the gateway is down. Each message earns one post.
    const backlog = 2 * Math.ceil(owed(share) / 2);
    traffic.send(backlog / 2);
    await gateway.start();
    await site.killAtRandom(backlog, { each: 2, beats: Math.floor(owed(share) / 2) });
    traffic.send(owed(share));
  }
  await gateway.start();
  const { breaches, counts } = await site.tally(300_000);

  const seconds = Math.round((Date.now() - began) / 1000);
  process.stdout.write(`${JSON.stringify({ kills: KILLS, ...counts, breaches: breaches.length, seconds })}\n`);
  expect(breaches).toEqual([]);
});
