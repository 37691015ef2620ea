import { setTimeout as pause } from 'node:timers/promises';
import { CrashSite } from '../faults/crash-site';
import { cleanUp } from '../support/cleanup';

const KILLS = Number(process.env.SOAK_KILLS ?? 100);
const MESSAGES = Number(process.env.SOAK_MESSAGES ?? 10_000);
const SEED = Number(process.env.SOAK_SEED ?? 1);
const LONGEST_LIFE_MS = 1000;

afterAll(cleanUp);

test(`${KILLS} kills under ${MESSAGES} messages lose nothing (seed ${SEED})`, async () => {
  const began = Date.now();
  const site = await CrashSite.create({ seed: SEED, patients: 50 });
  const { gateway, traffic, random } = site;
  const owed = (total: number) => Math.ceil((total - traffic.count) / 2);

  for (let kill = 1; kill <= KILLS; kill++) {
    const share = (MESSAGES * kill) / KILLS;
    const lifeMs = random() * LONGEST_LIFE_MS;
    await gateway.start();
    const death = pause(lifeMs).then(() => gateway.stop('SIGKILL'));
    expect(await site.busyUntil(death, { each: 4, beats: Math.floor(owed(share) / 4) })).toBeNull();
    // The rest of the share comes while the gateway is down.
    if (owed(share) > 0) traffic.send(owed(share));
  }
  await gateway.start();
  const { breaches, counts } = await site.tally(300_000);

  const seconds = Math.round((Date.now() - began) / 1000);
  process.stdout.write(`${JSON.stringify({ kills: KILLS, ...counts, breaches: breaches.length, seconds })}\n`);
  expect(breaches).toEqual([]);
});
