import { readdir } from 'node:fs/promises';
import { join } from 'node:path';
import { MESSAGE_NAME } from './to-folder';

/** The `to_ZZ` or `from_ZZ` folders that hold messages although no partner has that hub code. */
export async function strayFolders(root: string, side: 'to' | 'from', hubCodes: readonly string[]): Promise<string[]> {
  // A root that cannot be listed shows as a trouble of each partner.
  const list = (path: string): Promise<string[]> => readdir(path).catch(() => []);
  const strays: string[] = [];
  for (const folder of (await list(root)).sort()) {
    if (
      !new RegExp(`^${side}_[a-z0-9]{1,3}$`, 'i').test(folder) ||
      hubCodes.some((code) => folder === `${side}_${code}`)
    )
      continue;
    if ((await list(join(root, folder))).some((name) => MESSAGE_NAME.test(name))) strays.push(folder);
  }
  return strays;
}
