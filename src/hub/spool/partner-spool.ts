import { join } from 'node:path';
import type { Partner } from '../../config/mapping';
import { modifiedAt } from './spool-file';
import { type FolderEvents, ToFolder } from './to-folder';
import type { Lead, Session, Sql } from '../../database/database';
import { readTakenFiles, saveTakenFiles } from '../intake-queries';
import type { NewEntry } from '../../journal/journal';
import { withFallback } from '../../journal/not-stored';
import type { Runtime } from '../../runtime/runtime';
import { receive } from '../receive';
import { Faults } from './faults';
import type { Feed } from './feed';
import { KeptFiles } from './kept-files';
import type { LargeStore } from './large-store';
import { NewFiles, type Period } from './new-files';
import { type Part, PartReader } from './part-reader';
import { BATCH, type SpoolContext } from './spool-context';

/** A little under the sweep's beat, so that no sweep is missed. */
const BEAT_MS = 200;

/**
 * The intake from one folder of a partner. A file's entries commit with a ledger row that says how much of it they
 * cover. Then it moves to the keep folder, where appended bytes are taken the same way, and after a quiet wait it is
 * deleted. The ledger and the folders are the whole state: after any failure of Postgres this object is made anew.
 */
export class PartnerSpool {
  private readonly context: SpoolContext;
  private readonly kept: KeptFiles;
  private readonly fresh: NewFiles;
  private changed = true;
  private lastBeat = -Infinity;
  private documents = false;
  /** New files wait until every kept file has been looked at, for what was appended while no one watched. */
  private catchingUp = true;
  /** Set while a large file of this partner is being stored, and after that has failed. */
  private aside?: { error?: unknown };
  private listedAt = 0;
  /** All that was in the folder by this time is in the journal. */
  readUpTo = 0;

  constructor(
    private readonly runtime: Runtime,
    readonly partner: Partner,
    feed: Feed,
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
    const folder = new ToFolder(join(feed.root, `${feed.side}_${partner.hubCode}`), events, !!feed.document);
    this.context = {
      name: feed.name(partner.hubCode),
      feed,
      folder,
      reader: new PartReader(partner, feed),
      faults: new Faults(folder.path),
      large,
      waitMs: runtime.settings.BRIDGE_WAIT_MS,
      maxBytes: runtime.settings.BRIDGE_MAX_BYTES,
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

  get isFailing(): boolean {
    return this.context.faults.has('list');
  }

  /** Looks at the folder. Gives the time up to which one batch would take its files, if it has more than that. */
  async look(lead: Lead): Promise<number | undefined> {
    if (this.aside?.error) throw this.aside.error as Error;
    if (this.aside) return undefined;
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

  /** One batch. A large file is stored aside instead. */
  async collect(lead: Lead, putOff?: Period): Promise<Part[]> {
    if (this.aside) return [];
    const fresh = this.catchingUp ? [] : await this.fresh.collect(putOff);
    // Read last and stored first: what was appended to an earlier file was written before these.
    const appended = await this.kept.collect(lead, new Set(fresh.flatMap(({ files }) => files.map(({ id }) => id))));
    const parts = [...appended, ...fresh];
    if (this.context.large.busy || parts.every(({ bytes }) => bytes <= BATCH.bytes)) return parts;
    await this.storeAside(lead, parts);
    return [];
  }

  /** Call it once the batch is stored. True means that there may be more. */
  async endRound(lead: Lead): Promise<boolean> {
    const { faults, name } = this.context;
    if (this.aside) return false;
    await this.kept.recordMoves(lead);
    if (!this.catchingUp && !this.fresh.busy && !this.fresh.cutShort) this.readUpTo = this.listedAt;
    this.catchingUp &&= this.kept.busy;
    if (faults.first) this.runtime.troubles.begin(`hub-intake ${name}`, faults.first);
    else this.runtime.troubles.end(`hub-intake ${name}`);
    return this.changed || this.fresh.busy || this.kept.busy;
  }

  private async list(): Promise<void> {
    const { faults, folder } = this.context;
    const { hubCode } = this.partner;
    this.changed = false;
    const startedAt = Date.now();
    const listing = await faults.attempt('list', 'SPOOL_UNREADABLE', () => folder.list());
    if (!listing) return;
    this.listedAt = startedAt;
    this.fresh.offer(listing.messages);
    if (listing.documents && !this.documents) {
      this.runtime.log.warn({ partner: hubCode, code: 'SPOOL_DOCUMENT' }, 'documents are left in the spool, unsent');
    }
    this.documents = listing.documents;
  }

  private async storeAside(lead: Lead, parts: Part[]): Promise<void> {
    this.aside = {};
    await this.context.large.start(
      lead,
      (session) => storeBatches(this.runtime, lead, session, [{ spool: this, parts }]),
      (error) => {
        this.aside = error ? { error } : undefined;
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
    if (this.context.feed.document) this.runtime.signals.raise('hub-delivery', 'legacy-delivery');
    for (const { empty } of parts) {
      if (empty) this.runtime.log.warn({ partner: hubCode, code: 'FILE_EMPTY' }, 'empty spool file removed');
    }
  }
}

interface FolderBatch {
  spool: PartnerSpool;
  parts: Part[];
}

/** Each folder keeps its own order, and among the folders the oldest file comes first. */
function oldestFirst(batches: readonly FolderBatch[]): Part[] {
  const timed = batches.flatMap(({ parts }) => {
    let at = 0;
    return parts.map((part) => ({
      part,
      at: (at = Math.max(at, ...part.files.map(({ stamp }) => modifiedAt(stamp)))),
    }));
  });
  return timed.sort((a, b) => a.at - b.at).map(({ part }) => part);
}

/** Stores the batches of several folders in one transaction. */
export async function storeBatches(
  runtime: Runtime,
  lead: Lead,
  session: Session,
  all: readonly FolderBatch[],
): Promise<void> {
  const batches = all.filter(({ parts }) => parts.length > 0);
  if (batches.length === 0) return;
  function* entries(): Generator<NewEntry> {
    for (const part of oldestFirst(batches)) yield* part.entries();
  }
  const received = await withFallback(session, async (sql, careful) => {
    await Promise.all(batches.map(({ spool, parts }) => spool.saveTaken(sql, parts)));
    return receive(runtime, sql, entries, careful);
  });
  for (const { spool, parts } of batches) await spool.noteStored(lead, parts);
  await received.announce();
}
