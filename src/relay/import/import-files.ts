import { Failure } from '../../common/failure';
import { type Content, walk } from '../../inventory/files/walk';
import { looksLikeInventory } from '../../inventory/read/recognise';
import { databaseTime } from '../../store/inventory-import';
import { isStoreOutage } from '../../store/outage';
import { importInventory } from './import-inventory';
import type { ImportRun } from './run';

interface Reader {
  format: string;
  /** Judges by a file's first bytes, after unpacking. */
  fits(head: Buffer): boolean;
  read(content: Content, run: ImportRun): Promise<void>;
}

const READERS: Reader[] = [{ format: 'WMDA inventory XML', fits: looksLikeInventory, read: importInventory }];
const FORMATS = READERS.map(({ format }) => format).join(' or ');

/** A folder may hold other things too, but a file with such a name was meant to go in. */
const MEANT = /\.(?:xml|zip|gz|gpg|pgp)$/i;

async function importContent(content: Content, run: ImportRun): Promise<void> {
  const { name: file, named, head } = content;
  const reader = READERS.find((one) => one.fits(head));
  if (reader) {
    run.report.files++;
    return reader.read(content, run);
  }
  if (!named && !MEANT.test(file)) return run.report.note({ file }, new Failure('SKIPPED', `It is not ${FORMATS}.`));
  const cause = head.length === 0 ? 'It is empty. Export it again.' : `It is not ${FORMATS}. Decrypt it if need be.`;
  throw new Failure('FILE_UNKNOWN', cause);
}

/** Imports all that the paths hold. A bad file does not stop the next one; a lost database or a signal does. */
export async function importFiles(paths: readonly string[], setting: Omit<ImportRun, 'startedAt'>): Promise<void> {
  const run = { ...setting, startedAt: await databaseTime(setting.database) };
  const { report, signal } = run;
  const seen = new Set<string>();
  for (const path of paths) {
    for await (const content of walk(path, seen)) {
      try {
        signal?.throwIfAborted();
        if ('failure' in content) throw content.failure;
        await importContent(content, run);
      } catch (error) {
        if (!(error instanceof Failure)) throw error;
        report.find({ file: content.name }, error);
        if (isStoreOutage(error.code) || signal?.aborted) return;
      }
    }
  }
  if (report.files > 0 || report.failed) return;
  report.find({ file: paths.join(', ') }, new Failure('NOTHING_FOUND', `There is no ${FORMATS}. Check the path.`));
}
