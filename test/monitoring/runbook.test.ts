import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { settingDeclarations } from '../../src/config/settings';
import { AREAS, remedyFor } from '../../src/monitoring/runbook';
import { alerts } from './alerts';

const SRC = join(__dirname, '../../src');
const listed = Object.values(AREAS).flatMap((entries) => Object.keys(entries));

// The compiler sees to it that codes and entries match, but not to these two.
test('every entry stands in one area', () => {
  expect(listed.filter((code, at) => listed.indexOf(code) !== at)).toEqual([]);
});

test('every code is still in use', () => {
  const source = readdirSync(SRC, { recursive: true, encoding: 'utf8' })
    .filter((file) => file.endsWith('.ts') && !/^(common\/codes\.ts|monitoring\/runbook\/|sandbox\/)/.test(file))
    .map((file) => readFileSync(join(SRC, file), 'utf8'))
    .join('\n');
  expect(listed.filter((code) => !source.includes(`'${code}'`))).toEqual([]);
});

test('the advice names only settings that exist', () => {
  const settings = settingDeclarations().flatMap(({ variable }) => [variable, `${variable}_FILE`]);
  const named = JSON.stringify([AREAS, alerts()]).match(/\b(BRIDGE|WMDA|DATABASE)(_[A-Z]+)+\b/g)!;
  expect(named.filter((name) => !settings.includes(name) && !remedyFor(name))).toEqual([]);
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
