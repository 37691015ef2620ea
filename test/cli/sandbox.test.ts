import { cleanUp } from '../support/cleanup';
import { startGateway } from '../support/gateway';
import { patient, payer, typingRequest } from '../support/messages';
import { takePort } from '../support/ports';
import { runCli, startCli } from '../support/program';

afterEach(cleanUp);

test('a gateway runs on the variables that the sandbox prints, and the made-up partner answers it', async () => {
  const sandbox = startCli(['sandbox', '--port', '0']);
  await sandbox.printed(/WMDA_SEARCH_RESOURCE=.*\n/);
  const lines = sandbox.stdout.split('\n').filter((line) => line && !line.startsWith('#'));
  const env = () => Object.fromEntries(lines.map((line) => line.split('=')));

  const { hub } = await startGateway({ wmda: { env } });
  hub.send(payer(), patient(), typingRequest());

  await hub.next('TYP_RES', { D_ID: 'XB4711', REF_CODE: 'XA27-T1' });
  expect(await sandbox.stop('SIGINT')).toBe(0);
});

test('it serves the profile and the registries that are asked for', async () => {
  const sandbox = startCli(['sandbox', '--port', '0', '--profile', 'v1', '--registry', '9991', '9992']);
  await sandbox.printed(/answer requests: none[^]*registry 9991:[^]*CONNECT_URL=.*\/api\/v1\n[^]*registry 9992:/);
});

test('a port in use stops it with a plain message', async () => {
  const { port, release } = await takePort();
  const result = await runCli(['sandbox', '--port', String(port)]).finally(release);
  expect(result).toMatchObject({ code: 1, stderr: expect.stringMatching(/in use.*--port/) });
});
