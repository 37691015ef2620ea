import { once } from 'node:events';
import { readFile, rename, rm } from 'node:fs/promises';
import { type AddressInfo, createServer } from 'node:net';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { Failure } from '../../common/failure';
import { findPostmaster } from './postmaster';
import type { Tools } from './tools';

export const LOOPBACK = '127.0.0.1';
const LOG = 'server.log';
const PATIENCE_S = 120;

/** Given at every start, so that they hold whatever `postgresql.conf` says. */
const PARAMETERS = {
  listen_addresses: LOOPBACK,
  unix_socket_directories: '',
  fsync: 'on',
  synchronous_commit: 'on',
  full_page_writes: 'on',
  // The detail of an error, and its statement, can quote a patient's data.
  log_error_verbosity: 'terse',
  log_min_error_statement: 'panic',
  log_checkpoints: 'off',
};

/** A killed server's backends take a moment to end, a free port can be taken, and an orphaned start can win. */
const PASSING = /pre-existing shared memory|could not create any TCP\/IP sockets|lock file .* already exists/;

async function freePort(): Promise<number> {
  const probe = createServer().listen(0, LOOPBACK);
  await once(probe, 'listening');
  const { port } = probe.address() as AddressInfo;
  await once(probe.close(), 'close');
  return port;
}

export class Server {
  private readonly data: string;
  private readonly log: string;

  constructor(
    private readonly home: string,
    private readonly tools: Tools,
    private readonly parameters: Readonly<Record<string, number>>,
  ) {
    this.data = join(home, 'data');
    this.log = join(home, LOG);
  }

  /** Adopts the server that is running, or starts one. Gives its port. */
  async start(): Promise<number> {
    const deadline = performance.now() + PATIENCE_S * 1000;
    let complaint: string | undefined;
    while (performance.now() < deadline) {
      const running = findPostmaster(this.data);
      if (running?.ready) return running.port;
      if (!running) complaint = await this.launch(await freePort());
      if (complaint && !PASSING.test(complaint) && !findPostmaster(this.data)) break;
      if (running || complaint) await sleep(200);
    }
    throw this.failure('start', complaint ?? `It was not ready within ${PATIENCE_S} s.`);
  }

  /** Starts a server that has died, on the port that its clients know. */
  async revive(port: number): Promise<void> {
    if (!findPostmaster(this.data)) await this.launch(port);
  }

  async stop(): Promise<void> {
    if (!findPostmaster(this.data)) return;
    const { output } = await this.tools.run(this.home, 'pg_ctl', ['stop', '-m', 'fast', '-t', `${PATIENCE_S}`]);
    if (findPostmaster(this.data)) throw this.failure('stop', output);
  }

  /** Gives Postgres's complaint if it does not start. */
  private async launch(port: number): Promise<string | undefined> {
    // Postgres would believe a reused pid. It still refuses to start while old backends hold its shared memory.
    if (!findPostmaster(this.data)) await rm(join(this.data, 'postmaster.pid'), { force: true });
    await rename(this.log, `${this.log}.old`).catch(() => undefined);
    const parameters = Object.entries({ ...this.parameters, ...PARAMETERS, port });
    const options = parameters.map(([name, value]) => `-c ${name}=${value}`).join(' ');
    const args = ['start', '-t', `${PATIENCE_S}`, '-l', LOG, '-o', options];
    const { ok, output } = await this.tools.run(this.home, 'pg_ctl', args);
    if (ok) return undefined;
    const log = await readFile(this.log, 'utf8').catch(() => '');
    return /(?:FATAL|PANIC): +(.*)/.exec(log)?.[1] ?? output;
  }

  private failure(verb: string, complaint: string): Failure {
    const cause = `The embedded Postgres did not ${verb}: ${complaint}`;
    return new Failure('EMBEDDED_POSTGRES_FAILED', `${cause} (its log is ${this.log})`);
  }
}
