import { randomBytes } from 'node:crypto';
import { readdir, readFile, rename, unlink, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { Failure } from '../../common/failure';
import { exists, ifMissing, ifRefused, makeSharedFolder, syncFolder } from '../../common/files';
import { mountedApart } from './mount-points';

export const MARK_FOLDER = '.emdis-bridge';
const DATABASE = 'database';
const COUNT = 'count-';
/** The number is in the file's name, so a slow replica cannot set it back. */
const GENERATION = 'generation-';
/** Names a partner's folder that is mounted apart. That folder has a file PART. */
const HAS_PART = 'mounted-';
const PART = 'part';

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

  /** Unset if the mark is not there, or a folder that is mounted apart. A copy of the spool keeps the generation that it was made at. */
  async generation(): Promise<number | undefined> {
    const place = await this.place();
    const files = place && (await readdir(place).catch(ifRefused));
    if (!files) return undefined;
    for (const folder of after(HAS_PART, files).filter((one) => this.subfolders.includes(one)))
      if (!(await exists(join(this.root, folder, MARK_FOLDER, PART)).catch(ifRefused))) return undefined;
    return Math.max(0, ...after(GENERATION, files).map(Number));
  }

  /** Also marks the folders that are mounted apart. With `anew`, those that were and no longer are do not count any more. */
  async setGeneration(generation: number, anew = false): Promise<void> {
    const place = await this.place();
    if (!place) throw this.missing;
    const before = await readdir(place);
    const apart = await mountedApart(this.root, this.subfolders);
    for (const folder of apart.filter((one) => anew || !before.includes(HAS_PART + one))) {
      const inside = join(this.root, folder, MARK_FOLDER);
      await makeSharedFolder(inside);
      await replace(inside, PART, folder, true);
      await Promise.all([inside, join(inside, '..')].map(syncFolder));
      await replace(place, HAS_PART + folder, folder, true);
    }
    await writeFile(join(place, `${GENERATION}${generation}`), '');
    await syncFolder(place);
    const outdated = [
      ...after(GENERATION, before).flatMap((older) => (Number(older) < generation ? GENERATION + older : [])),
      ...after(HAS_PART, before).flatMap((folder) => (anew && !apart.includes(folder) ? HAS_PART + folder : [])),
    ];
    for (const name of outdated) await unlink(join(place, name)).catch(ifMissing);
  }

  get missing(): Failure {
    return new Failure(
      'SPOOL_MARK_MISSING',
      `${this.root}, or a folder mounted in it, has lost its ${MARK_FOLDER}, or has only an older copy.`,
    );
  }

  /** A count is not synced, so a power cut may leave its file empty. */
  async count(name: string): Promise<number> {
    const place = await this.place();
    return Number(place && (await readFile(join(place, COUNT + name), 'utf8').catch(ifMissing))) || 0;
  }

  async counts(): Promise<Map<string, number>> {
    const place = await this.place();
    const names = after(COUNT, place ? await readdir(place) : []);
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
    // A container's root may be new at every start, while its volumes last.
    const lasting = (await mountedApart(this.root, this.subfolders)).map((folder) =>
      join(this.root, folder, MARK_FOLDER),
    );
    for (const place of known ? [known] : [...lasting, ...this.places]) {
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

const after = (prefix: string, files: readonly string[]): string[] =>
  files.filter((file) => file.startsWith(prefix)).map((file) => file.slice(prefix.length));

async function replace(place: string, name: string, content: string, flush: boolean): Promise<void> {
  const draft = join(place, `draft-${randomBytes(6).toString('hex')}`);
  await writeFile(draft, `${content}\n`, { flush });
  await rename(draft, join(place, name));
}
