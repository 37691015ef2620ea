import { existsSync, mkdirSync, readFileSync, realpathSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { errorCode } from '../../common/error-code';
import { Failure } from '../../common/failure';
import { accountFor, handOver } from './account';
import { createDatabase, removeDrafts, USER } from './create';
import { lockFile } from './file-lock';
import { findPrograms } from './programs';
import { LOOPBACK, Server } from './server';
import { Tools } from './tools';

export interface EmbeddedPostgres {
  /** Holds the password. */
  url: string;
  stop(): Promise<void>;
}

/** Numeric settings of the server, such as `max_connections`. */
type Parameters = Readonly<Record<string, number>>;

const WATCH_MS = 500;
/** Long enough for a gateway that was just killed to be gone. */
const LOCK_PATIENCE_MS = 2000;

/** Reads the password, and gives the server's URL for a port. */
export function embeddedUrl(home: string): (port: number) => string {
  const password = readFileSync(join(home, 'password'), 'utf8').trim();
  // Saying that there is no TLS keeps a PGSSLMODE that is meant for another server from applying.
  return (port) => `postgres://${USER}:${password}@${LOOPBACK}:${port}/postgres?sslmode=disable`;
}

async function prepare(dataDir: string, home: string): Promise<Tools> {
  const account = accountFor(home);
  const tools = new Tools(findPrograms(dataDir, account), account);
  await removeDrafts(home);
  if (!existsSync(home)) await createDatabase(home, tools);
  else if (account && statSync(home).uid !== account.uid) handOver(realpathSync(home), account);
  return tools;
}

/** Revives the server whenever it dies, until the function that this gives is called. */
function watch(server: Server, port: number): () => Promise<void> {
  let reviving: Promise<void> | undefined;
  const timer = setInterval(() => {
    // A failed try is repeated, and meanwhile the gateway reports the database as down.
    reviving ??= server
      .revive(port)
      .catch(() => undefined)
      .finally(() => (reviving = undefined));
  }, WATCH_MS).unref();
  return async () => {
    clearInterval(timer);
    await reviving;
  };
}

async function start(dataDir: string, parameters: Parameters): Promise<EmbeddedPostgres> {
  const unlock = await lockFile(join(dataDir, 'postgres.lock'), LOCK_PATIENCE_MS);
  if (!unlock) {
    const remedy =
      'Stop it or set another BRIDGE_DATA_DIR. If it is an import, let it end. Replicas share a database through DATABASE_URL.';
    throw new Failure('DATA_DIR_IN_USE', `Another gateway is using ${dataDir}. ${remedy}`);
  }
  try {
    const home = join(dataDir, 'postgres');
    const server = new Server(home, await prepare(dataDir, home), parameters);
    const urlAt = embeddedUrl(home);
    const port = await server.start();
    const unwatch = watch(server, port);
    let stopped: Promise<void> | undefined;
    return {
      url: urlAt(port),
      stop: () =>
        (stopped ??= unwatch()
          .then(() => server.stop())
          .finally(unlock)),
    };
  } catch (error) {
    unlock();
    throw error;
  }
}

/** Runs a real Postgres in a folder until `stop()`. If this process dies first, the next start adopts the server. */
export async function startEmbeddedPostgres(dataDir: string, parameters: Parameters = {}): Promise<EmbeddedPostgres> {
  try {
    mkdirSync(dataDir, { recursive: true });
    return await start(realpathSync(dataDir), parameters);
  } catch (error) {
    if (error instanceof Failure || !errorCode(error)) throw error;
    const cause = `The embedded Postgres cannot use ${dataDir} (${(error as Error).message}).`;
    const remedy = "Set BRIDGE_DATA_DIR to a folder that belongs to the gateway's user, or set DATABASE_URL.";
    throw new Failure('DATA_DIR_UNUSABLE', `${cause} ${remedy}`);
  }
}
