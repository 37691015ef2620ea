import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { settingDeclarations } from '../../src/config/settings';
import { AREAS, remedyFor } from '../../src/monitoring/runbook';
import { alerts } from './alerts';
import { codesIn, codesInSource } from './codes';

const found = codesInSource();
const listed = Object.values(AREAS).flatMap((entries) => Object.keys(entries));

test('every code in the source has an entry in src/monitoring/runbook', () => {
  expect([...found].filter(([code]) => !remedyFor(code)).map((pair) => pair.join(' in '))).toEqual([]);
});

test('every entry has a code in the source, and stands in one area', () => {
  expect(listed.filter((code, at) => !found.has(code) || listed.indexOf(code) !== at)).toEqual([]);
});

test.each([
  ["throw new Hold(\n  'LOST',\n  cause);", ['LOST']],
  ["return { state: 'done', code: 'SAME' };", ['SAME']],
  ["export const LATE = 'LATE';", ['LATE']],
  ["const TABLE = { 404: ['NO_SUCH_THING', 'Check it.'] };", ['NO_SUCH_THING']],
  ["stop(soon ? 'TOO_SOON' : 'TOO_LATE');", ['TOO_SOON', 'TOO_LATE']],
  ["t.toHub('TYP_REQ', take('REF_CODE'), 'BRIDGE_POLL_MS', 'POST'); \n// 'OLD_CODE'", []],
])('the search for codes reads %j', (source, codes) => {
  expect(codesIn(source)).toEqual(codes);
});

test('the advice names only settings that exist', () => {
  const settings = settingDeclarations().flatMap(({ variable }) => [variable, `${variable}_FILE`]);
  const named = JSON.stringify([AREAS, alerts()]).match(/\b(BRIDGE|WMDA|DATABASE)(_[A-Z]+)+\b/g)!;
  expect(named.filter((name) => !settings.includes(name) && !found.has(name))).toEqual([]);
});

test('each alert says what is wrong and what to do, and has its section', () => {
  const page = readFileSync(join(__dirname, '../../docs/reference/runbook.md'), 'utf8');
  expect(alerts().length).toBeGreaterThan(0);
  for (const { alert, annotations } of alerts()) {
    const runbook = `docs/reference/runbook.md#${alert.toLowerCase()}`;
    expect(annotations).toEqual({ summary: expect.any(String), description: expect.any(String), runbook });
    expect(page).toContain(`\n### ${alert}\n`);
  }
});
