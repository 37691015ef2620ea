import { type Command, InvalidArgumentError, Option } from 'commander';
import type { Profile } from '../../sandbox';
import { explainListening } from '../listening';
import { stopRequested } from '../stop-signal';

interface Options {
  host: string;
  port: number;
  profile: Profile;
  registry?: number[];
  partner?: number[];
  donors?: number;
  cords?: number;
  seed?: number;
}

const PROFILES: Profile[] = ['v2', 'v2-early', 'v1'];
const USUAL = { registry: 9991, partner: 9992 };

export function parsePort(given: string): number {
  if (/^\d{1,5}$/.test(given) && Number(given) <= 65_535) return Number(given);
  throw new InvalidArgumentError('Write a port from 0 to 65535.');
}

function parseCount(given: string): number {
  if (/^\d+$/.test(given) && Number(given) <= 1_000_000) return Number(given);
  throw new InvalidArgumentError('Write a whole number from 0 to 1000000.');
}

function collectIon(given: string, earlier: number[] = []): number[] {
  if (/^[1-9]\d{3}$/.test(given)) return [...new Set([...earlier, Number(given)])];
  throw new InvalidArgumentError('Write the ION as four digits, such as 9991.');
}

export function addSandbox(program: Command): void {
  program
    .command('sandbox')
    .description('run a stand-in for WMDA to rehearse with, and print the variables that a gateway needs')
    .option('--host <address>', 'the address to listen on', '127.0.0.1')
    .option('--port <port>', 'the port to listen on; 0 takes any free one', parsePort, 3100)
    .addOption(new Option('--profile <name>', 'the version of Match-Connect').choices(PROFILES).default('v2'))
    .option('--registry <ion...>', `registries that connect a gateway (default: ${USUAL.registry})`, collectIon)
    .option('--partner <ion...>', `made-up partners that answer requests (default: ${USUAL.partner})`, collectIon)
    .option('--donors <count>', 'made-up donors of each partner, which every search finds (default: 5)', parseCount)
    .option('--cords <count>', 'made-up cord units of each partner (default: 2)', parseCount)
    .option('--seed <number>', 'another number gives the donors other values (default: 1)', parseCount)
    .action(async (options: Options, command: Command) => {
      const stopped = stopRequested();
      await run({ ...options, ...(await ofSettingsFile(command)) }, command, stopped);
    });
}

/** With a settings file, the sandbox is the one that this set-up expects, except where a flag says otherwise. */
async function ofSettingsFile(command: Command): Promise<Partial<Options>> {
  const { BRIDGE_CONFIG: file, BRIDGE_MAPPINGS_DIR: dir, WMDA_TOKEN_URL: address = '' } = process.env;
  if (!file || !dir) return {};
  const { loadMappings } = await import('../../config/load-mappings.js');
  const { local, partners } = loadMappings(dir);
  const port = /^http:\/\/127\.0\.0\.1:(\d+)\//.exec(address)?.[1];
  const expected: Partial<Options> = {
    registry: [local.ion],
    partner: partners.map(({ ion }) => ion),
    port: port ? Number(port) : undefined,
    profile: PROFILES.find((profile) => profile === local.profile),
  };
  return Object.fromEntries(
    Object.entries(expected).filter(([name, value]) => value && command.getOptionValueSource(name) !== 'cli'),
  );
}

async function run(options: Options, command: Command, stopped: Promise<void>): Promise<void> {
  const { host, port, profile, donors, cords, seed } = options;
  // A usual ION gives way when it is named for the other part.
  const gateways = options.registry ?? [USUAL.registry].filter((ion) => !options.partner?.includes(ion));
  const partners = options.partner ?? [USUAL.partner].filter((ion) => !gateways.includes(ion));
  const both = gateways.find((ion) => partners.includes(ion));
  if (both) command.error(`error: ${both} cannot be both a --registry and a --partner`);

  const { startSandbox } = await import('../../sandbox/index.js');
  const registries = [...gateways, ...partners].map((ion) => ({ ion, answers: partners.includes(ion) }));
  const sandbox = await startSandbox({ host, port, profile, registries, pool: { donors, cords, seed } }).catch(
    (error: unknown) => {
      throw explainListening(error, `${host}:${port}`, 'Give another --port or --host.');
    },
  );

  // All but the variables are comments, so that the output can be saved as an env file.
  const blocks = gateways.map((ion) => [
    `\n# For the gateway of registry ${ion}:`,
    ...Object.entries(sandbox.env(ion)).map(([variable, value]) => `${variable}=${value}`),
  ]);
  const heading = [
    `# A sandbox for Match-Connect ${profile} listens at ${sandbox.url}. It is not WMDA, and forgets all when it stops.`,
    `# Made-up partners that answer requests: ${partners.join(', ') || 'none'}.`,
    '# Their donors are made up too. A search does no real matching: every patient finds them all.',
    `# For DIFF uploads, add ${Object.entries(sandbox.uploadEnv())
      .map((pair) => pair.join('='))
      .join(' and ')}`,
  ];
  console.log([...heading, ...blocks.flat()].join('\n'));
  await stopped;
  await sandbox.close();
}
