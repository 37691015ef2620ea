import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { Api } from './api';
import { tempFolder } from './cleanup';
import { freshDatabase } from './database';
import { SimulatedHub } from './hub';
import { freePort } from './ports';
import { type Env, type Program, startCli } from './program';
import { IONS, type Wmda } from './wmda';

export const TOKEN = 'test-api-token-4f9c';

export interface GatewayOptions {
  wmda: Pick<Wmda, 'env'>;
  /** Whose gateway it is; the other one is its partner. */
  hubCode?: keyof typeof IONS;
  env?: Env;
  /** Lines to add to the mapping files, by path, such as `{ 'partners/XB.yaml': 'acknowledge: partner' }`. */
  mappings?: Record<string, string>;
}

/** The real `emdis-bridge serve`, in a process of its own. */
export class TestGateway {
  readonly api: Api;
  private readonly runs: Program[] = [];

  constructor(
    readonly env: Env,
    readonly hub: SimulatedHub,
  ) {
    this.api = new Api(`http://127.0.0.1:${env.PORT}`, env.BRIDGE_API_TOKEN);
  }

  get program(): Program {
    const program = this.runs.at(-1);
    if (!program) throw new Error('The gateway has not been started.');
    return program;
  }

  /** All that every run has written, to stdout and stderr. */
  get output(): string {
    return this.runs.map(({ output }) => output).join('');
  }

  /** Throws if a line is not JSON. */
  logs(): any[] {
    const wholeLines = this.output.split('\n').slice(0, -1);
    return wholeLines.map((line) => JSON.parse(line));
  }

  /** Waits for the log line that says it is up, so LOG_LEVEL must be info or lower. */
  async start(changes: Env = {}): Promise<this> {
    this.runs.push(startCli(['serve'], Object.assign(this.env, changes)));
    await this.program.printed(/"gateway started"/);
    return this;
  }

  /** Gives the exit code. */
  stop(signal: NodeJS.Signals = 'SIGTERM'): Promise<number | null> {
    return this.program.stop(signal);
  }

  async restart(signal: NodeJS.Signals = 'SIGTERM', changes: Env = {}): Promise<void> {
    await this.stop(signal);
    await this.start(changes);
  }

  /** Another gateway on the same database and spool, not yet started. */
  async replica(): Promise<TestGateway> {
    return new TestGateway({ ...this.env, PORT: String(await freePort()) }, this.hub);
  }
}

/** Makes the folders, the mappings and a database. With `env: { DATABASE_URL: undefined }` it runs its own Postgres. */
export async function prepareGateway({ wmda, hubCode = 'XA', env = {}, mappings = {} }: GatewayOptions) {
  const partner = hubCode === 'XA' ? 'XB' : 'XA';
  const home = tempFolder();
  const files: Record<string, string> = {
    'local.yaml': `hubCode: ${hubCode}\nion: ${IONS[hubCode]}\nlegalTerms: true\ndonorIdFromGrid: strip-zeros\n`,
    [`partners/${partner}.yaml`]: `hubCode: ${partner}\nion: ${IONS[partner]}\n`,
  };
  for (const name of Object.keys({ ...files, ...mappings })) {
    const path = join(home, 'mappings', name);
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, (files[name] ?? '') + (mappings[name] ?? ''));
  }
  const usual = {
    DATABASE_URL: 'DATABASE_URL' in env ? undefined : await freshDatabase(),
    PORT: String(await freePort()),
    BRIDGE_DATA_DIR: join(home, 'data'),
    BRIDGE_MAPPINGS_DIR: join(home, 'mappings'),
    BRIDGE_SPOOL_DIR: join(home, 'spool'),
    BRIDGE_API_TOKEN: TOKEN,
    BRIDGE_POLL_MS: '100',
    BRIDGE_RETRY_MS: '50',
  };
  const hub = new SimulatedHub(usual.BRIDGE_SPOOL_DIR, hubCode, partner);
  return new TestGateway({ ...usual, ...wmda.env(IONS[hubCode]), ...env }, hub);
}

export async function startGateway(options: GatewayOptions): Promise<TestGateway> {
  return (await prepareGateway(options)).start();
}
