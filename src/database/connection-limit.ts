import { setTimeout as pause } from 'node:timers/promises';
import { Client, type ClientConfig } from 'pg';

/** A replica takes up to 25. It gets by on 20, which is PgBouncer's default, since its pools are seldom full. */
export const FEWEST_CONNECTIONS = 20;

/** A pool that has not grown for this long is full. */
const PATIENCE_MS = 2000;
const LOOK_MS = 25;

async function count(client: Client, text: string): Promise<number> {
  return (await client.query<{ count: number }>(text)).rows[0]?.count ?? 0;
}

/** -1 is no limit, and a superuser has none but the server's. */
const LIMIT_OF_SERVER = `SELECT CASE WHEN rolsuper THEN most ELSE least(nullif(rolconnlimit, -1), nullif(datconnlimit, -1),
    most - current_setting('superuser_reserved_connections')::integer) END AS count
  FROM pg_roles, pg_database, CAST(current_setting('max_connections') AS integer) AS most
  WHERE rolname = session_user AND datname = current_database()`;

const IN_USE = `SELECT count(*)::integer FROM pg_stat_activity WHERE datname = current_database() AND usename = session_user`;

/** A pooler tells its size to nobody, so it is filled. The server's count includes the replicas that already run. */
async function sizeOfPool(client: Client, config: ClientConfig): Promise<number> {
  let seen = await count(client, IN_USE);
  if (seen >= FEWEST_CONNECTIONS) return seen;
  const others = Array.from({ length: FEWEST_CONNECTIONS }, () => new Client(config).on('error', () => undefined));
  void Promise.allSettled(others.map((other) => other.connect().then(() => other.query('SELECT 1'))));
  try {
    for (let grownAt = performance.now(); seen < FEWEST_CONNECTIONS && performance.now() - grownAt < PATIENCE_MS;) {
      await pause(LOOK_MS);
      const now = await count(client, IN_USE);
      if (now > seen) [seen, grownAt] = [now, performance.now()];
    }
    return seen;
  } finally {
    await Promise.allSettled(others.map((other) => other.end()));
  }
}

/** How many connections are to be had. Behind a pooler, it counts no further than is needed. */
export async function connectionLimit(client: Client, config: ClientConfig): Promise<number> {
  // A pooler makes up the process id that it greets its clients with.
  const greeted = (client as Client & { processID: number }).processID;
  const isPooled = greeted !== (await count(client, 'SELECT pg_backend_pid() AS count'));
  const limit = await count(client, LIMIT_OF_SERVER);
  return isPooled && limit >= FEWEST_CONNECTIONS ? sizeOfPool(client, config) : limit;
}
