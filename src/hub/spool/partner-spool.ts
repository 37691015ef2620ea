import type { Logger } from 'pino';
import { join } from 'node:path';
import type { ErrorCode } from '../../common/codes';
import type { Partner } from '../../config/mapping';
import type { Settings } from '../../config/settings';
import type { Lead, Sql } from '../../database/database';
import type { Signals } from '../../runtime/signals';
import type { Troubles } from '../../runtime/troubles';
import type { HubReceiver } from '../hub-receiver';
import { readTakenFiles, saveTakenFiles } from '../intake-queries';
import { Faults } from './faults';
import type { FolderKind } from './folder-kind';
import { KeptFiles } from './kept-files';
import type { LargeStore } from './large-store';
import { NewFiles, type Period } from './new-files';
import { type Part, PartReader } from './part-reader';
import { BATCH, type SpoolContext } from './spool-context';
import type { SpoolMarks } from './spool-marks';
import { storeBatches } from './store-batches';
import { type FolderEvents, ToFolder } from './to-folder';

/** A little under the sweep's beat, so that no sweep is missed. */
const BEAT_MS = 200;

/** A hub may write a file under another name first, and rename it when it is whole. */
const RENAME_PATIENCE_MS = 5000;

interface SpoolNeeds {
  settings: Settings;
  log: Logger;
  troubles: Troubles;
  signals: Signals;
  receiver: HubReceiver;
  marks: SpoolMarks;
}

/**
 * The intake from one folder of a partner. A file's entries commit with an `intake` row that says how much of it they
 * cover. Then it moves to the keep folder, where appended bytes are taken the same way, and after a quiet wait it is
 * deleted. The `intake` table and the folders are the whole state: after any failure of Postgres this object is made anew.
 */
export class PartnerSpool {
  private readonly context: SpoolContext;
  private readonly kept: KeptFiles;
  private readonly fresh: NewFiles;
  private changed = true;
  private lastBeat = -Infinity;
  private documents = false;
  /** Since when each file that will not be taken has been seen. */
  private others = new Map<string, number>();
  /** New files wait until every kept file has been looked at, for what was appended while no one watched. */
  private catchingUp = true;
  /** Set while a large file of this partner is being stored, and after that has failed. */
  private storingLarge?: { error?: unknown };
  private listedAt = 0;
  /** All that was in the folder by this time is in the journal. */
  readUpTo = 0;

  constructor(
    private readonly needs: SpoolNeeds,
    readonly partner: Partner,
    kind: FolderKind,
    large: LargeStore,
    private readonly wake: () => void,
  ) {
    const events: FolderEvents = {
      arrived: () => {
        this.changed = true;
        wake();
      },
      written: (id) => {
        this.kept.noteWrite(id);
        wake();
      },
    };
    const folder = new ToFolder(join(kind.root, `${kind.side}_${partner.hubCode}`), events, !!kind.document);
    this.context = {
      name: kind.name(partner.hubCode),
      kind,
      folder,
      reader: new PartReader(partner, kind),
      faults: new Faults(folder.path),
      large,
      requireMounted: () => needs.marks.of(kind.root).require(),
      waitMs: needs.settings.BRIDGE_WAIT_MS,
      maxBytes: needs.settings.BRIDGE_MAX_BYTES,
    };
    this.kept = new KeptFiles(this.context);
    this.fresh = new NewFiles(this.context, this.kept);
  }

  async resume(lead: Lead): Promise<void> {
    for (const file of await readTakenFiles(lead, this.context.name)) this.kept.record(file);
  }

  close(): void {
    this.context.folder.close();
  }

  get root(): string {
    return this.context.kind.root;
  }

  get isFailing(): boolean {
    return this.context.faults.has('list');
  }

  /** Looks at the folder. Gives the time up to which one batch would take its files, if it has more than that. */
  async look(lead: Lead): Promise<number | undefined> {
    if (this.storingLarge?.error) throw this.storingLarge.error as Error;
    if (this.storingLarge) return undefined;
    if (performance.now() - this.lastBeat >= BEAT_MS) {
      this.lastBeat = performance.now();
      this.changed = true;
      if (!this.catchingUp) this.kept.beat();
    }
    if (this.changed && !this.fresh.busy) await this.list();
    await this.kept.move(lead);
    await this.kept.recordMoves(lead);
    return this.catchingUp ? 0 : this.fresh.endOfBatch();
  }

  /** One batch. A large file goes to a connection of its own instead. */
  async collect(lead: Lead, isBacklog: boolean, putOff?: Period): Promise<Part[]> {
    if (this.storingLarge) return [];
    const fresh = this.catchingUp ? [] : await this.fresh.collect(isBacklog, putOff);
    // Read last and stored first: what was appended to an earlier file was written before these.
    const appended = await this.kept.collect(lead, new Set(fresh.flatMap(({ files }) => files.map(({ id }) => id))));
    const parts = [...appended, ...fresh];
    if (this.context.large.busy || parts.every(({ bytes }) => bytes <= BATCH.bytes)) return parts;
    await this.storeLarge(lead, parts);
    return [];
  }

  /** Call it once the batch is stored. True means that there may be more. */
  async endRound(lead: Lead): Promise<boolean> {
    const { faults, name } = this.context;
    if (this.storingLarge) return false;
    await this.kept.recordMoves(lead);
    if (!this.catchingUp && !this.fresh.busy && !this.fresh.cutShort) this.readUpTo = this.listedAt;
    this.catchingUp &&= this.kept.busy;
    if (faults.first) this.needs.troubles.begin(`hub-intake ${name}`, faults.first);
    else this.needs.troubles.end(`hub-intake ${name}`);
    return this.changed || this.fresh.busy || this.kept.busy;
  }

  private async list(): Promise<void> {
    const { faults, folder } = this.context;
    const { hubCode } = this.partner;
    this.changed = false;
    const startedAt = Date.now();
    const contents = await faults.attempt('list', 'SPOOL_UNREADABLE', () => folder.list());
    if (!contents) return;
    this.listedAt = startedAt;
    this.fresh.offer(contents.messages);
    if (contents.documents && !this.documents) {
      this.needs.log.warn(
        { partner: hubCode, code: 'SPOOL_DOCUMENT' satisfies ErrorCode },
        'documents are left in the spool, unsent',
      );
    }
    this.documents = contents.documents;
    this.reportOthers(contents.others);
  }

  /** The status is open to all, and a file's name may be a patient's, so none is named. */
  private reportOthers(names: readonly string[]): void {
    const { name, folder, waitMs } = this.context;
    const now = performance.now();
    this.others = new Map(names.map((one) => [one, this.others.get(one) ?? now]));
    const isLeft = [...this.others.values()].some((since) => now - since >= Math.min(waitMs, RENAME_PATIENCE_MS));
    const subject = `hub-intake ${name} left`;
    if (!isLeft) return this.needs.troubles.end(subject);
    const cause = `${folder.path} has files that are not taken, since they are no plain files whose names end in .msg.`;
    this.needs.troubles.begin(subject, { code: 'SPOOL_FILES_LEFT', cause });
  }

  private async storeLarge(lead: Lead, parts: Part[]): Promise<void> {
    this.storingLarge = {};
    await this.context.large.start(
      lead,
      (session) => storeBatches(this.needs.receiver, lead, session, [{ spool: this, parts }]),
      (error) => {
        this.storingLarge = error ? { error } : undefined;
        this.wake();
      },
    );
  }

  saveTaken(sql: Sql, parts: readonly Part[]): Promise<void> {
    return saveTakenFiles(
      sql,
      this.context.name,
      parts.flatMap(({ files }) => files),
    );
  }

  /** Call it after the commit. */
  async noteStored(lead: Lead, parts: readonly Part[]): Promise<void> {
    const { hubCode } = this.partner;
    for (const file of parts.flatMap(({ files }) => files)) this.kept.record(file);
    await this.kept.move(lead);
    if (this.context.kind.document) this.needs.signals.raise('hub-delivery', 'legacy-delivery');
    for (const { empty } of parts) {
      if (empty)
        this.needs.log.warn({ partner: hubCode, code: 'FILE_EMPTY' satisfies ErrorCode }, 'empty spool file removed');
    }
  }
}
