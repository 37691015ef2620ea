import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Deployment } from 'kubernetes-models/apps/v1/Deployment';
import { NetworkPolicy } from 'kubernetes-models/networking.k8s.io/v1/NetworkPolicy';
import { PodDisruptionBudget } from 'kubernetes-models/policy/v1/PodDisruptionBudget';
import { ConfigMap } from 'kubernetes-models/v1/ConfigMap';
import { Service } from 'kubernetes-models/v1/Service';
import { parse } from 'yaml';
import { ROOT } from '../support/program';
import { EXAMPLE, helm, Release, values } from './helm';

const MODELS: Record<string, new (data: any) => { validate(): void }> = {
  ConfigMap,
  Deployment,
  NetworkPolicy,
  PodDisruptionBudget,
  Service,
};
const OPERATOR_KINDS = ['PrometheusRule', 'ServiceMonitor'];
const DIGEST = `sha256:${'a'.repeat(64)}`;
const EXTRAS = {
  image: { digest: DIGEST },
  imagePullSecrets: [{ name: 'pull' }],
  strategy: 'Recreate',
  replicaCount: 1,
  extraEnv: [{ name: 'TZ', value: 'UTC' }],
  envFrom: [{ secretRef: { name: 'mail' } }],
  secretMounts: [{ name: 'ecs-keys', mountPath: '/etc/ecs-keys' }],
  extraVolumes: [{ name: 'xsd', configMap: { name: 'xsd' } }],
  extraVolumeMounts: [{ name: 'xsd', mountPath: '/etc/xsd' }],
  serviceAccountName: 'gateway',
  nodeSelector: { zone: 'a' },
  tolerations: [{ operator: 'Exists' }],
  podLabels: { team: 'it' },
  podAnnotations: { owner: 'it' },
  service: { annotations: { owner: 'it' } },
};

const file = (path: string) => readFileSync(join(ROOT, path), 'utf8');
const example = (changes: object = {}) => new Release(...EXAMPLE, ...values(changes));

test.each<[string, string[], object, string]>([
  ['the defaults', [], {}, 'ConfigMap Deployment PodDisruptionBudget Service'],
  [
    'the example',
    EXAMPLE,
    {},
    'ConfigMap ConfigMap Deployment NetworkPolicy PodDisruptionBudget PrometheusRule Service ServiceMonitor',
  ],
  ['one replica with extras', [], EXTRAS, 'ConfigMap Deployment Service'],
])('%s: it lints, and renders valid manifests', (_, base, changes, kinds) => {
  const flags = [...base, ...values(changes)];
  expect(helm('lint', '--strict', 'helm', ...flags)).toContain('0 chart(s) failed');
  const release = new Release(...flags);
  expect(release.kinds.join(' ')).toBe(kinds);
  for (const manifest of release.manifests.filter(({ kind }) => !OPERATOR_KINDS.includes(kind)))
    new MODELS[manifest.kind]!(manifest).validate();
  const names = (list: any[]) => list.map(({ name }) => name).sort();
  expect(names(release.container.volumeMounts)).toEqual(names(release.template.spec.volumes));
});

test('the validation refuses a wrong manifest', () => {
  const release = example({ extraEnv: [{ name: 'TZ', value: 1 }] });
  expect(() => new Deployment(release.find('Deployment')).validate()).toThrow(/env/);
});

test("the chart's appVersion is the package's", () => {
  expect(parse(file('helm/Chart.yaml')).appVersion).toBe(JSON.parse(file('package.json')).version);
});

test('the pod is no root, has a read-only root, and leaves the group of the spool alone', () => {
  const { template, container } = new Release();
  expect(template.spec.securityContext).toMatchObject({ runAsNonRoot: true, runAsUser: 1000 });
  expect(template.spec.securityContext).not.toHaveProperty('fsGroup');
  expect(container.securityContext).toMatchObject({ readOnlyRootFilesystem: true, allowPrivilegeEscalation: false });
});

test('every selector finds its object, whatever podLabels says', () => {
  const release = example({ podLabels: { 'app.kubernetes.io/name': 'other' } });
  const { labels } = release.template.metadata;
  expect(labels).toMatchObject(release.find('Deployment').spec.selector.matchLabels);
  expect(labels).toMatchObject(release.find('Service').spec.selector);
  expect(labels).toMatchObject(release.find('PodDisruptionBudget').spec.selector.matchLabels);
  expect(labels).toMatchObject(release.find('NetworkPolicy').spec.podSelector.matchLabels);
  const [service, monitor] = [release.find('Service'), release.find('ServiceMonitor')];
  expect(service.metadata.labels).toMatchObject(monitor.spec.selector.matchLabels);
  expect(monitor.spec.endpoints).toEqual([{ port: service.spec.ports[0].name, path: '/metrics', interval: '15s' }]);
});

test('the extras reach the container', () => {
  const { container, template } = example(EXTRAS);
  expect(container).toMatchObject({ image: `registry.example.org/emdis-bridge@${DIGEST}`, envFrom: EXTRAS.envFrom });
  expect(container.env).toContainEqual(EXTRAS.extraEnv[0]);
  const { name } = container.volumeMounts.find(({ mountPath }: any) => mountPath === '/etc/ecs-keys');
  expect(template.spec.volumes).toContainEqual({ name, secret: { secretName: 'ecs-keys' } });
});

test.each([
  { local: 'hubCode: XA\nion: 9990\n' },
  { partners: { XB: 'hubCode: XB\nion: 9994\n' } },
  { profiles: { ours: 'extends: v1\n' } },
])('a change of mappings alters the pod template: %j', (mappings) => {
  expect(example({ mappings }).template).not.toEqual(example().template);
});

test('scaling leaves the pod template alone', () => {
  expect(example({ replicaCount: 3 }).template).toEqual(example().template);
});

test.each([
  [{}, 160],
  [{ settings: { WMDA_TIMEOUT_MS: 1_000_000, BRIDGE_DATABASE_TIMEOUT_MS: '5000' } }, 4015],
  [{ terminationGracePeriodSeconds: 45 }, 45],
])('%j gives a pod %d seconds to stop', (changes, seconds) => {
  expect(example(changes).template.spec.terminationGracePeriodSeconds).toBe(seconds);
});

test('a network policy without peers lets nobody in, and leaves egress open', () => {
  const { spec } = new Release('--set', 'networkPolicy.enabled=true').find('NetworkPolicy');
  expect(spec).toEqual({ podSelector: expect.anything(), policyTypes: ['Ingress'] });
});

test('the alerts and the dashboard arrive unchanged', () => {
  const release = example();
  expect(release.find('PrometheusRule').spec).toEqual(parse(file('helm/files/alerts.yaml')));
  const { data } = release.find('ConfigMap', 'xa-emdis-bridge-dashboard');
  expect(JSON.parse(data['emdis-bridge.json'])).toEqual(JSON.parse(file('helm/files/dashboard.json')));
});
