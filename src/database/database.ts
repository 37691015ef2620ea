import { Client, type ClientBase, type ClientConfig, Pool, type QueryResult } from 'pg';
import { errorCode } from '../common/error-code';
import { applicationName } from './encryption/keys-in-use';
import { breaksConnection, ifContention, outage, READ_ONLY } from './errors';
import { asParameter } from './rows';
import { lockKey, setUpSession } from './session';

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

class Connection implements Session {
  lost = false;

  constructor(
    private readonly client: ClientBase,
    private readonly onReadOnly: () => void,
  ) {}

  async query<Row>(text: string, values: readonly unknown[] = []): Promise<Row[]> {
    if (this.lost) throw outage(undefined);
    try {
      return (await this.send(text, values.map(asParameter))).rows as Row[];
    } catch (error) {
      if (!breaksConnection(error)) throw ifContention(error);
      if (errorCode(error) === READ_ONLY) this.onReadOnly();
      this.lost = true;
      throw outage(error);
    }
  }

  async transaction<T>(work: (sql: Sql) => Promise<T>, end: 'COMMIT' | 'ROLLBACK' = 'COMMIT'): Promise<T> {
    // It travels with the first statements. Only a broken connection fails it, and that fails those too.
    const begun = this.query('BEGIN').catch(() => (this.lost = true));
    try {
      const [, result] = await Promise.all([begun, work(this)]);
      await this.query(end);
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

  constructor(
    readonly own: Client,
    onReadOnly: () => void,
  ) {
    super(own, onReadOnly);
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

const POOL_SIZE = 6;
const FIRST_LOOK_MS = 500;
const LONGEST_LOOK_MS = 5000;

/** If this replica's machine vanishes, Postgres frees its leads within half a minute. */
const KEEP_ALIVE = { tcp_keepalives_idle: '10', tcp_keepalives_interval: '5', tcp_keepalives_count: '3' };
/** Each of a worker's statements has an index, and a plan that suits any values. */
const PLANNING = { enable_seqscan: 'off', enable_incremental_sort: 'off', plan_cache_mode: 'force_generic_plan' };

const IS_READ_ONLY = "current_setting('transaction_read_only')::boolean";

export class Database implements Session {
  private readonly config: ClientConfig;
  private readonly session: Record<string, string>;
  private readonly pool: Pool;
  /** Set from the first refused write until a new connection can write again. */
  private readOnly?: { looks: number; nextLook: number };
  /** Counts the times that Postgres has become writable again. A connection from before may still be read-only. */
  private recoveries = 0;
  private readonly openedAfter = new WeakMap<ClientBase, number>();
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

      keepAlive: true,
      pipeline: true,
    };
    this.session = { idle_in_transaction_session_timeout: String(timeoutMs * 2) };
    // The pool awaits what this returns, though its types do not say so.
    const onConnect: (client: ClientBase) => unknown = (client) => setUpSession(client, this.session);
    this.pool = new Pool({ ...this.config, max: POOL_SIZE, onConnect });
    // A broken connection shows in the next query on it.
    this.pool.on('error', () => undefined).on('connect', (client) => client.on('error', () => undefined));
  }

  query<Row>(text: string, values?: readonly unknown[]): Promise<Row[]> {
    return this.borrow((connection) => connection.query<Row>(text, values));
  }

  transaction<T>(work: (sql: Sql) => Promise<T>, end?: 'ROLLBACK'): Promise<T> {
    return this.borrow((connection) => connection.transaction(work, end));
  }

  /** Fails for as long as Postgres is read-only. It looks again now and then, on one new connection for all workers. */
  async requireWritable(): Promise<void> {
    const { readOnly } = this;
    if (!readOnly) return;
    if (performance.now() < readOnly.nextLook) throw outage({ code: READ_ONLY });
    readOnly.nextLook = performance.now() + Math.min(FIRST_LOOK_MS * 2 ** ++readOnly.looks, LONGEST_LOOK_MS);
    const connection = await this.open();
    const [seen] = await connection
      .query<{ readOnly: boolean }>(`SELECT ${IS_READ_ONLY} AS "readOnly"`)
      .finally(() => connection.release());
    if (seen?.readOnly) throw outage({ code: READ_ONLY });
    this.readOnly = undefined;
    this.recoveries++;
  }

  /** Takes the lead for a worker, unless another replica has it. */
  async lead(worker: string): Promise<Lead | undefined> {
    const attempt = `SELECT pg_try_advisory_xact_lock(${lockKey('$1')}) AS free, ${IS_READ_ONLY} AS "readOnly"`;
    // Asking through the pool first spares a waiting replica a new connection on every try. A start would fill the pool.
    if (this.asked.has(worker)) {
      const [seen] = await this.query<{ free: boolean }>(attempt, [`lead ${worker}`]);
      if (!seen?.free) return undefined;
    }
    this.asked.add(worker);
    const connection = await this.open();
    try {
      const [lock] = await connection.query<{ free: boolean; readOnly: boolean }>(attempt.replace('_xact', ''), [
        `lead ${worker}`,
      ]);
      if (lock?.readOnly) {
        this.noteReadOnly();
        throw outage({ code: READ_ONLY });
      }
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

  private readonly noteReadOnly = (): void => {
    this.readOnly ??= { looks: 0, nextLook: performance.now() + FIRST_LOOK_MS };
  };

  private async open(): Promise<OwnConnection> {
    const connection = new OwnConnection(new Client(this.config), this.noteReadOnly);
    try {
      await connection.own.connect();
      await setUpSession(connection.own, { ...this.session, ...KEEP_ALIVE, ...PLANNING });
    } catch (error) {
      connection.own.connection.stream.destroy();
      throw outage(error);
    }
    return connection;
  }

  private async borrow<T>(use: (connection: Connection) => Promise<T>): Promise<T> {
    const client = await this.pool.connect().catch((error: unknown) => {
      throw outage(error);
    });
    if (!this.openedAfter.has(client)) this.openedAfter.set(client, this.recoveries);
    if (this.openedAfter.get(client) !== this.recoveries) {
      client.release(true);
      return this.borrow(use);
    }
    const connection = new Connection(client, this.noteReadOnly);
    try {
      return await use(connection);
    } finally {
      client.release(connection.lost);
    }
  }
}
