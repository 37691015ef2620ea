import { join } from 'node:path';
import type { Partner } from '../../../config/mapping';
import { type FolderEvents, ToFolder } from '../../../hub/to-folder';
import type { Lead, Session } from '../../../store/database';
import { readTakenFiles, saveTakenFiles } from '../../../store/hub-intake';
import type { NewEntry } from '../../../store/journal';
import { withFallback } from '../../not-stored';
import type { Runtime } from '../../runtime';
import { receive } from '../receive';
import { Faults } from './faults';
import type { Feed } from './feed';
import { KeptFiles } from './kept-files';
import type { LargeStore } from './large-store';
import { NewFiles } from './new-files';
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

  constructor(
    private readonly runtime: Runtime,
    private readonly partner: Partner,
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

  /** One transaction's worth. True means that there may be more. */
  async step(lead: Lead): Promise<boolean> {
    const { faults, name } = this.context;
    if (this.aside?.error) throw this.aside.error as Error;
    if (this.aside) return false;
    if (performance.now() - this.lastBeat >= BEAT_MS) {
      this.lastBeat = performance.now();
      this.changed = true;
      if (!this.catchingUp) this.kept.beat();
    }
    if (this.changed && !this.fresh.busy) await this.list();
    await this.kept.move(lead);
    await this.kept.recordMoves(lead);

    const fresh = this.catchingUp ? [] : await this.fresh.collect();
    // Read last and stored first: what was appended to an earlier file was written before these.
    const appended = await this.kept.collect(lead, new Set(fresh.flatMap(({ files }) => files.map(({ id }) => id))));
    const parts = [...appended, ...fresh];
    if (!this.context.large.busy && parts.some(({ bytes }) => bytes > BATCH.bytes)) return this.storeAside(lead, parts);
    await this.store(lead, lead, parts);
    await this.kept.recordMoves(lead);
    this.catchingUp &&= this.kept.busy;

    if (faults.first) this.runtime.troubles.begin(`hub-intake ${name}`, faults.first);
    else this.runtime.troubles.end(`hub-intake ${name}`);
    return this.changed || this.fresh.busy || this.kept.busy;
  }

  private async list(): Promise<void> {
    const { faults, folder } = this.context;
    const { hubCode } = this.partner;
    this.changed = false;
    const listing = await faults.attempt('list', 'SPOOL_UNREADABLE', () => folder.list());
    if (!listing) return;
    this.fresh.offer(listing.messages);
    if (listing.documents && !this.documents) {
      this.runtime.log.warn({ partner: hubCode, code: 'SPOOL_DOCUMENT' }, 'documents are left in the spool, unsent');
    }
    this.documents = listing.documents;
  }

  private async storeAside(lead: Lead, parts: readonly Part[]): Promise<false> {
    this.aside = {};
    await this.context.large.start(
      lead,
      (session) => this.store(lead, session, parts),
      (error) => {
        this.aside = error ? { error } : undefined;
        this.wake();
      },
    );
    return false;
  }

  private async store(lead: Lead, session: Session, parts: readonly Part[]): Promise<void> {
    if (parts.length === 0) return;
    const { hubCode } = this.partner;
    const files = parts.flatMap((part) => part.files);
    function* entries(): Generator<NewEntry> {
      for (const part of parts) yield* part.entries();
    }
    const received = await withFallback(session, async (sql, careful) => {
      await saveTakenFiles(sql, this.context.name, files);
      return receive(this.runtime, sql, entries, careful);
    });
    for (const file of files) this.kept.record(file);
    await this.kept.move(lead);
    await received.announce();
    if (this.context.feed.document) this.runtime.signals.raise('hub-delivery', 'legacy-delivery');
    for (const { empty } of parts) {
      if (empty) this.runtime.log.warn({ partner: hubCode, code: 'FILE_EMPTY' }, 'empty spool file removed');
    }
  }
}
