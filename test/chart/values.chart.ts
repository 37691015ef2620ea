import { settingDeclarations } from '../../src/config/settings';
import { EXAMPLE, Release, values } from './helm';

test.each<[object, RegExp]>([
  [{ replicas: 3 }, /replicas/],
  [{ replicaCount: -1 }, /replicaCount/],
  [{ image: { tag: 1.1 } }, /tag/],
  [{ service: { port: 70_000 } }, /port/],
  [{ settings: { WMDA_CONNECT_URL: 'http://connect.example.org/api/v2' } }, /WMDA_CONNECT_URL/],
  [{ settings: { LOG_LEVEL: 'loud' } }, /LOG_LEVEL/],
  [{ settings: { BRIDGE_POLL_MS: '30s' } }, /BRIDGE_POLL_MS/],
  [{ settings: { PORT: 8080 } }, /PORT/],
  [{ secrets: { DATABASE_URL: null } }, /DATABASE_URL/],
  [{ secrets: { WMDA_CLIENT_SECRET: 'the secret itself' } }, /WMDA_CLIENT_SECRET/],
  [{ mappings: { local: { hubCode: 'XA', ion: 9991 } } }, /local/],
  [{ mappings: { partners: { 'XB.yaml': 'hubCode: XB' } } }, /XB\.yaml/],
  [{ mappings: { partners: { false: 'hubCode: NO' } } }, /false/],
  [{ legacySpool: { volume: { hostPath: { path: '/srv/ecs' } } } }, /volume/],
  [{ podDisruptionBudget: { maxUnavailable: 0 } }, /maxUnavailable/],
])('the schema refuses %j', (changes, place) => {
  const render = () => new Release(...EXAMPLE, ...values(changes));
  expect(render).toThrow(/specifications of the schema/);
  expect(render).toThrow(place);
});

test('the schema refuses a spool that ends with its pod', () => {
  expect(() => new Release(...values({ spool: { volume: { emptyDir: {} } } }))).toThrow(/schema[^]*emptyDir/);
});

test("without a spool, the adapter command's folder is on a writable volume", () => {
  const { env, volumeMounts } = new Release(...values({ spool: { volume: null } })).container;
  const folder = env.find(({ name }: { name: string }) => name === 'BRIDGE_DATA_DIR').value;
  expect(volumeMounts).toContainEqual({ name: 'tmp', mountPath: folder });
});

test('no secret of the gateway can be given as a plain setting', () => {
  // The chart has always taken a proxy as a plain setting, and most have no password.
  const secrets = settingDeclarations().filter(({ secret, variable }) => secret && !variable.endsWith('_PROXY'));
  expect(secrets.length).toBeGreaterThan(0);
  for (const { variable } of secrets)
    expect(() => new Release('--set', `settings.${variable}=text`)).toThrow(new RegExp(`schema[^]*${variable}`));
});

test("the schema takes every setting's default, which arrives as the same text", () => {
  const owned = ['HOST', 'PORT', 'BRIDGE_DATA_DIR'];
  const usual = settingDeclarations().filter(
    (each) => ['string', 'number', 'boolean'].includes(typeof each.default) && !owned.includes(each.variable),
  );
  const settings = Object.fromEntries(usual.map((each) => [each.variable, each.default]));
  const { env } = new Release(...values({ settings })).container;
  expect(env).toContainEqual({ name: 'BRIDGE_MAX_BYTES', value: '67108864' });
  for (const [name, value] of Object.entries(settings)) expect(env).toContainEqual({ name, value: String(value) });
});

test.each<[object, RegExp]>([
  [{ local: 'hubCode: XA', existingConfigMap: 'ours', existingFiles: ['partners/XB.yaml'] }, /not both/],
  [{ existingConfigMap: 'ours' }, /List the ConfigMap's files/],
  [{ existingFiles: ['partners/XB.yaml'] }, /needs mappings.existingConfigMap/],
])('the mappings %j are refused', (mappings, message) => {
  expect(() => new Release(...values({ mappings }))).toThrow(message);
});
