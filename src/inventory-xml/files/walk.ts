import { createReadStream } from 'node:fs';
import { readdir, realpath, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { Failure } from '../../common/failure';
import { unpackerFor } from './archives';
import { headOf, type Input, isHidden, type Unreadable, unreadable } from './input';

export type Content = Input & { head: Buffer };

const DEEPEST_ARCHIVE = 3;

async function* contentsOf(input: Input, depth = 0): AsyncIterable<Content | Unreadable> {
  try {
    const head = await headOf(input);
    const unpack = depth < DEEPEST_ARCHIVE ? unpackerFor(head) : undefined;
    if (!unpack) yield { ...input, head };
    else for await (const entry of unpack(input)) yield* 'failure' in entry ? [entry] : contentsOf(entry, depth + 1);
  } catch (error) {
    yield { name: input.name, failure: unreadable(error) };
  }
}

/** Every file at or below a path, by name, with archives unpacked. `seen` keeps links from leading in a circle. */
export async function* walk(path: string, seen: Set<string>, named = true): AsyncIterable<Content | Unreadable> {
  try {
    const stats = await stat(path);
    if (!stats.isFile() && !stats.isDirectory()) {
      throw new Failure('FILE_UNREADABLE', 'It is neither a file nor a folder. Save the data to a file first.');
    }
    const real = await realpath(path);
    if (seen.has(real)) return;
    seen.add(real);
    const read = (): AsyncIterable<Buffer> => createReadStream(path);
    if (stats.isFile()) yield* contentsOf({ name: path, size: stats.size, named, path, modified: stats.mtimeMs, read });
    const names = stats.isDirectory() ? await readdir(path) : [];
    for (const name of names.sort()) if (!isHidden(name)) yield* walk(join(path, name), seen, false);
  } catch (error) {
    yield { name: path, failure: unreadable(error) };
  }
}
