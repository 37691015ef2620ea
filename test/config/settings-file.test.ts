import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { unknownVariables } from '../../src/config/settings';
import { notInEnvironment, readSettingsFile } from '../../src/config/settings/settings-file';

const dir = mkdtempSync(join(tmpdir(), 'settings-'));
afterAll(() => rmSync(dir, { recursive: true }));

function read(content: string | Buffer) {
  writeFileSync(join(dir, 'bridge.env'), content);
  return readSettingsFile(join(dir, 'bridge.env'));
}

test.each([
  ['PORT=1\r\n\r\n  # a comment\r\nexport PORT = 2 # the last counts', { PORT: '2' }],
  ['WMDA_CLIENT_SECRET=a#b=c$d', { WMDA_CLIENT_SECRET: 'a#b=c$d' }],
  [`A="x # y" # z\nB='"'\nC=\nD= # none`, { A: 'x # y', B: '"', C: '', D: '' }],
  [
    'BRIDGE_SPOOL_DIR=spool\nBRIDGE_DATA_DIR=/var/data',
    { BRIDGE_SPOOL_DIR: join(dir, 'spool'), BRIDGE_DATA_DIR: '/var/data' },
  ],
  [Buffer.from('\ufeffHOST=é\r\n', 'utf16le'), { HOST: 'é' }],
  ['\ufeffHOST=é', { HOST: 'é' }],
])('%j', (content, values) => expect(read(content)).toEqual(values));

test('a line that is no setting is named by its number, and never quoted', () => {
  const mistake = (line: number) =>
    `${join(dir, 'bridge.env')}:${line}: This is no setting. Write NAME=value on one line, and close any quote.`;
  expect(() => read('PORT=1\nhunter2\nHOST="open')).toThrow(
    expect.objectContaining({ message: `The configuration has 2 mistakes:\n  ${mistake(2)}\n  ${mistake(3)}` }),
  );
});

test('the environment wins in any form of a setting, unless it is empty', () => {
  const file = { DATABASE_URL_FILE: 'f', WMDA_CLIENT_SECRET: 's', https_proxy: 'p', PORT: '1', HOST: 'h' };
  const env = { DATABASE_URL: 'u', WMDA_CLIENT_SECRET_FILE: 'g', HTTPS_PROXY: 'q', PORT: '' };
  expect(notInEnvironment(file, env)).toEqual({ PORT: '1', HOST: 'h' });
});

test('unknown variables are those with our prefixes, and any in the file', () => {
  const env = { ECS_SMPT_URL: 'x', PORT_FILE: 'x', WMDA_CLIENT_SECRET_FILE: 'x', ECS_CONTAINER_METADATA_URI_V4: 'x' };
  expect(unknownVariables(env, ['DATABSE_URL', 'PORT']).map(({ key, remedy }) => [key, remedy])).toEqual([
    ['DATABSE_URL', 'The nearest is DATABASE_URL.'],
    ['ECS_SMPT_URL', 'The nearest is ECS_SMTP_URL.'],
  ]);
});
