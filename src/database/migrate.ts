import 'reflect-metadata';
import { AbstractLogger, DataSource, type DataSourceOptions, MigrationExecutor, TypeORMError } from 'typeorm';
import type { ErrorCode } from '../common/codes';
import { errorCode } from '../common/error-code';
import { Failure } from '../common/failure';
import { applicationName } from './encryption/keys-in-use';
import { Journal1797750000000 } from './migrations/1797750000000-journal';
import { Attachments1797758000000 } from './migrations/1797758000000-attachments';
import { Inventory1797800000000 } from './migrations/1797800000000-inventory';
import { MatchLists1797800500000 } from './migrations/1797800500000-match-lists';
import { Upload1797801000000 } from './migrations/1797801000000-upload';
import { Audit1797802000000 } from './migrations/1797802000000-audit';
import { Search1797803000000 } from './migrations/1797803000000-search';
import { Retention1797805000000 } from './migrations/1797805000000-retention';
import { Ecs1797807000000 } from './migrations/1797807000000-ecs';
import { Promises1797810000000 } from './migrations/1797810000000-promises';
import { Worklist1797820000000 } from './migrations/1797820000000-worklist';
import { Blockers1797830000000 } from './migrations/1797830000000-blockers';
import { setUpSession } from './session';
import { checkSuitability, type Flaw } from './suitability';

export const MIGRATIONS = [
  Journal1797750000000,
  Attachments1797758000000,
  Inventory1797800000000,
  MatchLists1797800500000,
  Upload1797801000000,
  Audit1797802000000,
  Search1797803000000,
  Retention1797805000000,
  Ecs1797807000000,
  Promises1797810000000,
  Worklist1797820000000,
  Blockers1797830000000,
];

const LOCK = "SELECT pg_advisory_xact_lock(hashtextextended('migrate', 0))";

const REMEDIES: Record<string, string> = {
  '28P01': 'Check the user and password in DATABASE_URL.',
  '28000': "Check the user in DATABASE_URL, and the server's pg_hba.conf.",
  '3D000': 'Create the database that DATABASE_URL names.',
  '42501': "Let DATABASE_URL's user create tables in the database.",
  '42P07': 'A table of that name exists: give the gateway a database of its own.',
};

/** TypeORM's own logger prints a failed migration as plain text, amid the JSON log. */
class SilentLogger extends AbstractLogger {
  protected writeLog(): void {}
}

/** The driver's own message is left out, because it can quote the URL or a row. */
function failure(code: ErrorCode, cause: string, error: unknown, otherwise: string): Failure {
  const reason = errorCode(error) ?? 'no answer';
  return new Failure(code, `${cause} (${reason}). ${REMEDIES[reason] ?? otherwise}`);
}

/** For `catch`, around a first connection. */
export function unusable(error: unknown): never {
  if (error instanceof TypeORMError || error instanceof Failure) throw error;
  throw failure('DATABASE_DOWN', 'Postgres cannot be used', error, 'Check DATABASE_URL, and that the server is up.');
}

export function requireKnownMigrations(executed: readonly { name: string }[]): void {
  const newer = executed.find(({ name }) => !MIGRATIONS.some((known) => known.name === name));
  if (!newer) return;
  const remedy = 'Run that release, or restore a backup from before the upgrade.';
  throw new Failure('DATABASE_TOO_NEW', `A newer release has migrated this database (${newer.name}). ${remedy}`);
}

/** One transaction holds the lock and every change, so a replica that is killed here leaves nothing behind. */
async function migrate(source: DataSource): Promise<void> {
  // A snapshot from before the lock would miss what the replica ahead of us did.
  await source.transaction('READ COMMITTED', async (manager) => {
    await manager.query(LOCK);
    const executor = new MigrationExecutor(source, manager.queryRunner);
    requireKnownMigrations(await executor.getExecutedMigrations());
    await executor.executePendingMigrations();
  });
}

/** Connects and brings the schema up to date. Replicas may do so at the same time. */
export async function openDataSource(
  url: string,
  timeoutMs = 30_000,
  entities: DataSourceOptions['entities'] = [],
  warn: (flaw: Flaw) => void = () => undefined,
): Promise<DataSource> {
  for (const flaw of await checkSuitability(url, timeoutMs).catch(unusable)) warn(flaw);
  const source = new DataSource({
    type: 'postgres',
    url,
    applicationName: applicationName(),
    connectTimeoutMS: timeoutMs,
    poolSize: 4,
    extra: { keepAlive: true, onConnect: setUpSession },
    entities,
    migrations: MIGRATIONS,
    synchronize: false,
    installExtensions: false,
    logger: new SilentLogger(),
  });
  await source.initialize().catch(unusable);
  try {
    await migrate(source);
    return source;
  } catch (error) {
    await source.destroy();
    if (error instanceof Failure) throw error;
    throw failure('MIGRATION_FAILED', 'The schema was left as it was', error, "The cause is in Postgres's log.");
  }
}
