import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { ConfigError, describeMistake } from '../../src/config/config-error';
import { loadMappings } from '../../src/config/load-mappings';

export const LOCAL = 'hubCode: XA\nion: 9991\n';
export const PARTNER = 'hubCode: XB\nion: 9992\n';

type Files = Record<string, string | Buffer | undefined>;

const root = mkdtempSync(join(tmpdir(), 'emdis-bridge-config-'));
afterAll(() => rmSync(root, { recursive: true }));

export function folderWith(files: Files): string {
  const folder = mkdtempSync(join(root, 'case-'));
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    if (content !== undefined) writeFileSync(join(folder, name), content);
  }
  return folder;
}

/** Loads the smallest valid folder, with these files added or replaced. */
export function load(files: Files = {}) {
  return loadMappings(folderWith({ 'local.yaml': LOCAL, 'partners/XB.yaml': PARTNER, ...files }));
}

/** The mistakes as the operator reads them, with short paths. */
export function mistakesOf(attempt: () => unknown): string[] {
  try {
    attempt();
    return [];
  } catch (error) {
    if (!(error instanceof ConfigError)) throw error;
    return error.mistakes.map((mistake) => describeMistake(mistake).replace(/\S*\/case-\w+\//g, ''));
  }
}

export function mistakesIn(files: Files): string[] {
  return mistakesOf(() => load(files));
}
