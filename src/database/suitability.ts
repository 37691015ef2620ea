import { Client } from 'pg';
import { Failure } from '../common/failure';
import { connectionLimit, FEWEST_CONNECTIONS } from './connection-limit';

const OLDEST_VERSION = 13;

export interface Flaw {
  cause: string;
  stopsWork?: true;
}

interface Server {
  version: number;
  encoding: string;
  fsync: string;
  hasData: boolean;
}

async function backendOf(client: Client): Promise<number | undefined> {
  return (await client.query<{ pid: number }>('SELECT pg_backend_pid() AS pid')).rows[0]?.pid;
}

/** A pooler in transaction mode lends the first client's idle backend to the second, or gives the first another. */
async function keepsSessions(first: Client, second: Client): Promise<boolean> {
  const own = await backendOf(first);
  // In statement mode a pooler refuses even this.
  if (!(await second.query('BEGIN').catch(() => undefined))) return false;
  const isKept = (await backendOf(second)) !== own && (await backendOf(first)) === own;
  await second.query('ROLLBACK');
  return isKept;
}

async function describe(client: Client): Promise<Server> {
  const { rows } = await client.query<Server>(
    `SELECT current_setting('server_version_num')::integer / 10000 AS version, current_setting('fsync') AS fsync,
       current_setting('server_encoding') AS encoding, to_regclass('journal') IS NOT NULL AS "hasData"`,
  );
  return rows[0] as Server;
}

const unsuitable = (cause: string): Failure => new Failure('DATABASE_UNSUITABLE', cause);

/** Fails if the gateway cannot work on this Postgres, and gives warnings about what it can only put up with. */
export async function checkSuitability(url: string, timeoutMs: number): Promise<Flaw[]> {
  const config = { connectionString: url, connectionTimeoutMillis: timeoutMs, query_timeout: timeoutMs };
  const [first, second] = [new Client(config), new Client(config)];
  try {
    for (const client of [first, second]) await client.on('error', () => undefined).connect();
    if (!(await keepsSessions(first, second)))
      throw unsuitable(
        "DATABASE_URL leads to a pooler in transaction or statement mode, which loses the gateway's locks. Put the pool into session mode, or connect to Postgres itself.",
      );
    const { version, encoding, fsync, hasData } = await describe(first);
    const connections = await connectionLimit(first, config);
    const unfit: [boolean, Flaw][] = [
      [
        connections < FEWEST_CONNECTIONS,
        {
          stopsWork: true,
          cause: `Only ${connections} connections are to be had, so some of the gateway's work can stand still. Allow 25 for each replica, and restart the gateway: see max_connections, the CONNECTION LIMIT of the user and the database, and a pooler's pool size.`,
        },
      ],
      [version < OLDEST_VERSION, { cause: `Postgres ${version} is too old. Use version ${OLDEST_VERSION} or later.` }],
      [
        encoding !== 'UTF8',
        {
          cause: `The database's encoding is ${encoding}, which cannot hold every id and text. Use a database that was made with \`createdb --encoding UTF8 --template template0\`.`,
        },
      ],
    ];
    const flaws = unfit.flatMap(([holds, flaw]) => (holds ? flaw : []));
    if (flaws.length > 0 && !hasData) throw unsuitable(flaws.map(({ cause }) => cause).join(' '));
    return fsync === 'on'
      ? flaws
      : [...flaws, { cause: 'Postgres runs with fsync off, so a power cut can lose messages.' }];
  } finally {
    await Promise.allSettled([first.end(), second.end()]);
  }
}
