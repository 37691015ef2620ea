import { chmodSync, existsSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { tempFolder } from '../support/cleanup';
import { query } from '../support/database';
import { freePort } from '../support/ports';
import { Program } from '../support/program';
import { until } from '../support/until';

export const PGBOUNCER = [...(process.env.PATH ?? '').split(delimiter), '/usr/sbin']
  .map((folder) => join(folder, 'pgbouncer'))
  .find((path) => existsSync(path));

/** Starts PgBouncer on loopback before that database, and gives the URL that leads through it. */
export async function throughPooler(
  target: string,
  mode: 'session' | 'transaction' | 'statement',
  size = 20,
): Promise<string> {
  const [url, port, folder] = [new URL(target), await freePort(), tempFolder()];
  const login = `user=${url.username} password=${decodeURIComponent(url.password)}`;
  const lines = [
    ...['[databases]', `* = host=${url.hostname} port=${url.port} ${login}`],
    ...['[pgbouncer]', 'listen_addr = 127.0.0.1', `listen_port = ${port}`, 'unix_socket_dir ='],
    ...['auth_type = any', `pool_mode = ${mode}`, `default_pool_size = ${size}`],
  ];
  chmodSync(folder, 0o755);
  writeFileSync(join(folder, 'pgbouncer.ini'), lines.join('\n'));
  // It refuses to run as root.
  const pooler = new Program(PGBOUNCER!, [
    ...(process.getuid?.() === 0 ? ['-u', 'nobody'] : []),
    join(folder, 'pgbouncer.ini'),
  ]);
  url.port = String(port);
  await until(
    () => `PgBouncer, which says ${pooler.output}`,
    () => query(url.href, 'SELECT 1').catch(() => undefined),
  );
  return url.href;
}
