import { randomBytes } from 'node:crypto';
import { lstat } from 'node:fs/promises';
import { ifMissing } from '../../common/files';
import { modifiedAt, NOTHING, readSpoolFile, restAfter, stampOf } from './spool-file';
import { DOCUMENT_NAME } from './to-folder';
import type { TakenFile } from '../intake-queries';
import type { KeptFiles } from './kept-files';
import type { Part } from './part-reader';
import { BATCH, PROMPT_BYTES, type SpoolContext } from './spool-context';

/** Nothing in a document shows its end, so it is taken once it has not grown for this long. */
const DOCUMENT_QUIET_MS = 2000;

/** In milliseconds since 1970. */
export interface Period {
  after: number;
  before: number;
}

interface Waiting {
  listedAt: number;
  stamp?: string;
  quietSince: number;
  notBefore: number;
}

/** The files in one partner's `to_XX` that are not in the journal yet. */
export class NewFiles {
  private waiting = new Map<string, Waiting>();
  /** What is left of the last listing, last name first. A backlog is not listed anew for each batch. */
  private queue: string[] = [];
  private lastIdTime = 0;
  /** The rest of the last listing was put off for a file that is not ready. */
  cutShort = false;

  constructor(
    private readonly context: SpoolContext,
    private readonly kept: KeptFiles,
  ) {}

  get busy(): boolean {
    return this.queue.length > 0;
  }

  offer(names: readonly string[]): void {
    const now = performance.now();
    const before = this.waiting;
    this.waiting = new Map(
      names.map((name) => [name, before.get(name) ?? { listedAt: now, quietSince: now, notBefore: 0 }]),
    );
    for (const name of before.keys()) if (!this.waiting.has(name)) this.context.faults.clear(`read ${name}`);
    this.queue = names.toReversed();
    this.cutShort = false;
  }

  /** When the last file of the next batch was written, if more files than that are left. */
  async endOfBatch(): Promise<number | undefined> {
    return this.queue.length > BATCH.files ? this.modifiedAt(this.queue.at(-BATCH.files) as string) : undefined;
  }

  /** It stops before a file that was written in the time `putOff`. */
  async collect(isBacklog: boolean, putOff?: Period): Promise<Part[]> {
    const parts: Part[] = [];
    const enough = isBacklog ? BATCH.bytes : PROMPT_BYTES;
    for (let looks = 0, bytes = 0; looks < BATCH.files && bytes < enough && this.busy; looks++) {
      const written = putOff && (await this.modifiedAt(this.queue.at(-1) as string));
      if (putOff && written && written > putOff.after && written < putOff.before) break;
      const name = this.queue.pop()!;
      if (await this.mustWait(name)) {
        this.putOffRest();
        break;
      }
      const waiting = this.waiting.get(name)!;
      const found = await this.context.faults.attempt(`read ${name}`, 'SPOOL_UNREADABLE', () =>
        this.look(name, waiting),
      );
      if (found) this.waiting.delete(name);
      // A share that is unmounted hides every file, and the later ones must not go first when it is back.
      if (found === 'gone' || (!found && (this.keepsItsPlace(name, waiting) || !(await this.isMounted()))))
        this.putOffRest();
      if (typeof found !== 'object') continue;
      parts.push(found);
      bytes += found.bytes;
    }
    return parts;
  }

  private isMounted(): Promise<boolean> {
    return this.context.requireMounted().then(
      () => true,
      () => false,
    );
  }

  private putOffRest(): void {
    this.queue = [];
    this.cutShort = true;
  }

  private async modifiedAt(name: string): Promise<number | undefined> {
    const stamp = await stampOf(this.context.folder.pathOf(name)).catch(() => undefined);
    return stamp === undefined ? stamp : modifiedAt(stamp);
  }

  private keepsItsPlace(name: string, { listedAt }: Waiting): boolean {
    return !DOCUMENT_NAME.test(name) && performance.now() - listedAt < this.context.kind.rightOfWayMs;
  }

  /** Only one large file is in memory at a time. Later files stay behind one that waits. */
  private async mustWait(name: string): Promise<boolean> {
    const { folder, large } = this.context;
    if (!large.busy || this.kept.owns(name)) return false;
    const found = await lstat(folder.pathOf(name)).catch(() => undefined);
    return (found?.size ?? 0) > BATCH.bytes;
  }

  /** `undefined` means that the file is not ready. */
  private async look(name: string, waiting: Waiting): Promise<Part | 'not ours' | 'gone' | undefined> {
    const { folder, reader, maxBytes, kind } = this.context;
    const waitMs = DOCUMENT_NAME.test(name) ? Math.min(DOCUMENT_QUIET_MS, kind.patienceMs) : kind.patienceMs;
    const path = folder.pathOf(name);
    if (this.kept.owns(name)) return 'not ours';
    const stamp = await stampOf(path);
    if (!stamp) return (await lstat(path).catch(ifMissing))?.isFile() === false ? 'not ours' : 'gone';
    const now = performance.now();
    const quiet = now - waiting.quietSince >= waitMs;
    if ((stamp === waiting.stamp && !quiet) || now < waiting.notBefore) return undefined;

    const content = await readSpoolFile(path, NOTHING, maxBytes);
    if (!content) return 'gone';
    const rest = { file: this.describe(name), content };
    if (!content.bytes) return reader.tooLarge(rest, folder.keptPath(rest.file.place));
    const before = await this.kept.restOf(name);
    const overdue = quiet && content.stamp === waiting.stamp;
    if (content.stamp !== waiting.stamp) waiting.quietSince = now;
    waiting.stamp = content.stamp;
    waiting.notBefore = performance.now() + restAfter(content);
    return reader.read(rest, overdue, before && (await reader.continues(before, rest)) ? before : undefined);
  }

  private describe(name: string): TakenFile {
    this.lastIdTime = Math.max(this.lastIdTime + 1, Date.now() * 1000);
    const id = `${this.lastIdTime}-${randomBytes(4).toString('hex')}`;
    return { ...NOTHING, id, name, place: this.context.folder.placeFor(id), moved: false, stamp: '' };
  }
}
