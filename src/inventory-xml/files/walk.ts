import { closeSync, createReadStream, lstatSync, openSync, readSync } from 'node:fs';
import { readdir, realpath, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { Failure } from '../../common/failure';
import { unpackerFor } from './archives';
import { HEAD_BYTES, headOf, type Input, isHidden, type Unreadable, unreadable } from './input';

export type Content = Input & { head: Buffer };

const DEEPEST_ARCHIVE = 3;
/** A signal is noticed only between turns of the event loop. */
const FILES_PER_TURN = 200;

/**
 * Nothing for a folder, a link, a packed file or one that cannot be read. It does not wait for the thread pool, whose
 * trips would take most of the time in an archive of small files.
 */
function plainFile(path: string): Content | undefined {
  let file: number | undefined;
  try {
    const stats = lstatSync(path);
    if (!stats.isFile()) return undefined;
    const head = Buffer.allocUnsafe(Math.min(stats.size, HEAD_BYTES));
    if (readSync((file = openSync(path, 'r')), head) < head.length || unpackerFor(head)) return undefined;
    const read = (): AsyncIterable<Buffer> => createReadStream(path);
    return { name: path, size: stats.size, named: false, path, modified: stats.mtimeMs, read, head };
  } catch {
    return undefined;
  } finally {
    if (file !== undefined) closeSync(file);
  }
}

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

async function* inFolder(path: string, real: string, seen: Set<string>): AsyncIterable<Content | Unreadable> {
  for (const [at, name] of (await readdir(path)).sort().entries()) {
    if (at % FILES_PER_TURN === 0) await nextTurn();
    if (isHidden(name) || seen.has(join(real, name))) continue;
    const content = plainFile(join(path, name));
    if (content) seen.add(join(real, name));
    yield* content ? [content] : walk(join(path, name), seen, false);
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
    else yield* inFolder(path, real, seen);
  } catch (error) {
    yield { name: path, failure: unreadable(error) };
  }
}
