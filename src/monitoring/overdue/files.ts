import { readdir, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { ifRefused } from '../../common/files';
import type { Mappings } from '../../config/mapping';
import type { Settings } from '../../config/settings';
import { legacyRoot, spoolRoot } from '../../config/settings/hub';

/** The files that have lain in one folder for longer than BRIDGE_SILENCE_MS. */
export interface Uncollected {
  partner: string;
  reader: 'hub' | 'ecs';
  count: number;
  oldestSeconds: number;
}

/** A message or a document, as the gateway names them. */
const DELIVERED = /^d?\d{10}\.\w+$/;
/** What a hub may rename a file to, once it has read it. */
const COLLECTED = /\.(done|bak|old|ok|processed)$/i;
const MOST_LOOKED_AT = 10_000;
const AT_ONCE = 100;

/** Numbers go up with time, so the look at a series ends with the first files that are all young. */
async function agesIn(folder: string, silenceMs: number): Promise<number[]> {
  // A folder that cannot be read shows as a trouble of the delivery.
  const all = ((await readdir(folder).catch(ifRefused)) ?? []).filter(
    (name) => DELIVERED.test(name) && !COLLECTED.test(name),
  );
  const ages: number[] = [];
  for (const isDocument of [false, true]) {
    const names = all.filter((name) => name.startsWith('d') === isDocument).sort();
    for (let at = 0; at < Math.min(names.length, MOST_LOOKED_AT); at += AT_ONCE) {
      const files = await Promise.all(
        names.slice(at, at + AT_ONCE).map((name) => stat(join(folder, name)).catch(ifRefused)),
      );
      const old = files.map((file) => (file ? Date.now() - file.mtimeMs : 0)).filter((age) => age > silenceMs);
      if (old.length === 0) break;
      ages.push(...old);
    }
  }
  return ages;
}

export async function findUncollected(settings: Settings, { partners }: Mappings): Promise<Uncollected[]> {
  const places = [
    ['hub', spoolRoot(settings, 'from'), 'from'],
    ['ecs', legacyRoot(settings), 'to'],
  ] as const;
  const found: Uncollected[] = [];
  for (const [reader, root, side] of places) {
    for (const { hubCode: partner } of root ? partners : []) {
      const ages = await agesIn(join(root as string, `${side}_${partner}`), settings.BRIDGE_SILENCE_MS);
      if (ages.length > 0) found.push({ partner, reader, count: ages.length, oldestSeconds: Math.max(...ages) / 1000 });
    }
  }
  return found;
}
