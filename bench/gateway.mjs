import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, mkdirSync, openSync, readFileSync, writeFileSync } from 'node:fs';
import { get } from 'node:http';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { DIST } from './built.mjs';
import { now, peakMiB, until } from './measure.mjs';

export const TOKEN = 'benchmark';

async function freePort() {
  const probe = createServer().listen(0, '127.0.0.1');
  await once(probe, 'listening');
  const { port } = probe.address();
  await once(probe.close(), 'close');
  return port;
}

function isReady(port) {
  return new Promise((resolve) => {
    const answered = (response) => resolve(response.resume().statusCode === 200);
    get(`http://127.0.0.1:${port}/health/ready`, { agent: false }, answered).on('error', () => resolve(false));
  });
}

/** The real `serve` of hub XA, with partner XB. Only the time between polls differs from the defaults. */
export class Gateway {
  /** The highest resident size of any of its runs. */
  peakMiB = 0;
  #child;

  constructor(home, env, nodeOptions) {
    const mappings = join(home, 'mappings');
    mkdirSync(join(mappings, 'partners'), { recursive: true });
    writeFileSync(
      join(mappings, 'local.yaml'),
      'hubCode: XA\nion: 9991\nlegalTerms: true\ndonorIdFromGrid: strip-zeros\n',
    );
    writeFileSync(join(mappings, 'partners', 'XB.yaml'), 'hubCode: XB\nion: 9992\n');
    this.log = join(home, 'gateway.log');
    this.spool = join(home, 'spool');
    this.env = { ...env, BRIDGE_MAPPINGS_DIR: mappings, BRIDGE_SPOOL_DIR: this.spool, BRIDGE_POLL_MS: '100' };
    this.nodeOptions = nodeOptions;
  }

  get pid() {
    return this.#child.pid;
  }

  /** Gives the milliseconds until `/health/ready` says yes. */
  async start() {
    const [port, log] = [await freePort(), openSync(this.log, 'w')];
    const started = now();
    this.url = `http://127.0.0.1:${port}`;
    this.#child = spawn(process.execPath, [...this.nodeOptions, join(DIST, 'cli/main.js'), 'serve'], {
      env: { ...this.env, PORT: String(port), BRIDGE_API_TOKEN: TOKEN },
      stdio: ['ignore', log, log],
    });
    closeSync(log);
    const ready = () => {
      if (!this.#running) throw new Error(`The gateway ended:\n${readFileSync(this.log, 'utf8')}`);
      return isReady(port);
    };
    await until('the gateway to be ready', ready, 10);
    return now() - started;
  }

  async stop() {
    if (!this.#running) return;
    this.peakMiB = Math.max(this.peakMiB, peakMiB(this.pid));
    this.#child.kill('SIGTERM');
    await once(this.#child, 'exit');
  }

  get #running() {
    return this.#child?.exitCode === null && this.#child.signalCode === null;
  }
}
