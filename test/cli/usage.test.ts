import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { cleanUp } from '../support/cleanup';
import { ROOT, runCli } from '../support/program';

afterEach(cleanUp);

test("--version prints the package's version", async () => {
  const { version } = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'));
  expect(await runCli(['--version'])).toEqual({ code: 0, stdout: `${version}\n`, stderr: '' });
});

test('--help lists the commands', async () => {
  expect(await runCli(['--help'])).toMatchObject({ code: 0, stdout: expect.stringMatching(/serve[^]*sandbox/) });
});

test.each([
  '',
  'srve',
  'serve --fast',
  'serve now',
  'sandbox --port many',
  'sandbox --port 70000',
  'sandbox --profile v9',
  'sandbox --registry 12',
  'sandbox --registry 9991 --partner 9991',
])('"%s" is wrong usage', async (line) => {
  const { code, stdout, stderr } = await runCli(line.split(' ').filter(Boolean));
  expect({ code, stdout }).toEqual({ code: 2, stdout: '' });
  expect(stderr).toMatch(/usage/i);
});
