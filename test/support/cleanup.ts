import { chmodSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

const pending: (() => unknown)[] = [];

export function onCleanUp(undo: () => unknown): void {
  pending.push(undo);
}

/** Ends and removes all that the harness has started. Give it to `afterEach`, or to `afterAll` if tests share it. */
export async function cleanUp(): Promise<void> {
  for (const undo of pending.splice(0).reverse()) await undo();
}

export function tempFolder(): string {
  const folder = mkdtempSync(join(tmpdir(), 'emdis-bridge-'));
  // Under root, an embedded Postgres runs as another user.
  chmodSync(folder, 0o755);
  onCleanUp(() => rmSync(folder, { recursive: true, force: true, maxRetries: 3 }));
  return folder;
}
