import type { Lead } from '../../database/database';
import { forgetTakenFiles, saveTakenFiles, type TakenFile } from '../intake-queries';
import { KeptFile, RETRY_MS } from './kept-file';
import type { Part, Rest } from './part-reader';
import { BATCH, type SpoolContext } from './spool-context';

/** Each beat looks at this many files in turn, for file systems that report no writes. */
const ROUND = 50;

/** One partner's kept files. A step costs as much as has happened, however many files there are. */
export class KeptFiles {
  /** By id; the one that has been quiet longest comes first. */
  private readonly all = new Map<string, KeptFile>();
  private readonly latestByName = new Map<string, KeptFile>();
  /** Those whose move is not in the `intake` table yet, with the time of the next try. */
  private readonly unmoved = new Map<KeptFile, number>();
  private readonly written = new Set<KeptFile>();
  /** Those whose routine look has come. */
  private readonly due = new Set<KeptFile>();
  private round = this.all.values();

  constructor(private readonly context: SpoolContext) {}

  get busy(): boolean {
    return [...this.written].some(({ rested }) => rested) || this.nextInTurn().length > 0;
  }

  /** Takes note of an `intake` row that is committed. */
  record(file: TakenFile): void {
    const known = this.all.get(file.id);
    const kept = known ?? new KeptFile(file, this.context);
    kept.file = file;
    this.requeue(kept);
    if (!known && !this.owns(file.name)) this.latestByName.set(file.name, kept);
    if (!file.moved) this.unmoved.set(kept, 0);
    else this.due.add(kept);
  }

  noteWrite(id: string): void {
    const kept = this.all.get(id);
    if (kept) this.written.add(kept);
  }

  /** True if the file of this name in `to_XX` is one that has been taken. */
  owns(name: string): boolean {
    const where = this.latestByName.get(name)?.where;
    return where === 'spool' || where === 'unknown';
  }

  /** What was appended to the last file of this name. It comes before a new file of that name. */
  async restOf(name: string): Promise<Rest | undefined> {
    const kept = this.latestByName.get(name);
    if (!kept) return undefined;
    const rest = await kept.rest(kept.file.stamp);
    if (rest) this.written.add(kept);
    return rest;
  }

  beat(): void {
    for (let count = Math.min(ROUND, this.all.size); count > 0; count--) {
      const kept = this.round.next().value ?? (this.round = this.all.values()).next().value;
      if (kept) this.due.add(kept);
    }
    for (const kept of this.all.values()) {
      if (!kept.overdue) break;
      this.due.add(kept);
    }
  }

  /** Looks at the files that are due, but not at those in `batch`, the ids that already have a part. */
  async collect(lead: Lead, batch: ReadonlySet<string>): Promise<Part[]> {
    const parts: Part[] = [];
    const gone: string[] = [];
    let bytes = 0;
    // A write is never put off while later files are being taken.
    const written = [...this.written].filter((kept) => batch.size > 0 || kept.rested);
    for (const kept of new Set([...written, ...this.nextInTurn()])) {
      const { file, quietSince } = kept;
      if (bytes >= BATCH.bytes) break;
      if (batch.has(file.id)) continue;
      this.written.delete(kept);
      this.due.delete(kept);
      const code = kept.overdue ? 'SPOOL_UNREMOVABLE' : 'SPOOL_UNREADABLE';
      const part = await this.context.faults.attempt(`look ${file.id}`, code, () => kept.look());
      if (kept.where === 'gone') gone.push(this.drop(kept));
      else if (kept.quietSince !== quietSince) this.requeue(kept);
      if (part) parts.push(part);
      bytes += part?.bytes ?? 0;
    }
    if (gone.length > 0) await forgetTakenFiles(lead, this.context.name, gone);
    return parts;
  }

  async move(lead: Lead): Promise<void> {
    for (const [kept, notBefore] of this.unmoved) {
      if (lead.lost || notBefore > performance.now()) continue;
      await this.context.faults.attempt(`move ${kept.file.id}`, 'SPOOL_UNREMOVABLE', () => kept.move());
      this.unmoved.set(kept, performance.now() + RETRY_MS);
      // A write just before the move was not reported for the keep folder.
      this.written.add(kept);
    }
  }

  /** From here on, a file of the same name is a new one whatever becomes of the keep folder. */
  async recordMoves(lead: Lead): Promise<void> {
    const { faults, folder, name } = this.context;
    const moved = [...this.unmoved.keys()].filter(({ where }) => where === 'keep');
    if (moved.length === 0) return;
    await faults.attempt('sync', 'SPOOL_UNREMOVABLE', () => folder.sync(moved.map(({ file }) => file.place)));
    if (faults.has('sync')) return;
    for (const kept of moved) {
      kept.file = { ...kept.file, moved: true };
      this.unmoved.delete(kept);
    }
    const files = moved.map(({ file }) => file);
    await saveTakenFiles(lead, name, files);
  }

  private nextInTurn(): KeptFile[] {
    const next: KeptFile[] = [];
    for (const kept of this.due) if (kept.rested && next.push(kept) >= BATCH.files) break;
    return next;
  }

  private requeue(kept: KeptFile): void {
    kept.quietSince = performance.now();
    this.all.delete(kept.file.id);
    this.all.set(kept.file.id, kept);
  }

  private drop(kept: KeptFile): string {
    const { id, name } = kept.file;
    this.all.delete(id);
    this.written.delete(kept);
    this.due.delete(kept);
    if (this.latestByName.get(name) === kept) this.latestByName.delete(name);
    return id;
  }
}
