// Installs the working tree in each way that the manual offers, and carries a request with each on each Node.
import assert from 'node:assert/strict';
import { execFile } from 'node:child_process';
import { mkdirSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { promisify } from 'node:util';
import { carryRequest } from './carry-request.mjs';

const ROOT = fileURLToPath(new URL('..', import.meta.url));
const NODE_MAJORS = [20, 24];
const NPM_OPTIONS = { npm_config_prefer_offline: 'true', npm_config_audit: 'false', npm_config_fund: 'false' };
const scratch = mkdtempSync(join(tmpdir(), 'emdis-bridge-package-'));

function run(cwd, program, ...words) {
  return promisify(execFile)(program, words, { cwd, env: { ...process.env, ...NPM_OPTIONS }, maxBuffer: 2 ** 26 });
}

function project(name, manifest = {}) {
  const folder = join(scratch, name);
  mkdirSync(folder);
  writeFileSync(join(folder, 'package.json'), JSON.stringify(manifest));
  return folder;
}

/** A repository of its own, so that uncommitted changes count and the checkout is only read. */
async function snapshot() {
  const repository = join(scratch, 'source.git');
  const git = ['--git-dir', repository, '--work-tree', ROOT, '-c', 'user.name=check', '-c', 'user.email='];
  await run(scratch, 'git', 'init', '--bare', repository);
  await run(ROOT, 'git', ...git, 'add', '.');
  await run(ROOT, 'git', ...git, 'commit', '--no-gpg-sign', '--no-verify', '--message', 'Snapshot');
  return pathToFileURL(repository).href;
}

/** Gives a PATH on which `node` has that version. */
async function installNode(major) {
  const folder = project(`node-${major}`, { allowScripts: { node: true } });
  await run(folder, 'npm', 'install', `node@${major}`);
  const bin = join(folder, 'node_modules/node/bin');
  assert.match((await run(folder, join(bin, 'node'), '--version')).stdout, new RegExp(`^v${major}\\.`));
  return bin + delimiter + process.env.PATH;
}

/** Packs a fresh clone into `folder`, and gives the tarball's path from there. */
async function pack(folder, url) {
  const clone = `${folder}-clone`;
  await run(scratch, 'git', 'clone', url, clone);
  await run(clone, 'npm', 'pack', '--pack-destination', folder);
  return `./${readdirSync(folder).find((name) => name.endsWith('.tgz'))}`;
}

/** Each installs into `folder`, and gives the path of the command below it. */
const WAYS = {
  async tarball(folder, url) {
    await run(folder, 'npm', 'install', await pack(folder, url));
    return 'node_modules/.bin/emdis-bridge';
  },
  async git(folder, url) {
    await run(folder, 'npm', 'install', `git+${url}`);
    return 'node_modules/.bin/emdis-bridge';
  },
  // Not straight from git: that install fails now and then with ENOTEMPTY, while npm prepares the clone.
  async global(folder, url) {
    await run(folder, 'npm', 'install', '--global', '--prefix', folder, await pack(folder, url));
    return 'bin/emdis-bridge';
  },
};

async function check(way, url, paths) {
  const folder = project(way);
  const command = join(folder, await WAYS[way](folder, url));
  for (const [major, PATH] of paths) {
    await carryRequest(command, PATH, project(`${way}-on-${major}`));
    console.log(`${way}, Node ${major}: a typing request reached the sandbox, and its result the hub`);
  }
}

try {
  const url = await snapshot();
  const paths = new Map();
  for (const major of NODE_MAJORS) paths.set(major, await installNode(major));
  // A failure lets the others finish, so that nothing still runs when its folder is removed.
  const checks = Object.keys(WAYS).map((way) =>
    check(way, url, paths).catch((error) => {
      console.error(`${way} failed: ${error.message}`);
      process.exitCode = 1;
    }),
  );
  await Promise.all(checks);
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
