import { type Dirent, type FSWatcher, watch } from 'node:fs';
import { mkdir, readdir, rename } from 'node:fs/promises';
import { basename, dirname, join, relative } from 'node:path';
import { ifMissing, makeSharedFolder, syncFolder, systemCode } from '../../common/files';
import { inFileOrder } from './file-order';

const KEEP = '.taken';
/** What a file system or a deployment tool leaves in a folder. */
const HARMLESS = /^(\.nfs[0-9a-f]+|\.(git)?keep|\.DS_Store|Thumbs\.db)$/;
export const MESSAGE_NAME = /\.msg$/i;
export const DOCUMENT_NAME = /\.doc(\.xml)?$/i;

export interface FolderContents {
  /** In order. Each byte of a name is one character, since a hub's names need not be UTF-8. */
  messages: string[];
  /** There are documents, and they are not among `messages`. */
  documents: boolean;
  /** What else lies there, and will not be taken. */
  others: string[];
}

export interface FolderEvents {
  /** Something happened in `to_XX`. */
  arrived(): void;
  /** The kept file with this id was written to. */
  written(id: string): void;
}

/** A partner's `to_XX` or the old ECS's `from_XX`, and the keep folder where files stay for a while after they are taken. */
export class ToFolder {
  private keep?: string;
  private watchers: FSWatcher[] = [];

  constructor(
    readonly path: string,
    private readonly events: FolderEvents,
    private readonly takesDocuments = false,
  ) {}

  async list(): Promise<FolderContents> {
    const first = (this.keep && (await this.entries().catch(ifMissing))) || (await this.open());
    const isTaken = (name: string): boolean =>
      MESSAGE_NAME.test(name) || (this.takesDocuments && DOCUMENT_NAME.test(name));
    const others = first
      .filter((entry) => (isTaken(entry.name) ? !entry.isFile() : !entry.isDirectory() && !HARMLESS.test(entry.name)))
      .map(({ name }) => name);
    const documents = others.some((name) => DOCUMENT_NAME.test(name));
    const seen = new Set(first.map(({ name }) => name).filter(isTaken));
    if (seen.size === 0) return { messages: [], documents, others };
    // A listing made while the hub writes can show a file and miss the one before it. A second one cannot.
    const names = (await this.entries()).map(({ name }) => name).filter(isTaken);
    const messages = inFileOrder(names.filter((name) => MESSAGE_NAME.test(name)));
    const listed = messages.slice(0, messages.findLastIndex((name) => seen.has(name)) + 1);
    return {
      messages: [...listed, ...inFileOrder(names.filter((name) => DOCUMENT_NAME.test(name)))],
      documents,
      others,
    };
  }

  pathOf(name: string): Buffer {
    return Buffer.concat([Buffer.from(`${this.path}/`), Buffer.from(name, 'latin1')]);
  }

  /** Where to keep a file, relative to `to_XX`, since replicas may mount the spool at different paths. */
  placeFor(id: string): string {
    return relative(this.path, join(this.keep ?? join(this.path, KEEP), id));
  }

  keptPath(place: string): string {
    return join(this.path, place);
  }

  /** Moves a file out of the hub's sight. It does no harm if the file is gone. */
  async move(name: string, place: string): Promise<void> {
    const target = this.keptPath(place);
    if (await rename(this.pathOf(name), target).then(() => true, ifMissing)) return;
    if (await mkdir(dirname(target), { recursive: true, mode: 0o700 })) this.close();
    await rename(this.pathOf(name), target).catch(ifMissing);
  }

  /** Makes the moves to these places outlast a power cut. */
  async sync(places: readonly string[]): Promise<void> {
    const folders = new Set([this.path, ...places.map((place) => dirname(this.keptPath(place)))]);
    await Promise.all([...folders].map(syncFolder));
  }

  /** Stops watching, until the next listing. */
  close(): void {
    for (const watcher of this.watchers.splice(0)) watcher.close();
    this.keep = undefined;
  }

  private entries(): Promise<Dirent[]> {
    return readdir(this.path, { encoding: 'latin1', withFileTypes: true });
  }

  private async open(): Promise<Dirent[]> {
    this.close();
    await makeSharedFolder(this.path);
    const keep = await this.chooseKeep();
    this.watch(this.path, () => this.events.arrived());
    this.watch(keep, (event, id) => event === 'change' && id && this.events.written(id));
    const entries = await this.entries();
    this.keep = keep;
    return entries;
  }

  /** Beside `to_XX`, so that the hub finds that empty; inside it if a rename cannot get there. */
  private async chooseKeep(): Promise<string> {
    const beside = join(dirname(this.path), KEEP, basename(this.path));
    try {
      await mkdir(beside, { recursive: true, mode: 0o700 });
      // Between two mounts, Linux answers EXDEV before it looks for the file.
      await rename(join(this.path, '.probe'), join(beside, '.probe')).catch(ifMissing);
      return beside;
    } catch (error) {
      if (!systemCode(error)) throw error;
      return join(this.path, KEEP);
    }
  }

  /** Watching only saves time: the sweep finds everything, also where a file system reports nothing. */
  private watch(folder: string, listener: (event: string, name: string | null) => unknown): void {
    try {
      this.watchers.push(watch(folder, { persistent: false }, listener).on('error', () => undefined));
    } catch (error) {
      if (!systemCode(error)) throw error;
    }
  }
}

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
