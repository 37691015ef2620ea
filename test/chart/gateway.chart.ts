import { loadMappings } from '../../src/config/load-mappings';
import { loadSettings } from '../../src/config/settings';
import { emptyDatabase } from '../support/database';
import { TestGateway, TOKEN } from '../support/gateway';
import { SimulatedHub } from '../support/hub';
import { example } from '../support/messages';
import { freePort } from '../support/ports';
import { runCli } from '../support/program';
import { IONS, startWmda } from '../support/wmda';
import { EXAMPLE, Release, values } from './helm';
import { layOut } from './pod';

const SECRET = {
  'database-url': 'postgres://bridge:password@db.example.org/bridge\n',
  'wmda-client-secret': 'client-secret\n',
  'api-tokens': `it:operator:${TOKEN}\n`,
  'encryption-key': `${'k7Qx'.repeat(11)}\n`,
};

test("the gateway reads the example's settings and mappings", async () => {
  const env = layOut(new Release(...EXAMPLE), { 'emdis-bridge': SECRET });
  expect(loadSettings(env)).toMatchObject({
    HOST: '0.0.0.0',
    PORT: 3000,
    DATABASE_URL: SECRET['database-url'].trim(),
    BRIDGE_ENCRYPTION_KEY: SECRET['encryption-key'].trim(),
    WMDA_CLIENT_SECRET: 'client-secret',
    BRIDGE_MAX_BYTES: 32 * 2 ** 20,
  });
  expect(env.BRIDGE_LEGACY_SPOOL_DIR).toMatch(/emdis-legacy$/);
  const { code, stdout } = await runCli(['check'], env);
  expect(stdout).toContain('hub XA, partners XB, XC, profile ours');
  expect(code).toBe(0);
});

test('a file given with --set-file arrives as it is', () => {
  const text = example('sample-request.from-match-connect.json').toString();
  const release = new Release('--set-file', 'mappings.partners.NO=examples/sample-request.from-match-connect.json');
  expect(release.find('ConfigMap').data).toEqual({ 'partners.NO.yaml': text });
});

test("mappings and a secret can come from objects of one's own", () => {
  const release = new Release(
    ...values({
      mappings: { existingConfigMap: 'ours', existingFiles: ['partners/XB.yaml'] },
      secrets: { DATABASE_URL: { name: 'postgres-app', key: 'uri' }, BRIDGE_API_TOKENS: null },
    }),
  );
  const env = layOut(release, {
    'emdis-bridge': { 'wmda-client-secret': 'client-secret' },
    'postgres-app': { uri: SECRET['database-url'] },
    ours: { 'local.yaml': 'hubCode: XA\nion: 9991\n', 'XB.yaml': 'hubCode: XB\nion: 9992\n' },
  });
  expect(release.kinds).not.toContain('ConfigMap');
  expect(env).not.toHaveProperty('BRIDGE_API_TOKENS_FILE');
  expect(loadMappings(env.BRIDGE_MAPPINGS_DIR!).partners).toMatchObject([{ hubCode: 'XB' }]);
});

test('the example, pointed at the sandbox, answers its probes, carries a request and stops cleanly', async () => {
  const wmda = await startWmda();
  const { WMDA_CLIENT_SECRET, ...settings } = wmda.env(IONS.XA);
  const release = new Release(...EXAMPLE, ...values({ settings }));
  const secret = { ...SECRET, 'database-url': await emptyDatabase(), 'wmda-client-secret': WMDA_CLIENT_SECRET! };
  const env = layOut(release, { 'emdis-bridge': secret });
  Object.assign(env, { HOST: '127.0.0.1', PORT: String(await freePort()) });
  const gateway = await new TestGateway(env, new SimulatedHub(env.BRIDGE_SPOOL_DIR!)).start();

  const url = `http://127.0.0.1:${env.PORT}`;
  for (const probe of ['startupProbe', 'livenessProbe', 'readinessProbe'])
    expect((await fetch(url + release.container[probe].httpGet.path)).status).toBe(200);
  gateway.hub.drop(example('typing-request.from-hub.msg'));
  await gateway.hub.next('MSG_ACK', { ACK_ID: 'A0001' });
  await wmda.partner.next('extendedTypingRequestRetrieve');
  const listed = await runCli(['messages', 'list'], { ...env, BRIDGE_API_TOKEN: TOKEN });
  expect(listed.stdout).toContain('TYP_REQ');
  expect(await gateway.stop()).toBe(0);
});
