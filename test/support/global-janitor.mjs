// Jest skips its teardown when it is interrupted or killed. This outlives it, and removes the run's Postgres.
import { readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';

const folder = process.argv[2];
await text(process.stdin);
try {
  const [pid] = readFileSync(join(folder, 'postgres', 'data', 'postmaster.pid'), 'utf8').split('\n');
  if (Number(pid) > 0) process.kill(Number(pid), 'SIGQUIT');
} catch {
  // It is not running.
}
rmSync(folder, { recursive: true, force: true, maxRetries: 10 });
