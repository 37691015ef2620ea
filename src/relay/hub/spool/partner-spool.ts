import { join } from 'node:path';
import type { Partner } from '../../../config/mapping';
import { ToFolder } from '../../../hub/to-folder';
import type { Lead } from '../../../store/database';
import { readTakenFiles, saveTakenFiles } from '../../../store/hub-intake';
import type { NewEntry } from '../../../store/journal';
import type { Runtime } from '../../runtime';
import { receive } from '../receive';
import { Faults } from './faults';
import { KeptFiles } from './kept-files';
import { NewFiles } from './new-files';
import { type Part, PartReader } from './part-reader';
import type { SpoolContext } from './spool-context';

/** A little under the sweep's beat, so that no sweep is missed. */
const BEAT_MS = 200;

/**
 * The intake from one partner's `to_XX`. A file's entries commit with a ledger row that says how much of it they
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

  constructor(
    private readonly runtime: Runtime,
    partner: Partner,
    root: string,
    wake: () => void,
  ) {
    const folder = new ToFolder(join(root, `to_${partner.hubCode}`), {
      arrived: () => {
        this.changed = true;
        wake();
      },
      written: (id) => {
        this.kept.noteWrite(id);
        wake();
      },
    });
    this.context = {
      hubCode: partner.hubCode,
      folder,
      reader: new PartReader(partner, runtime.mappings),
      faults: new Faults(folder.path),
      waitMs: runtime.settings.BRIDGE_WAIT_MS,
      maxBytes: runtime.settings.BRIDGE_MAX_BYTES,
    };
    this.kept = new KeptFiles(this.context);
    this.fresh = new NewFiles(this.context, this.kept);
  }

  async resume(lead: Lead): Promise<void> {
    for (const file of await readTakenFiles(lead, this.context.hubCode)) this.kept.record(file);
  }

  close(): void {
    this.context.folder.close();
  }

  /** One transaction's worth. True means that there may be more. */
  async step(lead: Lead): Promise<boolean> {
    const { faults, hubCode } = this.context;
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
    await this.store(lead, [...appended, ...fresh]);
    await this.kept.recordMoves(lead);
    this.catchingUp &&= this.kept.busy;

    if (faults.first) this.runtime.troubles.begin(`hub-intake ${hubCode}`, faults.first);
    else this.runtime.troubles.end(`hub-intake ${hubCode}`);
    return this.changed || this.fresh.busy || this.kept.busy;
  }

  private async list(): Promise<void> {
    const { faults, folder, hubCode } = this.context;
    this.changed = false;
    const listing = await faults.attempt('list', 'SPOOL_UNREADABLE', () => folder.list());
    if (!listing) return;
    this.fresh.offer(listing.messages);
    if (listing.documents && !this.documents) {
      this.runtime.log.warn({ partner: hubCode, code: 'SPOOL_DOCUMENT' }, 'documents are left in the spool, unsent');
    }
    this.documents = listing.documents;
  }

  private async store(lead: Lead, parts: readonly Part[]): Promise<void> {
    if (parts.length === 0) return;
    const { hubCode } = this.context;
    const files = parts.flatMap((part) => part.files);
    function* entries(): Generator<NewEntry> {
      for (const part of parts) yield* part.entries();
    }
    const received = await lead.transaction(async (sql) => {
      await saveTakenFiles(sql, hubCode, files);
      return receive(this.runtime, sql, entries);
    });
    for (const file of files) this.kept.record(file);
    await this.kept.move(lead);
    await received.announce();
    for (const { empty } of parts) {
      if (empty) this.runtime.log.warn({ partner: hubCode, code: 'FILE_EMPTY' }, 'empty spool file removed');
    }
  }
}
