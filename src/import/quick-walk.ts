import { closeSync, createReadStream, lstatSync, openSync, readSync } from 'node:fs';
import { readdir, realpath } from 'node:fs/promises';
import { join } from 'node:path';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { unpackerFor } from '../inventory-xml/files/archives';
import { isHidden } from '../inventory-xml/files/input';
import { type Content, walk } from '../inventory-xml/files/walk';

const HEAD_BYTES = 4096;
/** A signal is noticed only between turns of the event loop. */
const FILES_PER_TURN = 200;

/** Nothing for a folder, a link, a packed file or one that cannot be read. */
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

/** As `walk`, which gets all but the plain files of a folder. For those, its trips to the thread pool take most of the time. */
export async function* quickWalk(path: string, seen: Set<string>, named = true): ReturnType<typeof walk> {
  const folder = await Promise.all([realpath(path), readdir(path)]).catch(() => undefined);
  if (!folder) return void (yield* walk(path, seen, named));
  const [real, names] = folder;
  if (seen.has(real)) return;
  seen.add(real);
  for (const [at, name] of names.sort().entries()) {
    if (at % FILES_PER_TURN === 0) await nextTurn();
    if (isHidden(name) || seen.has(join(real, name))) continue;
    const content = plainFile(join(path, name));
    if (content) seen.add(join(real, name));
    yield* content ? [content] : quickWalk(join(path, name), seen, false);
  }
}
