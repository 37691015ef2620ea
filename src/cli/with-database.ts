import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { keyringInUse } from '../database/encryption/stored-form';
import type { Settings } from '../config/settings';
import { Database } from '../database/database';
import { joinEmbeddedPostgres } from '../database/embedded/join';
import { openDataSource } from '../database/migrate';
import { checkKeys } from '../database/encryption/keys-in-use';
import { loadKeys } from './protection/keys';

type DatabaseSettings = Pick<Settings, 'DATABASE_URL' | 'BRIDGE_DATA_DIR' | 'BRIDGE_DATABASE_TIMEOUT_MS'>;

export const hasEmbeddedDatabase = (dataDir: string): boolean => existsSync(join(dataDir, 'postgres', 'data'));

/** Which database the settings lead to. It has neither the user nor the password. */
export function databaseName({ DATABASE_URL: url, BRIDGE_DATA_DIR: dataDir }: DatabaseSettings): string {
  if (!url) return `${hasEmbeddedDatabase(dataDir) ? 'the' : 'a new'} embedded Postgres in ${resolve(dataDir)}`;
  const { host, pathname, searchParams } = new URL(url.replace('@/', '@localhost/'));
  return `postgres://${searchParams.get('host') ?? host}${pathname}`;
}

/** Lends a command the gateway's database, migrated and with the environment's keys, whether or not a gateway is running. */
export async function withDatabase<T>(settings: DatabaseSettings, use: (database: Database) => Promise<T>): Promise<T> {
  const { DATABASE_URL: url, BRIDGE_DATA_DIR: dataDir, BRIDGE_DATABASE_TIMEOUT_MS: timeoutMs } = settings;
  loadKeys();
  const protection = keyringInUse().current ? 'with encryption' : 'without encryption';
  console.error(`Database: ${databaseName(settings)}, ${protection}.`);
  const postgres = url ? { url, stop: undefined } : await joinEmbeddedPostgres(dataDir);
  try {
    await (await openDataSource(postgres.url, timeoutMs)).destroy();
    const database = new Database(postgres.url, timeoutMs);
    return await checkKeys(database)
      .then(() => use(database))
      .finally(() => database.close());
  } finally {
    await postgres.stop?.();
  }
}
