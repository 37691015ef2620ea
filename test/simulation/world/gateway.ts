import { mkdirSync, readdirSync, renameSync, symlinkSync, writeFileSync } from 'node:fs';
import { setTimeout as pause } from 'node:timers/promises';
import { dirname, join } from 'node:path';
import { Api, type Reply } from '../../support/api';
import { tempFolder } from '../../support/cleanup';
import { emptyDatabase, query } from '../../support/database';
import { freePort } from '../../support/ports';
import { type Env, Program } from '../../support/program';
import { until } from '../../support/until';
import type { Entry } from '../model/conversation';
import { mappingFiles, partnersOf, type Registry } from '../registries';
import { Spool } from './spool';

export const WAIT_MS = 700;
export const POLL_MS = 50;
const TOKEN = 'simulated-operator-token';

/** The real process, with a database of its own. It is reached only as a registry would reach it. */
export class Gateway {
  readonly home = tempFolder();
  readonly spool: Spool;
  private running?: Program;
  private env: Env = {};
  private api!: Api;

  constructor(
    readonly hub: Registry,
    private readonly program: string,
  ) {
    this.spool = new Spool(join(this.home, 'spool'), partnersOf(hub), 'to');
  }

  async prepare(settings: Env): Promise<void> {
    this.writeMappings(false);
    this.mount(this.spool.root);
    this.env = {
      DATABASE_URL: await emptyDatabase(),
      LOG_LEVEL: 'error',
      BRIDGE_MAPPINGS_DIR: join(this.home, 'mappings'),
      BRIDGE_SPOOL_DIR: join(this.home, 'mount point'),
      BRIDGE_API_TOKEN: TOKEN,
      BRIDGE_POLL_MS: String(POLL_MS),
      BRIDGE_WAIT_MS: String(WAIT_MS),
      BRIDGE_RETRY_MS: '10',
      BRIDGE_RETRY_MAX_MS: '100',
      ...settings,
    };
  }

  writeMappings(moved: boolean): void {
    this.writeFiles('mappings', mappingFiles(this.hub, moved));
  }

  async start(): Promise<void> {
    const PORT = String(await freePort());
    this.api = new Api(`http://127.0.0.1:${PORT}`, TOKEN);
    const running = (this.running = this.run(['serve'], { PORT }));
    let ended = false;
    void running.exited.then(() => (ended = true));
    const isReady = async () => {
      if (ended) throw new Error(`The gateway of ${this.hub.code} did not start:\n${running.output}`);
      return (await this.api.get('/health/ready').catch(() => undefined))?.status === 200;
    };
    await until(`the gateway of ${this.hub.code}`, isReady, 120_000);
  }

  async kill(): Promise<void> {
    await this.running?.stop('SIGKILL');
  }

  get databaseUrl(): string {
    return this.env.DATABASE_URL!;
  }

  /** Leaves the gateway an empty mount point, while the hub keeps the real folders. */
  async unmountFor(ms: number): Promise<void> {
    const empty = tempFolder();
    this.mount(empty);
    await pause(ms);
    this.mount(this.spool.root);
    const lost = readdirSync(empty, { recursive: true }).filter((name) => String(name).endsWith('.msg'));
    if (lost.length > 0) throw new Error(`The gateway has written ${lost.join(', ')} into the empty mount point.`);
  }

  async failPostgresFor(ms: number): Promise<void> {
    const [server, name] = [process.env.BRIDGE_TEST_POSTGRES_URL!, new URL(this.databaseUrl).pathname.slice(1)];
    await query(server, `ALTER DATABASE ${name} ALLOW_CONNECTIONS false`);
    await query(server, 'SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE datname = $1', [name]);
    await pause(ms);
    await query(server, `ALTER DATABASE ${name} ALLOW_CONNECTIONS true`);
  }

  /** Runs `import` on a new folder with these files. */
  async import(name: string, files: Record<string, string>): Promise<void> {
    const command = this.run(['import', this.writeFiles(name, files)]);
    const code = await command.exited;
    // An inventory that contradicts `donorIdFromGrid` may count as a finding.
    if (code !== 0 && !/donorIdFromGrid/.test(command.output)) throw new Error(`The import failed:\n${command.output}`);
  }

  async backlog(): Promise<Record<'pending' | 'waiting' | 'held', { count: number }>> {
    return until('the backlog', async () => (await this.get('/health/status')).backlog, 120_000);
  }

  /** Oldest first. */
  async entries(query: string): Promise<Entry[]> {
    const entries: Entry[] = [];
    for (let before = ''; ;) {
      const { items, next } = await this.get(`/api/v1/messages?${query}&limit=1000${before}`);
      entries.push(...items);
      if (!next) return entries.reverse();
      before = `&before=${next}`;
    }
  }

  post(path: string, body: object = {}): Promise<Reply> {
    return this.api.call('POST', `/api/v1/${path}`, JSON.stringify(body), { 'content-type': 'application/json' });
  }

  private async get(path: string): Promise<any> {
    const { body } = await this.api.get(path).catch((cause: unknown) => {
      throw new Error(`The gateway of ${this.hub.code} is gone:\n${this.running?.output.slice(-4000)}`, { cause });
    });
    return body;
  }

  /** A link changes at one stroke, as a mount does. */
  private mount(folder: string): void {
    symlinkSync(folder, join(this.home, 'link'));
    renameSync(join(this.home, 'link'), join(this.home, 'mount point'));
  }

  private run(words: string[], env: Env = {}): Program {
    return new Program(process.execPath, ['--min-semi-space-size=16', this.program, ...words], { ...this.env, ...env });
  }

  private writeFiles(folder: string, files: Record<string, string>): string {
    for (const [name, content] of Object.entries(files)) {
      const path = join(this.home, folder, name);
      mkdirSync(dirname(path), { recursive: true });
      writeFileSync(path, content);
    }
    return join(this.home, folder);
  }
}
