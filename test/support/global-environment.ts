import { keepTempFilesInMemory } from './memory';

/** A developer's own settings would point the tests at a real database, spool or WMDA account. */
const NOT_INHERITED = /^(DATABASE_URL|WMDA_|ECS_|BRIDGE_(?!TEST_)|PG[A-Z]+$)/;

/** All the set-up that unit tests need. */
export default function prepareEnvironment(): void {
  for (const variable of Object.keys(process.env)) if (NOT_INHERITED.test(variable)) delete process.env[variable];
  keepTempFilesInMemory();
}
