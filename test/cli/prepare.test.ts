import { cpSync, existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { cleanUp, tempFolder } from '../support/cleanup';
import { Program, ROOT } from '../support/program';

afterEach(cleanUp);

/** Stands in for npm: it notes each call and leaves what the real one would. */
const NPM = `#!/bin/sh
echo "$*" >> calls
[ -e broken ] && exit 1
mkdir -p node_modules/left-pad dist
[ "$1" = ci ] && cp package-lock.json node_modules/.package-lock.json
exit 0
`;

const lock = (version: string) => JSON.stringify({ packages: { '': {}, 'node_modules/left-pad': { version } } });

function freshClone() {
  const clone = tempFolder();
  const write = (name: string, text: string) => {
    mkdirSync(dirname(join(clone, name)), { recursive: true });
    writeFileSync(join(clone, name), text, { mode: 0o755 });
  };
  const prepare = async (flags: string[] = [], fromNpm: Record<string, string> = {}) => {
    const calls = join(clone, 'calls');
    rmSync(calls, { force: true });
    const env = { PATH: `${join(clone, 'bin')}:${process.env.PATH}`, ...fromNpm };
    const code = await new Program(process.execPath, ['scripts/prepare.mjs', '--build', ...flags], env, clone).exited;
    return [code, ...(existsSync(calls) ? readFileSync(calls, 'utf8').trim().split('\n') : [])];
  };
  cpSync(join(ROOT, 'scripts'), join(clone, 'scripts'), { recursive: true });
  write('bin/npm', NPM);
  write('package-lock.json', lock('1.0.0'));
  write('tsconfig.json', '{}');
  write('src/main.ts', 'one');
  return { clone, write, prepare };
}

test('prepare installs and builds only what is missing or stale', async () => {
  const { write, prepare } = freshClone();
  expect(await prepare()).toEqual([0, 'ci --include=dev', 'run build']);
  expect(await prepare()).toEqual([0]);
  write('src/main.ts', 'two');
  expect(await prepare()).toEqual([0, 'run build']);
  write('package-lock.json', lock('1.0.1'));
  expect(await prepare()).toEqual([0, 'ci --include=dev', 'run build']);

  write('src/main.ts', 'three');
  write('broken', '');
  expect(await prepare()).toEqual([1, 'run build']);
  expect(await prepare()).toEqual([1, 'run build']);
});

test.each([
  ['npm ci in the checkout', { npm_command: 'ci' }, false],
  ['npm install in the checkout', { npm_command: 'install' }, false],
  ['npm pack', { npm_command: 'pack' }, true],
  ['a global install', { npm_command: 'install', npm_config_global: 'true' }, true],
  ["another project's npm ci", { npm_command: 'ci', npm_config_local_prefix: ROOT }, true],
])("npm's hook builds only for a package: %s", async (_name, fromNpm, builds) => {
  const { clone, prepare } = freshClone();
  const calls = await prepare(['--to-pack'], { npm_config_local_prefix: clone, ...fromNpm });
  expect(calls).toEqual(builds ? [0, 'ci --include=dev', 'run build'] : [0]);
});
