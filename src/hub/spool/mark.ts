import { randomBytes } from 'node:crypto';
import { readdir, readFile, rename, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { Failure } from '../../common/failure';
import { exists, ifMissing, makeSharedFolder, syncFolder, systemCode } from '../../common/files';

export const MARK_FOLDER = '.emdis-bridge';
const DATABASE = 'database';
const COUNT = 'count-';

/**
 * A hidden folder in a spool's root that names the spool's database, and counts how far that has come. Each count has a
 * file of its own, so that writers on several replicas cannot undo each other's.
 */
export class SpoolMark {
  /** `subfolders` are the partners' folders. The mark lies in one of them if the root cannot be written. */
  constructor(
    readonly root: string,
    private readonly subfolders: readonly string[],
  ) {}

  /** Unset if there is no mark, or if it cannot be read. */
  async database(): Promise<string | undefined> {
    const place = await this.place();
    return place && (await readFile(join(place, DATABASE), 'utf8').catch(ifRefused))?.trim();
  }

  async isPresent(): Promise<boolean> {
    return (await this.place()) !== undefined;
  }

  get missing(): Failure {
    return new Failure('SPOOL_MARK_MISSING', `${this.root} has no ${MARK_FOLDER}, though it has had one.`);
  }

  /** A count is not synced, so a power cut may leave its file empty. */
  async count(name: string): Promise<number> {
    const place = await this.place();
    return Number(place && (await readFile(join(place, COUNT + name), 'utf8').catch(ifMissing))) || 0;
  }

  async counts(): Promise<Map<string, number>> {
    const place = await this.place();
    const files = place ? await readdir(place) : [];
    const names = files.filter((file) => file.startsWith(COUNT)).map((file) => file.slice(COUNT.length));
    return new Map(await Promise.all(names.map(async (name) => [name, await this.count(name)] as const)));
  }

  async setCount(name: string, value: number): Promise<void> {
    const place = await this.place();
    if (!place) throw this.missing;
    await replace(place, COUNT + name, String(value), false);
  }

  /** Marks the spool as this database's. False means that no folder there can be written. */
  async claim(database: string): Promise<boolean> {
    const known = await this.place();
    for (const place of known ? [known] : this.places) {
      const write = async (): Promise<true> => {
        await makeSharedFolder(join(place, '..'));
        await makeSharedFolder(place);
        await replace(place, DATABASE, database, true);
        await Promise.all([place, join(place, '..')].map(syncFolder));
        return true;
      };
      if (await write().catch(ifRefused)) return true;
    }
    return false;
  }

  private get places(): string[] {
    return ['', ...this.subfolders].map((folder) => join(this.root, folder, MARK_FOLDER));
  }

  private async place(): Promise<string | undefined> {
    for (const place of this.places) if (await exists(join(place, DATABASE)).catch(ifRefused)) return place;
    return undefined;
  }
}

/** For `catch`: whatever the file system refuses gives `undefined`. */
export function ifRefused(error: unknown): undefined {
  if (!systemCode(error)) throw error;
  return undefined;
}

async function replace(place: string, name: string, content: string, flush: boolean): Promise<void> {
  const draft = join(place, `draft-${randomBytes(6).toString('hex')}`);
  await writeFile(draft, `${content}\n`, { flush });
  await rename(draft, join(place, name));
}
