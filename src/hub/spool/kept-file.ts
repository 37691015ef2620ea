import { unlink } from 'node:fs/promises';
import { exists, ifMissing } from '../../common/files';
import type { TakenFile } from '../intake-queries';
import type { Part, Rest } from './part-reader';
import type { SpoolContext } from './spool-context';
import { readSpoolFile, restAfter, stampOf } from './spool-file';

/** The pause before a file that could not be moved or deleted is tried again. */
export const RETRY_MS = 1000;

/** A file that is in the journal, and to which its writer may yet append. */
export class KeptFile {
  /** Unknown between the commit and the first try to move it, since a crash may have come before or after the move. */
  where: 'unknown' | 'spool' | 'keep' | 'gone';
  quietSince = performance.now();
  private notBefore = 0;
  private seen: string;

  constructor(
    public file: TakenFile,
    private readonly context: SpoolContext,
  ) {
    this.where = file.moved ? 'keep' : 'unknown';
    this.seen = file.stamp;
  }

  /** False for a while after a look that was costly or came to nothing. */
  get rested(): boolean {
    return performance.now() >= this.notBefore;
  }

  get overdue(): boolean {
    return performance.now() - this.quietSince >= this.context.waitMs;
  }

  /** Takes it out of `to_XX`, unless its writer is in mid-statement again and may come back by the name. */
  async move(): Promise<void> {
    const { folder, reader, requireMounted } = this.context;
    // On an empty mount point the file seems gone, and would be taken again once the spool is back.
    if (this.where === 'unknown') await requireMounted();
    if (this.where === 'unknown') this.where = (await exists(this.keptPath)) ? 'keep' : 'spool';
    if (this.where !== 'spool') return;
    const rest = await this.rest(this.file.stamp);
    if (rest && (await reader.isUnfinished(rest))) return;
    await folder.move(this.file.name, this.file.place);
    this.where = 'unknown';
    await requireMounted();
    this.where = 'keep';
  }

  /** Looks for new bytes. A file that has been quiet for the whole wait and has none is deleted. */
  async look(): Promise<Part | undefined> {
    const { reader } = this.context;
    let { overdue } = this;
    if (overdue) this.notBefore = performance.now() + RETRY_MS;
    // A rewrite within one tick of the clock leaves the stamp as it was, so the last look goes by the bytes.
    const rest = await this.rest(overdue ? undefined : this.seen);
    if (rest && rest.content.stamp !== this.seen) {
      this.seen = rest.content.stamp;
      this.quietSince = performance.now();
      overdue = false;
    }
    if (rest && !rest.content.bytes) return reader.tooLarge(rest, this.keptPath);
    if (rest && !reader.isBlank(rest)) return reader.read(rest, overdue);
    if (overdue && this.file.moved) {
      if (!this.file.oversize)
        await unlink(this.keptPath).catch((error: unknown) => ifMissing(error) ?? this.context.requireMounted());
      this.where = 'gone';
    }
    return undefined;
  }

  /** What the file holds beyond the journal. It is not read if it has the stamp `unless`. */
  async rest(unless?: string): Promise<Rest | undefined> {
    if (this.where === 'unknown' || this.where === 'gone') return undefined;
    const { file } = this;
    const path = this.where === 'keep' ? this.keptPath : this.context.folder.pathOf(file.name);
    const stamp = await stampOf(path);
    if (!stamp || stamp === unless) return undefined;
    // An operator has been told of a file that was set aside, so a raised limit must not bring it in as well.
    const content = await readSpoolFile(path, file, Math.min(this.context.maxBytes, (file.oversize ?? Infinity) - 1));
    if (!content || (file.oversize && content.size >= file.oversize)) return undefined;
    this.notBefore = Math.max(this.notBefore, performance.now() + restAfter(content));
    return { file, content };
  }

  private get keptPath(): string {
    return this.context.folder.keptPath(this.file.place);
  }
}
