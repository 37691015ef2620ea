import { mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { tempFolder } from '../support/cleanup';
import type { Release } from './helm';

/** The Secrets and ConfigMaps that exist beside the release: their data, by name. */
export type Existing = Record<string, Record<string, string>>;

/** As the kubelet does it: the files lie in a dated folder, and each top-level name is a link through `..data`. */
function project(folder: string, files: [path: string, text: string][]): void {
  const dated = '..2027_01_11_09_30_00.123456789';
  for (const [path, text] of files) {
    mkdirSync(dirname(join(folder, dated, path)), { recursive: true });
    writeFileSync(join(folder, dated, path), text);
  }
  symlinkSync(dated, join(folder, '..data'));
  for (const top of new Set(files.map(([path]) => path.split('/')[0]!)))
    symlinkSync(join('..data', top), join(folder, top));
}

/** Lays the container's volumes out in a folder, and gives its variables with their paths moved there. */
export function layOut(release: Release, existing: Existing): Record<string, string> {
  const root = tempFolder();
  const filesOf = ({ name, items }: any): [string, string][] =>
    items.map(({ key, path }: any) => {
      const text = (existing[name] ?? release.find('ConfigMap', name)?.data)?.[key];
      if (text === undefined) throw new Error(`${name} has no key ${key}.`);
      return [path, text];
    });
  const { volumeMounts, env } = release.container;
  for (const { name, mountPath } of volumeMounts) {
    const { configMap, projected } = release.template.spec.volumes.find((volume: any) => volume.name === name);
    const sources = configMap ? [configMap] : projected?.sources.map(({ secret }: any) => secret);
    mkdirSync(join(root, mountPath), { recursive: true });
    if (sources) project(join(root, mountPath), sources.flatMap(filesOf));
  }
  const moved = (value: string) => {
    if (!value.startsWith('/')) return value;
    if (!volumeMounts.some(({ mountPath }: any) => `${value}/`.startsWith(`${mountPath}/`)))
      throw new Error(`${value} is on no volume.`);
    return join(root, value);
  };
  return Object.fromEntries(env.map(({ name, value }: any) => [name, moved(value)]));
}
