import { existsSync } from 'node:fs';
import { dirname, join, resolve, sep } from 'node:path';
import type { Side } from '../../translation/facts/records';

/** What a file's place says about its statements. */
export interface Origin {
  from?: Side;
  /** A hub code. */
  partner?: string;
}

const ORIGINS: [folder: RegExp, from: Side][] = [
  [/^in_fml$/i, 'partner'],
  [/^(?:out|to)_(\w+)$/i, 'hub'],
  [/^from_(\w+)$/i, 'partner'],
];

/** Beside `mboxes`, these hold what has not been sent, or a second copy of what was received. */
const WORKING_FOLDER = /^(?:(?:to|from)_\w+|maildrop|tmp|logs?)$/i;

/** An entry of a zip file is named `archive.zip:folder/entry`. */
const foldersOf = (name: string): string[] => dirname(resolve(name)).split(/[\\/:]/);

/** The nearest folder that tells, so that an archive may have a folder for each year. */
export function originOf(name: string): Origin {
  for (const folder of foldersOf(name).slice(-3).reverse()) {
    for (const [pattern, from] of ORIGINS) {
      const found = pattern.exec(folder);
      if (found) return { from, partner: found[1]?.toUpperCase() };
    }
  }
  return {};
}

/** The folder of ECS that a file lies in, if that is no part of its archive. Only folders from `given` down count. */
export function otherEcsFolder(name: string, given: string): string | undefined {
  const folders = dirname(resolve(name)).split(sep);
  const top = resolve(given).split(sep).length - 1;
  const at = folders.findIndex((folder, depth) => {
    if (depth < top) return false;
    if (/(?:^|:)mboxes$/i.test(folders[depth - 1] ?? '')) return !/^(?:in_fml|out_\w+)$/i.test(folder);
    return depth > top && WORKING_FOLDER.test(folder) && existsSync(join(folders.slice(0, depth).join(sep), 'mboxes'));
  });
  return at < 0 ? undefined : folders.slice(0, at + 1).join(sep);
}
