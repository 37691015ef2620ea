import type { Config } from '@jest/types';
import { build } from './global-build';
import { needsOf } from './global-needs';
import { keepTempFilesInMemory } from './memory';

declare global {
  var removeTestPostgres: (() => Promise<void>) | undefined;
}

/** A developer's own settings would point the tests at a real database, spool or WMDA account. */
const NOT_INHERITED = /^(DATABASE_URL|WMDA_|ECS_|BRIDGE_(?!TEST_)|PG[A-Z]+$)/;

async function startPostgres(): Promise<void> {
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- unit tests should not wait for TypeORM to load
  const { startTestPostgres } = require('./global-postgres') as typeof import('./global-postgres');
  globalThis.removeTestPostgres = await startTestPostgres();
}

export default async function setUp(config: Config.GlobalConfig): Promise<void> {
  for (const variable of Object.keys(process.env)) if (NOT_INHERITED.test(variable)) delete process.env[variable];
  keepTempFilesInMemory();
  const needs = needsOf(config);
  await Promise.all([needs.build && build(config.rootDir), needs.postgres && startPostgres()]);
}
