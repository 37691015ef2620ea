import { randomInt } from 'node:crypto';
import { join, resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { cleanUp } from '../support/cleanup';
import { startTestPostgres } from '../support/global-postgres';
import { keepTempFilesInMemory } from '../support/memory';
import { ROOT } from '../support/program';
import { type Played, playBatch } from './batch';
import { account, coverage, findingsIn, story, summary } from './report';
import { shrink } from './shrink';

const USAGE = `npm run simulate -- [options]
  --conversations N  how many to play (300)
  --seed S           the first one's seed; the next has S + 1, and so on (random)
  --program PATH     the dist/cli/main.js to play against (this checkout's)
  --stories N        how many breaches of each kind to tell (1)
  --no-shrink        tell them as they were played
  --no-mishaps       let no single message fail
  --coverage         count the steps and mishaps that occurred`;

const OPTIONS = {
  conversations: { type: 'string', default: '300' },
  seed: { type: 'string', default: String(randomInt(1e9)) },
  program: { type: 'string', default: join(ROOT, 'dist/cli/main.js') },
  stories: { type: 'string', default: '1' },
  'no-shrink': { type: 'boolean' },
  'no-mishaps': { type: 'boolean' },
  coverage: { type: 'boolean' },
} as const;

/** Each batch pays for its imports, starts and waits, so few and large ones are quickest. */
const BATCH = 5000;

function readOptions() {
  try {
    const { values } = parseArgs({ options: OPTIONS });
    if (![values.conversations, values.seed, values.stories].every((one) => /^\d{1,9}$/.test(one))) throw new Error();
    return values;
  } catch {
    console.error(USAGE);
    return process.exit(2);
  }
}

async function simulate(options: ReturnType<typeof readOptions>): Promise<boolean> {
  const [count, seed] = [Number(options.conversations), Number(options.seed)];
  const stage = { program: resolve(process.env.INIT_CWD ?? '.', options.program), withMishaps: !options['no-mishaps'] };
  const began = Date.now();
  const progress = (words: string) => console.error(`${words} (${Math.round((Date.now() - began) / 1000)} s)`);
  console.log(`Playing ${count} conversations from seed ${seed}.`);
  const all: Played[] = [];
  while (all.length < count) {
    const length = Math.min(BATCH, count - all.length);
    const scripts = Array.from({ length }, (_, index) => ({ seed: seed + all.length + index }));
    all.push(...(await playBatch(scripts, stage)));
    progress(`Played ${all.length}`);
  }
  const findings = findingsIn(all, Number(options.stories));
  if (!options['no-shrink']) await shrink(findings, stage, progress);
  if (count === 1) console.log(`${story(all[0]!)}\n`);
  for (const finding of findings) console.log(account(finding));
  if (options.coverage) console.log(`${coverage(all)}\n`);
  console.log(summary(all));
  return all.every(({ breaches }) => breaches.length === 0);
}

async function main(): Promise<void> {
  const options = readOptions();
  keepTempFilesInMemory();
  // Tables that grow this large need Postgres to keep their statistics.
  process.env.BRIDGE_TEST_UNTUNED = '1';
  const removePostgres = await startTestPostgres();
  const end = () => cleanUp().finally(removePostgres);
  for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, () => void end().finally(() => process.exit(1)));
  process.exitCode = (await simulate(options).finally(end)) ? 0 : 1;
}

void main();
