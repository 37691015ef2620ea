import { setFlagsFromString } from 'node:v8';
import { Failure } from '../common/failure';
import { isStoreOutage } from '../database/errors';
import { unreadable } from '../inventory-xml/files/input';
import { type Content, walk } from '../inventory-xml/files/walk';
import { looksLikeInventory } from '../inventory-xml/read/decode';
import { DonorWriter } from './donor-writer';
import { Archive } from './history/archive';
import { otherEcsFolder } from './history/folders';
import { importHistory } from './history/import-history';
import { type Archived, statementsOf } from './history/statements';
import { importInventory } from './import-inventory';
import { databaseTime } from './queries';
import type { ImportRun, ImportContext } from './run';
import { type Scratch, withScratch } from './scratch/scratch';
import { ScratchSet } from './scratch/scratch-set';

/** What becomes of each format. An inventory is read when it is found; FML comes last, from all files in one order. */
export interface Readers {
  inventory(content: Content): Promise<void>;
  history(statements: AsyncIterable<Archived>): Promise<void>;
}

const FORMATS = 'FML or WMDA inventory XML';
const NO_ARCHIVE = new Failure('SKIPPED', "Of ECS's folders, only mboxes/out_XX and mboxes/in_fml are read.");

/** A folder may hold other things too, but a file with such a name was meant to go in. */
const MEANT = /\.(?:xml|zip|gz|gpg|pgp|fml)$/i;

async function sort(content: Content, archive: Archive, readers: Readers, { report }: ImportContext): Promise<void> {
  const { name: file, named, head } = content;
  if (looksLikeInventory(head) && !/\.doc\.xml$/i.test(file)) {
    report.files++;
    return readers.inventory(content);
  }
  if (await archive.offer(content).catch((error) => Promise.reject(unreadable(error)))) return;
  if (!named && !MEANT.test(file)) return report.note({ file }, new Failure('SKIPPED', `It is not ${FORMATS}.`));
  const cause = head.length === 0 ? 'It is empty. Export it again.' : `It is not ${FORMATS}. Decrypt it if need be.`;
  throw new Failure('FILE_UNKNOWN', cause);
}

/** Reads all that the paths hold. A bad file does not stop the next one; a lost database or a signal does. */
export async function readFiles(
  paths: readonly string[],
  context: ImportContext,
  readers: Readers,
  scratch: Scratch,
): Promise<void> {
  const { report, signal } = context;
  const [seen, archive] = [new ScratchSet(scratch), new Archive(report, scratch)];
  const goesOnAfter = async (file: string, work: () => Promise<void>): Promise<boolean> => {
    try {
      signal?.throwIfAborted();
      await work();
      return true;
    } catch (error) {
      if (!(error instanceof Failure)) throw error;
      report.find({ file }, error);
      return !isStoreOutage(error.code) && !signal?.aborted;
    }
  };
  for (const path of paths) {
    for await (const content of walk(path, seen)) {
      const folder = content.name === path ? undefined : otherEcsFolder(content.name, path);
      const take = (): Promise<void> =>
        'failure' in content ? Promise.reject(content.failure) : sort(content, archive, readers, context);
      if (folder) report.noteOnce({ file: folder }, NO_ARCHIVE, folder);
      else if (!(await goesOnAfter(content.name, take))) return;
    }
  }
  if (archive.files.length > 0) {
    // Statements leave more in use than an inventory's records do, so the heap may only double between collections.
    setFlagsFromString('--heap-growing-percent=100');
    await goesOnAfter('The archive', () => readers.history(statementsOf(archive, context, scratch)));
  }
  if (report.files > 0 || report.failed) return;
  report.find({ file: paths.join(', ') }, new Failure('NOTHING_FOUND', `There is no ${FORMATS}. Check the path.`));
}

export async function importFiles(paths: readonly string[], context: Omit<ImportRun, 'startedAt'>): Promise<void> {
  const run = { ...context, startedAt: await databaseTime(context.database) };
  await withScratch((scratch) => {
    const readers: Readers = {
      inventory: (content) => importInventory(content, run, new DonorWriter(run)),
      history: (statements) => importHistory(statements, run, scratch),
    };
    return readFiles(paths, run, readers, scratch);
  });
}
