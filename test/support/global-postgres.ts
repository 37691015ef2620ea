import { spawn } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { startEmbeddedPostgres } from '../../src/database/embedded';
import { openDataSource } from '../../src/database/migrate';
import { createDatabase, TEMPLATE } from './database';

/** Starts this run's own Postgres, with a migrated template. Gives the function that removes it. */
export async function startTestPostgres(): Promise<() => Promise<void>> {
  const folder = mkdtempSync(join(tmpdir(), 'emdis-bridge-jest-'));
  const janitor = spawn(process.execPath, [join(__dirname, 'global-janitor.mjs'), folder], {
    detached: true,
    stdio: ['pipe', 'ignore', 'ignore'],
  });
  janitor.unref();
  const postgres = await startEmbeddedPostgres(folder, {
    max_connections: 250,
    // In pages. Each of the thousands of connections pays for the shared memory that it touches.
    shared_buffers: 4096,
    // It would visit each of the hundreds of databases that earlier tests have left, every minute.
    autovacuum: process.env.BRIDGE_TEST_UNTUNED ? 1 : 0,
  });
  process.env.BRIDGE_TEST_POSTGRES_URL = postgres.url;
  await (await openDataSource(await createDatabase(TEMPLATE, 'template0'))).destroy();
  return async () => {
    await postgres.stop();
    rmSync(folder, { recursive: true, force: true });
    janitor.stdin.end();
  };
}
