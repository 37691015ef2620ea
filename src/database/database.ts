import { Client, type ClientBase, type ClientConfig, Pool, type QueryResult } from 'pg';
import { isCode } from '../common/codes';
import { errorCode } from '../common/error-code';
import { Failure } from '../common/failure';
import { applicationName } from './encryption/keys-in-use';

/** In a transaction, queries that are started together travel together, and run in the order of their start. */
export interface Sql {
  query<Row>(text: string, values?: readonly unknown[]): Promise<Row[]>;
}

export interface Session extends Sql {
  transaction<T>(work: (sql: Sql) => Promise<T>): Promise<T>;
}

/**
 * The right to run one worker, which only one replica has at a time. It is a lock of this connection: Postgres frees it
 * the moment the process dies, and a replica that has lost it can commit nothing more through it.
 */
export interface Lead extends Session {
  readonly lost: boolean;
  release(): Promise<void>;
}

/** SQLSTATE classes that blame the server or the connection, not the statement. */
const SERVER_TROUBLE = /^(08|53|57|58|25P03|25006|28|3D)/;

function isOutage(error: unknown): boolean {
  const answered = error instanceof Error && 'severity' in error && 'code' in error;
  return !answered || SERVER_TROUBLE.test(String(error.code));
}

function outage(error: unknown): Failure {
  const code = errorCode(error) ?? 'no answer';
  return new Failure('DATABASE_DOWN', `Postgres cannot be used (${code}).`);
}

class Connection implements Session {
  lost = false;

  constructor(private readonly client: ClientBase) {}

  async query<Row>(text: string, values: readonly unknown[] = []): Promise<Row[]> {
    if (this.lost) throw outage(undefined);
    try {
      return (await this.send(text, [...values])).rows as Row[];
    } catch (error) {
      if (!isOutage(error)) throw error;
      this.lost = true;
      throw outage(error);
    }
  }

  async transaction<T>(work: (sql: Sql) => Promise<T>): Promise<T> {
    await this.query('BEGIN');
    try {
      const result = await work(this);
      await this.query('COMMIT');
      return result;
    } catch (error) {
      if (!this.lost) await this.query('ROLLBACK');
      throw error;
    }
  }

  protected send(text: string, values: unknown[], name?: string): Promise<QueryResult> {
    return this.client.query({ text, values, name });
  }
}

/** A plan that was made for a small table must not outlive its growth. */
const PLAN_LIFE_MS = 1000;

/** A worker repeats a few statements without end, so its connection has them prepared. */
class OwnConnection extends Connection implements Lead {
  private readonly names = new Map<string, string>();
  private plannedAt = performance.now();

  constructor(readonly own: Client) {
    super(own);
    own.on('error', () => (this.lost = true)).on('end', () => (this.lost = true));
  }

  async release(): Promise<void> {
    const silent = this.lost;
    this.lost = true;
    // A silent server never answers the goodbye.
    if (silent) this.own.connection.stream.destroy();
    else await this.own.end();
  }

  override async transaction<T>(work: (sql: Sql) => Promise<T>): Promise<T> {
    if (performance.now() - this.plannedAt > PLAN_LIFE_MS) {
      this.plannedAt = performance.now();
      await this.query('DISCARD PLANS');
    }
    return super.transaction(work);
  }

  protected override send(text: string, values: unknown[]): Promise<QueryResult> {
    const { stream } = this.own.connection;
    stream.cork();
    process.nextTick(() => stream.uncork());
    // Only a single statement can be prepared.
    if (text.includes(';')) return super.send(text, values);
    if (!this.names.has(text)) this.names.set(text, `s${this.names.size}`);
    return super.send(text, values, this.names.get(text));
  }
}

export class Database implements Session {
  private readonly config: ClientConfig;
  private readonly pool: Pool;
  /** The workers whose lead has been asked for before. */
  private readonly asked = new Set<string>();

  constructor(
    readonly url: string,
    timeoutMs = 30_000,
  ) {
    this.config = {
      connectionString: url,
      application_name: applicationName(),
      connectionTimeoutMillis: timeoutMs,
      query_timeout: timeoutMs,
      idle_in_transaction_session_timeout: timeoutMs * 2,
      keepAlive: true,
      pipeline: true,
    };
    this.pool = new Pool({ ...this.config, max: 6 });
    // A broken connection shows in the next query on it.
    this.pool.on('error', () => undefined).on('connect', (client) => client.on('error', () => undefined));
  }

  query<Row>(text: string, values?: readonly unknown[]): Promise<Row[]> {
    return this.borrow((connection) => connection.query<Row>(text, values));
  }

  transaction<T>(work: (sql: Sql) => Promise<T>): Promise<T> {
    return this.borrow((connection) => connection.transaction(work));
  }

  /** Takes the lead for a worker, unless another replica has it. */
  async lead(worker: string): Promise<Lead | undefined> {
    const attempt = 'SELECT pg_try_advisory_xact_lock(hashtextextended($1, 0)) AS free';
    // Asking through the pool first spares a waiting replica a new connection on every try. A start would fill the pool.
    if (this.asked.has(worker)) {
      const [seen] = await this.query<{ free: boolean }>(attempt, [`lead ${worker}`]);
      if (!seen?.free) return undefined;
    }
    this.asked.add(worker);
    const connection = await this.open();
    try {
      const [lock] = await connection.query<{ free: boolean }>(attempt.replace('_xact', ''), [`lead ${worker}`]);
      if (lock?.free) return connection;
    } catch (error) {
      await connection.release();
      throw error;
    }
    await connection.release();
    return undefined;
  }

  async listen(channel: string, hear: (payload: string) => void): Promise<Lead> {
    const connection = await this.open();
    connection.own.on('notification', ({ payload }) => hear(payload ?? ''));
    await connection.query(`LISTEN ${channel}`);
    return connection;
  }

  close(): Promise<void> {
    return this.pool.end();
  }

  private async open(): Promise<OwnConnection> {
    const connection = new OwnConnection(new Client(this.config));
    await connection.own.connect().catch((error: unknown) => {
      throw outage(error);
    });
    // If this replica's machine vanishes, Postgres frees its leads within half a minute.
    await connection.query(
      'SET tcp_keepalives_idle = 10; SET tcp_keepalives_interval = 5; SET tcp_keepalives_count = 3',
    );
    // Each of a worker's statements has an index, and a plan that suits any values.
    await connection.query('SET enable_seqscan = off; SET jit = off; SET plan_cache_mode = force_generic_plan');
    return connection;
  }

  private async borrow<T>(use: (connection: Connection) => Promise<T>): Promise<T> {
    const client = await this.pool.connect().catch((error: unknown) => {
      throw outage(error);
    });
    const connection = new Connection(client);
    try {
      return await use(connection);
    } finally {
      client.release(connection.lost);
    }
  }
}

/**
 * Whether a failure says that this process cannot use the database for now. Work then stays as it is, and nothing is
 * held: a replica that lacks a key, as during a rotation, leaves the work to one that has it.
 */
export function isStoreOutage(code: string | undefined): boolean {
  return isCode(code, 'DATABASE_DOWN', 'ENCRYPTION_KEY_MISSING');
}
