import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as pause } from 'node:timers/promises';
import { partnerSchema } from '../../src/config/mapping';
import { runCommand } from '../../src/hub/adapter/command';
import { requireAdapter } from '../../src/config/settings/adapter';
import { cleanUp, tempFolder } from '../support/cleanup';
import { until } from '../support/until';
import type { Driver } from './driver';
import { adapter } from './adapter';
import { Site } from './site';

afterAll(cleanUp);

function script(text: string, name = 'adapter'): string {
  const path = join(tempFolder(), name);
  writeFileSync(path, `#!/bin/sh\n${text}\n`, { mode: 0o755 });
  return path;
}

describe('in a gateway', () => {
  /** A shell would split this name, and expand its end. */
  let program: string;
  let site: Site;
  const noted = (name: string) => (existsSync(`${program}.${name}`) ? readFileSync(`${program}.${name}`, 'utf8') : '');
  const runs = () => noted('runs').split('\n').slice(0, -1);

  beforeAll(async () => {
    program = script(
      `env > "$0.env"; ls -l "$1" > "$0.mode"; printf '%s\\n' "$@" > "$0.words"; echo "$3" >> "$0.runs"
       cat "$1"; cat "$1" >&2; exec "$ADAPTER_HOME/adapter" "$@"`,
      'hub adapter $HOME',
    );
    const open: Driver['open'] = async (...given) => {
      const end = await adapter.open(...given);
      return { ...end, env: { ...end.env, BRIDGE_ADAPTER_COMMAND: program, PGPASSWORD: 'unused' } };
    };
    site = await Site.open({ ...adapter, open });
  });

  test('the command gets file, sender and number and no secret, and its output is not logged', async () => {
    await site.queue(['P_LNAME = "Muster"']);
    await site.drain();
    const [file, ...rest] = noted('words').trimEnd().split('\n');
    expect([file, ...rest]).toEqual([expect.stringMatching(/^\/.*\/0000000041\.msg$/), 'XB', '41']);
    expect(noted('mode')).toMatch(/^-rw-rw----/);
    expect(readdirSync(join(file!, '../..'))).toEqual([]);
    expect(noted('env')).toMatch(/^PATH=/m);
    expect(noted('env')).not.toMatch(/^(BRIDGE_|WMDA_|DATABASE_|PG|NODE_)/m);
    expect(site.gateway.output).not.toContain('Muster');
  });

  test('SIGTERM lets the running command end, records it and starts no other', async () => {
    const hanging = site.ends.XB.hang!();
    await site.queue(['first', 'second']);
    await hanging;
    const stopped = site.gateway.stop();
    await site.gateway.program.printed(/gateway stopping/);
    await pause(300);
    site.ends.XB.mend(site.gateway);
    expect(await stopped).toBe(0);
    expect(runs()).toEqual(['41', '42']);
    expect(await site.pending()).toBe(1);
  });

  test('a start removes the file that a crash has left', async () => {
    const left = join(site.gateway.hub.spool, '.adapter/XB/run-left');
    mkdirSync(left);
    writeFileSync(join(left, '0000000043.msg'), 'second');
    await site.gateway.start();
    expect((await site.drain()).slice(1)).toEqual(['first', 'second']);
    expect(existsSync(left)).toBe(false);
  });
});

test('the time limit ends the command and its children', async () => {
  const program = script('(while [ -e "$0" ]; do : > "$0.alive"; sleep 0.02; done) & wait');
  const run = expect(runCommand(program, [], 1000, 'a test')).rejects.toMatchObject({ code: 'ADAPTER_TIMEOUT' });
  await until('the child', () => existsSync(`${program}.alive`));
  await run;
  await pause(50);
  rmSync(`${program}.alive`);
  await pause(200);
  expect(existsSync(`${program}.alive`)).toBe(false);
});

test.each([
  ['exit 3', 'status 3'],
  ['kill -TERM $$', 'SIGTERM'],
])('`%s` is a failure', async (text, end) => {
  const cause = `The command for a test ended with ${end}.`;
  await expect(runCommand(script(text), [], 9000, 'a test')).rejects.toMatchObject({ code: 'ADAPTER_FAILED', cause });
});

test('a program that has gone is a failure', async () => {
  const gone = join(tempFolder(), 'gone');
  await expect(runCommand(gone, [], 9000, 'a test')).rejects.toMatchObject({ code: 'ADAPTER_NOT_STARTED' });
});

test('the start needs an executable file', () => {
  const partners = [partnerSchema.parse({ hubCode: 'XB', ion: '9992', transport: 'adapter' })];
  const check = (BRIDGE_ADAPTER_COMMAND?: string) => () =>
    requireAdapter({ BRIDGE_ADAPTER_COMMAND, BRIDGE_ADAPTER_TIMEOUT_MS: 1 }, { partners });
  const program = script('');
  writeFileSync(`${program}.txt`, '');
  expect(check(program)).not.toThrow();
  expect(check()).toThrow('BRIDGE_ADAPTER_COMMAND: It is not set, though XB has `transport: adapter`');
  for (const bad of [`${program} --flag`, `${program}.txt`, tempFolder()]) expect(check(bad)).toThrow('names no file');
});
