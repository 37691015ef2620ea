import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import pg from 'pg';
import { built } from './built.mjs';
import { childrenOf, cpuMs, now } from './measure.mjs';

const CONNECTIONS = 16;
const BASELINE_MS = 2000;

async function connect(url) {
  const client = new pg.Client(url);
  await client.connect();
  return client;
}

export async function query(url, text, values) {
  const client = await connect(url);
  return (await client.query(text, values).finally(() => client.end())).rows;
}

/** Single-row commits a second: each connection inserts one row after another, each in its own transaction. */
async function commitRate(url) {
  const clients = await Promise.all(Array.from({ length: CONNECTIONS }, () => connect(url)));
  const content = 'x'.repeat(200);
  const commitFor = async (ms) => {
    const start = now();
    let commits = 0;
    const insert = async (client) => {
      for (; now() - start < ms; commits++) await client.query('INSERT INTO baseline (content) VALUES ($1)', [content]);
    };
    await Promise.all(clients.map(insert));
    return (commits * 1000) / (now() - start);
  };
  await commitFor(BASELINE_MS / 4);
  return commitFor(BASELINE_MS).finally(() => Promise.all(clients.map((client) => client.end())));
}

/** The gateway's own embedded Postgres, with the settings that `serve` gives it. */
export async function startPostgres(folder) {
  const { url, stop } = await built('database/embedded').startEmbeddedPostgres(folder);
  const { pid } = built('database/embedded/postmaster').findPostmaster(join(folder, 'postgres', 'data'));
  const [{ version, durable }] = await query(
    url,
    `SELECT current_setting('server_version') AS version,
       current_setting('fsync') = 'on' AND current_setting('synchronous_commit') = 'on' AS durable`,
  );
  if (!durable) throw new Error('Postgres does not commit durably.');
  await query(url, 'CREATE TABLE baseline (id bigserial PRIMARY KEY, content text)');
  return {
    version,
    stop,
    commitRate: () => commitRate(url),
    cpuMs() {
      const all = readdirSync('/proc').filter((name) => /^\d+$/.test(name));
      return [pid, ...childrenOf(all, pid)].reduce((sum, each) => sum + cpuMs(each), 0);
    },
    async createDatabase(name) {
      await query(url, `CREATE DATABASE ${name}`);
      return Object.assign(new URL(url), { pathname: name }).href;
    },
  };
}
