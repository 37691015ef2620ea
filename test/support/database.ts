import { randomBytes } from 'node:crypto';
import { tmpdir } from 'node:os';
import { Client } from 'pg';
import { MEMORY } from './memory';

export const TEMPLATE = 'migrated';

export async function createDatabase(name: string, template: string): Promise<string> {
  const server = process.env.BRIDGE_TEST_POSTGRES_URL;
  if (!server) throw new Error('Unit tests have no Postgres. Take this one off the list in jest.config.mjs.');
  // Copying the files is half the work, but it takes two checkpoints, which are slow on a disk.
  const strategy = tmpdir() === MEMORY ? 'FILE_COPY' : 'WAL_LOG';
  await query(server, `CREATE DATABASE ${name} TEMPLATE ${template} STRATEGY ${strategy}`);
  const url = new URL(server);
  url.pathname = name;
  return url.href;
}

function newName(): string {
  return `test_${randomBytes(8).toString('hex')}`;
}

/** The URL of a new, migrated database. It goes with the server when the run ends. */
export function freshDatabase(): Promise<string> {
  return createDatabase(newName(), TEMPLATE);
}

/** The URL of a new database without any table. */
export function emptyDatabase(): Promise<string> {
  return createDatabase(newName(), 'template0');
}

/** Runs one statement on a connection of its own. */
export async function query(url: string, text: string, values: unknown[] = []): Promise<any[]> {
  const client = new Client(url).on('error', () => undefined);
  await client.connect();
  return (await client.query(text, values).finally(() => client.end())).rows;
}
