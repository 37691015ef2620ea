import { readFile, realpath, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { ifRefused } from '../../common/files';

/** Only Linux lists its mounts, and only this list shows a bind mount within one file system. */
async function listedMounts(): Promise<string[]> {
  const lines = (await readFile('/proc/self/mountinfo', 'utf8').catch(ifRefused))?.split('\n') ?? [];
  const unescaped = (_: string, octal: string): string => String.fromCharCode(parseInt(octal, 8));
  return lines.map((line) => (line.split(' ')[4] ?? '').replace(/\\([0-7]{3})/g, unescaped));
}

/** Those of a root's folders that are mounted by themselves, as a container's volumes are, and can go while it stays. */
export async function mountedApart(root: string, folders: readonly string[]): Promise<string[]> {
  const [mounts, own] = await Promise.all([listedMounts(), stat(root).catch(ifRefused)]);
  const isApart = async (path: string): Promise<boolean> =>
    (await stat(path)).dev !== own?.dev || mounts.includes(await realpath(path));
  const apart = await Promise.all(folders.map((folder) => isApart(join(root, folder)).catch(ifRefused)));
  return folders.filter((_, at) => apart[at]);
}
