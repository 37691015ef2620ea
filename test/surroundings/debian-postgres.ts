import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { accountFor, handOver } from '../../src/database/embedded/account';
import { onCleanUp, tempFolder } from '../support/cleanup';
import { query } from '../support/database';
import { freePort } from '../support/ports';
import { until } from '../support/until';

const HOME = '/usr/lib/postgresql';

export const DEBIAN_POSTGRES = (existsSync(HOME) ? readdirSync(HOME) : [])
  .map((version) => join(HOME, version, 'bin'))
  .find((folder) => existsSync(join(folder, 'initdb')));

/** A new server of Debian's package on loopback. Gives the URL of an empty database, whose owner is no superuser. */
export async function debianDatabase(): Promise<string> {
  const [folder, port] = [tempFolder(), await freePort()];
  const options = { ...accountFor(folder), cwd: folder };
  if (options.uid) handOver(folder, { uid: options.uid, gid: options.gid! });
  const creation = ['-D', 'data', '-U', 'admin', '-A', 'trust', '-E', 'UTF8', '--locale=C', '--no-sync'];
  await promisify(execFile)(join(DEBIAN_POSTGRES!, 'initdb'), creation, options);
  const words = ['-D', 'data', '-h', '127.0.0.1', '-p', String(port), '-k', ''];
  const server = spawn(join(DEBIAN_POSTGRES!, 'postgres'), words, { ...options, stdio: 'ignore' });
  const ended = once(server, 'exit');
  onCleanUp(() => server.kill('SIGINT') && ended);
  const admin = `postgres://admin@127.0.0.1:${port}/postgres`;
  await until("Debian's PostgreSQL", () => query(admin, 'CREATE ROLE bridge LOGIN').catch(() => undefined));
  await query(admin, 'CREATE DATABASE bridge OWNER bridge');
  return `postgres://bridge:unchecked@127.0.0.1:${port}/bridge`;
}
