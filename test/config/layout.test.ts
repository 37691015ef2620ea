import { spawnSync } from 'node:child_process';
import { join } from 'node:path';

/** ESLint and its rule are ES modules, which jest cannot load. No file is written: each slip is linted as text. */
const LINT = `
  import { Linter } from 'eslint';
  import { layoutRule } from './scripts/layout-rule.mjs';
  const config = { files: ['**/*.ts'], plugins: { layout: { rules: { imports: layoutRule } } }, rules: { 'layout/imports': 2 } };
  const lint = ([file, text]) => new Linter().verify(text, config, process.cwd() + '/src/' + file)[0]?.message ?? 'allowed';
  console.log(JSON.stringify(JSON.parse(process.argv[1]).map(lint)));`;

const CASES: [file: string, text: string, verdict: RegExp][] = [
  ['journal/a.ts', "import '../hub/transport';", /above it/],
  ['hub/spool/a.ts', "await import('../../ecs-mail/mail/index.js');", /above it/],
  ['monitoring/a.ts', "export * from '../api/access/roles';", /circle/],
  ['sandbox/a.ts', "import '../translation/outcome';", /shares no code/],
  ['relay/a.ts', "import '../common/json';", /has no place/],
  ['api/a.ts', "import '../monitoring/runbook';", /allowed/],
  ['api/http/a.ts', "import '../hub/requests';", /allowed/],
];

test('the linter catches an import from above, and one that could close a circle', () => {
  const slips = JSON.stringify(CASES.map(([file, text]) => [file, text]));
  const options = { cwd: join(__dirname, '../..'), encoding: 'utf8' } as const;
  const { stdout } = spawnSync(process.execPath, ['--input-type=module', '-e', LINT, slips], options);
  expect(JSON.parse(stdout)).toEqual(CASES.map(([, , verdict]) => expect.stringMatching(verdict)));
});
