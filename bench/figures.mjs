import { setTimeout as sleep } from 'node:timers/promises';
import { archiveImport } from './archive.mjs';
import { PILES } from './growth.mjs';
import { inventoryImport } from './inventory.mjs';
import { median, percentile } from './measure.mjs';
import { slowestPage } from './pages.mjs';
import { longestPause } from './pauses.mjs';
import { seedFinished, seedPending } from './seed.mjs';

const WARM_UP = 2000;
const ROUNDS = 3;
const TARGETS = { outbound: 0.2, inbound: 0.12 };
const ROUND_TRIP_MS = 50;
/** The default of WMDA_CONCURRENCY. */
const CONCURRENCY = 16;

const atLeast = (name, value, least) => ({ name, value, target: `${least} or more`, met: value >= least });
export const under = (name, value, most) => ({ name, value, target: `under ${most}`, met: value < most });

async function warmSite(run, name, directions) {
  const site = await run.open(name);
  await site.gateway.start();
  await site.registerPatients();
  for (const direction of directions) await site[direction](WARM_UP);
  return site;
}

function report(label, { rate, ...cpu }, unit) {
  const costs = Object.entries(cpu).map(([part, ms]) => `${part} ${ms.toFixed(2)}`);
  console.log(`${label}: ${rate.toFixed(0)} ${unit}/s; CPU ms for each: ${costs.join(', ')}`);
  return rate;
}

async function rate(run, site, direction, label = direction) {
  return report(label, await site[direction](run.requests), 'requests');
}

/** The baseline is taken anew before each round, so that both see the same machine. */
async function throughput(run, direction) {
  const site = await warmSite(run, direction, [direction]);
  const ratios = [];
  for (let round = 0; round < ROUNDS; round++) {
    const baseline = await run.postgres.commitRate();
    console.log(`baseline: ${baseline.toFixed(0)} commits/s`);
    ratios.push((await rate(run, site, direction)) / baseline);
  }
  return [atLeast(`Rate ${direction} over the commit rate`, median(ratios), TARGETS[direction])];
}

async function roundTrips(run) {
  const site = await warmSite(run, 'trips', ['outbound']);
  site.sandbox.hooks.before = () => sleep(ROUND_TRIP_MS);
  const ratios = [];
  for (let round = 0; round < ROUNDS; round++)
    ratios.push((await rate(run, site, 'outbound', 'with round trips')) / ((CONCURRENCY * 1000) / ROUND_TRIP_MS));
  return [atLeast('Rate with 50 ms round trips over what is allowed', median(ratios), 0.9)];
}

async function growth(run) {
  const figures = [];
  for (const [key, [size, cost]] of Object.entries(PILES)) {
    const site = await warmSite(run, `pile_${key}`, ['outbound']);
    const [small, large] = [await cost(site, size, run), await cost(site, 10 * size, run)];
    console.log(`one ${key}: ${small.toFixed(0)} ms of CPU for ${size}, and ${large.toFixed(0)} for ${10 * size}`);
    figures.push(under(`Cost of ten times the work on one ${key}`, large / small, 12));
    await site.gateway.stop();
  }
  return figures;
}

async function pages(run) {
  const site = await warmSite(run, 'pages', Object.keys(TARGETS));
  return [under('Slowest page with a million entries, in ms', await slowestPage(site), 500)];
}

async function latency(run) {
  const site = await warmSite(run, 'latency', []);
  const delays = await site.delays(200, 20);
  console.log(`latency: median ${median(delays).toFixed(0)} ms, longest ${Math.max(...delays).toFixed(0)} ms`);
  return [under('File dropped to request posted, p99 in ms', percentile(delays, 0.99), 250)];
}

/** Two gateways with the same past take turns; one's past is multiplied. */
async function history(run) {
  const directions = Object.keys(TARGETS);
  const [fresh, old] = [await warmSite(run, 'fresh', directions), await warmSite(run, 'old', directions)];
  await seedFinished(old.url, 1_000_000);
  const figures = [];
  for (const direction of directions) {
    const ratios = [];
    for (let round = 0; round < ROUNDS; round++) {
      const without = await rate(run, fresh, direction);
      ratios.push((await rate(run, old, direction, `${direction}, a million rows`)) / without);
    }
    figures.push(atLeast(`Rate ${direction} with a million rows over none`, median(ratios), 0.8));
  }
  return figures;
}

async function start(run) {
  const { gateway, url } = await warmSite(run, 'start', ['outbound']);
  const timeToReady = async (label) => {
    const times = [];
    for (let round = 0; round < ROUNDS; round++) times.push(await gateway.stop().then(() => gateway.start()));
    console.log(`start, ${label}: ${times.map(Math.round).join(', ')} ms`);
    return median(times);
  };
  const empty = await timeToReady('nothing pending');
  await gateway.stop();
  await seedPending(url, 100_000);
  return [under('Start with 100,000 pending over an empty start', (await timeToReady('100,000 pending')) / empty, 2)];
}

/** Each round has a gateway of its own, since a donor is new to the directory only once. */
async function list(run) {
  const ratios = [];
  for (let round = 0; round < ROUNDS; round++) {
    const site = await warmSite(run, `list${round}`, ['inbound']);
    await site.list(0, WARM_UP);
    const requests = await rate(run, site, 'inbound');
    // P_MAX_DON_DR has four digits, so the ten-thousandth is a cord unit.
    ratios.push(report('list', await site.list(9999, 1), 'donors') / requests);
    await site.gateway.stop();
  }
  return [atLeast('Rate of a list of 10,000 over that of requests', median(ratios), 5)];
}

/** Each measures, prints its rounds, and gives its rows of the report. */
export const FIGURES = {
  outbound: (run) => throughput(run, 'outbound'),
  inbound: (run) => throughput(run, 'inbound'),
  trips: roundTrips,
  growth,
  pages,
  pauses: async (run) => [under('Slowest liveness probe under large inputs, in ms', await longestPause(run), 1000)],
  latency,
  list,
  start,
  history,
  import: inventoryImport,
  archive: archiveImport,
};
