import { createRequire } from 'node:module';
import { join, resolve } from 'node:path';

export const ROOT = join(import.meta.dirname, '..');
/** BENCH_DIST names another build, to compare two. */
export const DIST = resolve(process.env.BENCH_DIST ?? join(ROOT, 'dist'));

const require = createRequire(import.meta.url);

export const built = (path) => require(join(DIST, path));
