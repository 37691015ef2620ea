// Makes a fresh or stale checkout runnable. It runs before anything is installed, so it uses only Node itself.
// Usage: node scripts/prepare.mjs [--build] [--to-pack]
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, realpathSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const BUILD_STAMP = 'dist/.built-from';

/** An npm that packs or installs this project hands its options down, and these would misdirect our own calls. */
const IN_THIS_FOLDER = { npm_config_global: 'false', npm_config_location: 'project', npm_config_dry_run: 'false' };

function read(path) {
  return existsSync(path) ? readFileSync(path, 'utf8') : undefined;
}

function npm(...words) {
  console.error(`> npm ${words.join(' ')}`);
  const env = { ...process.env, ...IN_THIS_FOLDER };
  const { status } = spawnSync('npm', words, { env, stdio: ['ignore', process.stderr, process.stderr] });
  if (status !== 0) process.exit(1);
}

/** npm writes its own lockfile into node_modules last, so an install that was cut short lacks it. */
function isInstalled() {
  const installed = JSON.parse(read('node_modules/.package-lock.json') ?? '{}').packages ?? {};
  return Object.entries(JSON.parse(read('package-lock.json')).packages)
    .filter(([path, { optional }]) => path && !optional)
    .every(([path, { version }]) => installed[path]?.version === version && existsSync(path));
}

/** Of contents and not of times, which git and copying do not keep. */
function sourceDigest() {
  const sources = readdirSync('src', { recursive: true }).map((name) => join('src', name));
  const hash = createHash('sha256');
  for (const path of ['tsconfig.json', 'package-lock.json', ...sources.sort()]) {
    if (statSync(path).isFile()) hash.update(`${path}\0`).update(readFileSync(path));
  }
  return hash.digest('hex');
}

function buildIfStale() {
  const digest = sourceDigest();
  if (read(BUILD_STAMP) === digest) return;
  npm('run', 'build');
  writeFileSync(BUILD_STAMP, digest);
}

/**
 * An install from git runs no hook but `prepare`, so that must build. npm also runs it after `npm ci` and
 * `npm install` in the checkout, which make no package and should stay quick.
 */
function makesPackage() {
  const { npm_command: command, npm_config_local_prefix: project = '.' } = process.env;
  const global = process.env.npm_config_global === 'true' || process.env.npm_config_location === 'global';
  const forAnotherProject = !existsSync(project) || realpathSync(project) !== process.cwd();
  return command === 'pack' || command === 'publish' || global || forAnotherProject;
}

process.chdir(fileURLToPath(new URL('..', import.meta.url)));
if (process.argv.includes('--to-pack') && !makesPackage()) process.exit(0);
// Under NODE_ENV=production npm would leave out the compiler and jest.
if (!isInstalled()) npm('ci', '--include=dev');
if (process.argv.includes('--build')) buildIfStale();
