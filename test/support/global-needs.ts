import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join, resolve, sep } from 'node:path';
import type { Config } from '@jest/types';

const TESTS = resolve(__dirname, '..');

function selectedTests({ testPathPatterns, rootDir, findRelatedTests, watch, watchAll }: Config.GlobalConfig) {
  const all = readdirSync(TESTS, { recursive: true, encoding: 'utf8' })
    .filter((name) => name.endsWith('.test.ts'))
    .map((name) => join(TESTS, name));
  if (findRelatedTests || watch || watchAll) return all;
  const patterns = testPathPatterns.toExecutor({ rootDir });
  return all.filter((file) => patterns.isMatch(file));
}

/** What the selected tests and their helpers use, so that a run of unit tests waits for neither tsc nor Postgres. */
export function needsOf(config: Config.GlobalConfig): { build: boolean; postgres: boolean } {
  const files = new Set(selectedTests(config));
  let build = false;
  for (const file of files) {
    const source = readFileSync(file, 'utf8');
    build ||= /\bdist\b|package\.json|'np[mx]'/.test(source);
    for (const [, path] of source.matchAll(/'(\.\.?(?:\/[^']*)?)'/g)) {
      const base = resolve(dirname(file), path!);
      const helper = [`${base}.ts`, join(base, 'index.ts')].find((name) => existsSync(name));
      if (helper?.startsWith(TESTS + sep)) files.add(helper);
    }
  }
  return { build, postgres: files.has(join(__dirname, 'database.ts')) };
}
