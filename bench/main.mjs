import { chmodSync, mkdtempSync, rmSync } from 'node:fs';
import { availableParallelism, cpus, tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { Command, InvalidArgumentError, Option } from 'commander';
import { FIGURES, under } from './figures.mjs';
import { startPostgres } from './postgres.mjs';
import { Site } from './site.mjs';

function hundreds(text) {
  if (!/^[1-9]\d*00$/.test(text)) throw new InvalidArgumentError('Write a multiple of 100.');
  return Number(text);
}

const { donors, only, profile, requests, statements } = new Command('npm run bench --')
  .description('measure the gateway against its targets; see docs/development.md#performance')
  .addOption(new Option('--only <figure>', 'measure one figure').choices(Object.keys(FIGURES)))
  .option('--profile <folder>', 'write a CPU profile of each gateway process there')
  .option('--requests <count>', 'requests in each round', hundreds, 3000)
  .option('--donors <count>', 'donors in the imported inventory', hundreds, 1_000_000)
  .option('--statements <count>', 'statements in the imported archive', hundreds, 1_000_000)
  .parse()
  .opts();

if (process.platform !== 'linux') throw new Error('The benchmark reads /proc, so it needs Linux.');

const folder = mkdtempSync(join(tmpdir(), 'emdis-bridge-bench-'));
// Under root, Postgres runs as another user.
chmodSync(folder, 0o755);
const postgres = await startPostgres(folder);
const sites = [];
const nodeOptions = profile ? ['--cpu-prof', `--cpu-prof-dir=${resolve(profile)}`] : [];
let peak = 0;

async function open(name) {
  sites.push(await Site.open(postgres, folder, name, nodeOptions));
  return sites.at(-1);
}

async function closeSites() {
  for (const site of sites.splice(0)) {
    await site.close();
    peak = Math.max(peak, site.gateway.peakMiB);
  }
}

async function cleanUp() {
  await closeSites();
  await postgres.stop();
  rmSync(folder, { recursive: true, force: true });
}

for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, () => cleanUp().finally(() => process.exit(1)));

try {
  console.log(`${availableParallelism()} cores of ${cpus()[0].model}, Node ${process.version}`);
  console.log(`Postgres ${postgres.version}, with fsync and synchronous_commit on\n`);
  const figures = [];
  for (const name of only ? [only] : Object.keys(FIGURES)) {
    figures.push(...(await FIGURES[name]({ postgres, requests, open, folder, donors, statements, nodeOptions })));
    await closeSites();
  }
  if (peak > 0) figures.push(under('Peak memory of the gateway, in MiB', peak, 200));
  console.log();
  for (const { name, value, target, met } of figures) {
    console.log(name.padEnd(50), value.toPrecision(3).padStart(7), ` ${target.padEnd(13)}`, met ? 'met' : 'MISSED');
  }
  process.exitCode = figures.every(({ met }) => met) ? 0 : 1;
} finally {
  await cleanUp();
}
