import { join } from 'node:path';
import { z } from 'zod';
import { summarise } from '../../src/common/failure';
import { ConfigError, loadSettings, readSettings, settingDeclarations } from '../../src/config/settings';
import { serviceSettings } from '../../src/config/settings/service';
import { folderWith, mistakesOf } from './mapping-folder';

const read = (env: Record<string, string> = {}) => readSettings(serviceSettings, { BRIDGE_MAPPINGS_DIR: 'm', ...env });
const fileWith = (content: string | Buffer) => join(folderWith({ secret: content }), 'secret');

it('has the documented defaults, and takes empty for unset', () => {
  expect(read({ DATABASE_URL: '', PORT: ' ', BRIDGE_API_TOKEN: '', BRIDGE_API_TOKEN_FILE: '' })).toEqual({
    BRIDGE_DATA_DIR: '.data',
    BRIDGE_MAPPINGS_DIR: 'm',
    HOST: '127.0.0.1',
    PORT: 3000,
    LOG_LEVEL: 'info',
    BRIDGE_DATABASE_TIMEOUT_MS: 30_000,
  });
});

it('gives values their type', () => {
  const DATABASE_URL = 'postgresql://bridge@/bridge?host=/run/postgresql';
  expect(read({ PORT: '0', LOG_LEVEL: 'WARN', DATABASE_URL })).toMatchObject({ PORT: 0, LOG_LEVEL: 'warn' });
});

it.each([
  ['a line end', 's3cret\n'],
  ['UTF-16, as PowerShell writes it', Buffer.from('\ufeffs3cret\r\n', 'utf16le')],
])('reads a secret from a file with %s', (_, content) => {
  expect(read({ BRIDGE_API_TOKEN_FILE: fileWith(content) }).BRIDGE_API_TOKEN).toBe('s3cret');
});

it('gives only secrets a file form, wherever the mark stands', () => {
  const shape = { KEY: z.string().meta({ secret: true }).optional(), NAME: z.string().optional() };
  expect(readSettings(shape, { KEY_FILE: fileWith('k'), NAME_FILE: fileWith('n') })).toEqual({ KEY: 'k' });
});

it('refuses a secret that is set twice, or whose file is empty', () => {
  const env = { DATABASE_URL_FILE: fileWith('\n'), BRIDGE_API_TOKEN: 'a', BRIDGE_API_TOKEN_FILE: fileWith('b') };
  expect(mistakesOf(() => read(env))).toEqual([
    'DATABASE_URL_FILE: The file is empty. Name a readable file that holds the value of DATABASE_URL.',
    'BRIDGE_API_TOKEN_FILE: BRIDGE_API_TOKEN is set too. Set only one of the two.',
  ]);
});

it('reports every mistake at once, and never a value', () => {
  const env = { DATABASE_URL: 'mysql://me:s3cret@db', PORT: '65536', BRIDGE_API_TOKEN_FILE: 's3cret' };
  const mistakes = mistakesOf(() => loadSettings(env));
  expect(mistakes.slice(0, 4)).toEqual([
    expect.stringMatching(/^DATABASE_URL: The value is not valid. Write it as postgres:/),
    expect.stringMatching(/^BRIDGE_MAPPINGS_DIR: It is not set. Set it. The folder/),
    'PORT: The value is not valid. Write a port from 0 to 65535.',
    expect.stringMatching(/^BRIDGE_API_TOKEN_FILE: The file cannot be read \(ENOENT\)/),
  ]);
  expect(mistakes).toContainEqual(expect.stringMatching(/^WMDA_CLIENT_SECRET: .* or WMDA_CLIENT_SECRET_FILE/));
  expect(mistakes.join()).not.toContain('s3cret');
});

it('can be logged as a failure', () => {
  expect(summarise(new ConfigError([{ key: 'PORT', cause: 'Wrong.', remedy: 'Mend it.' }]))).toEqual({
    code: 'CONFIG_INVALID',
    cause: 'The configuration has a mistake:\n  PORT: Wrong. Mend it.',
  });
});

it('declares every variable for the reference page', () => {
  const declarations = settingDeclarations();
  expect(declarations.filter(({ description }) => !description)).toEqual([]);
  expect(declarations).toEqual(
    expect.arrayContaining([
      expect.objectContaining({ variable: 'PORT', default: 3000, required: false, secret: false }),
      expect.objectContaining({ variable: 'WMDA_CLIENT_SECRET', required: true, secret: true }),
    ]),
  );
});
