import { join } from 'node:path';
import { build } from './global-build';
import prepareEnvironment from './global-environment';
import { startTestPostgres } from './global-postgres';

declare global {
  var removeTestPostgres: (() => Promise<void>) | undefined;
}

/** Jest calls this only if an integration test is among those chosen. */
export default async function setUp(): Promise<void> {
  prepareEnvironment();
  [, globalThis.removeTestPostgres] = await Promise.all([build(join(__dirname, '../..')), startTestPostgres()]);
}
