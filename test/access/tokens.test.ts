import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { loadSettings } from '../../src/config/settings';
import { allTokens } from '../../src/config/settings/tokens';
import { cleanUp, tempFolder } from '../support/cleanup';

const A = 'secretsecretsecret-a';
const B = 'secretsecret:secret#b==';
const BASE = {
  BRIDGE_MAPPINGS_DIR: 'mappings',
  WMDA_TOKEN_URL: 'http://127.0.0.1:1/token',
  WMDA_CONNECT_RESOURCE: 'connect',
  WMDA_SEARCH_RESOURCE: 'search',
  WMDA_CLIENT_ID: 'id',
  WMDA_CLIENT_SECRET: 'word',
  WMDA_CONNECT_URL: 'http://127.0.0.1:1/api/v2',
  WMDA_SEARCH_URL: 'http://127.0.0.1:1/api/v2',
};
const BOTH = [
  { name: 'hub', role: 'hub', token: A },
  { name: 'jürgen@xa', role: 'viewer', token: B },
];

const read = (env: Record<string, string>) => allTokens(loadSettings({ ...BASE, ...env }));

afterAll(cleanUp);

test.each([
  `hub:hub:${A},jürgen@xa:viewer:${B}`,
  `hub : HUB : ${A} , jürgen@xa:Viewer:${B},`,
  `# tokens, by name\r\nhub:hub:${A}  # the hub, at home\r\n\r\njürgen@xa:viewer:${B}\r\n`,
])('the list %j is read', (list) => {
  expect(read({ BRIDGE_API_TOKENS: list })).toEqual(BOTH);
});

test('a file with a byte-order mark stands beside BRIDGE_API_TOKEN', () => {
  const file = join(tempFolder(), 'tokens');
  writeFileSync(file, `\ufeffhub:hub:${A}\njürgen@xa:viewer:${B}\n`);
  const plain = { name: 'api-token', role: 'operator', token: 'x' };
  expect(read({ BRIDGE_API_TOKEN: 'x', BRIDGE_API_TOKENS_FILE: file })).toEqual([plain, ...BOTH]);
});

test('a name may have two tokens, for the time of a change', () => {
  expect(read({ BRIDGE_API_TOKENS: `hub:hub:${A},hub:hub:${B}` })).toHaveLength(2);
});

test.each([
  [A, /Entry 1: write it as name:role:token/],
  [`hub:${A}:hub`, /Entry 1: its role/],
  [`${A}:hub:hub`, /Entry 1: its token needs 16/],
  [`a b:hub:${A}`, /Entry 1: use up to 64/],
  [`api-token:operator:${A}`, /Entry 1: the name api-token/],
  [`a:hub:${A} b:viewer:${B}`, /Entry 1: write its token in ASCII without spaces/],
  [`a:hub:${A},b:operator:${A}`, /Entry 2: an earlier entry has the same token/],
  [`a:hub:${A},a:viewer:${B}`, /Entry 2: an earlier entry gives this name another role/],
  [`a:viewer:${A}-plain`, /Entry 1 has the same token as BRIDGE_API_TOKEN/],
])('the list %j is refused, and no token is quoted', (list, words) => {
  const start = () => read({ BRIDGE_API_TOKEN: `${A}-plain`, BRIDGE_API_TOKENS: list });
  expect(start).toThrow(words);
  expect(start).not.toThrow(/secretsecret/);
});
