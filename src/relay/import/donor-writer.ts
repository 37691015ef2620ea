import { Failure } from '../../common/failure';
import type { Sql } from '../../store/database';
import { datedDonors, type RecordRow, saveDatedDonors, saveRecords } from '../../store/inventory-import';
import { lockTranslation, wakeEntries } from '../../store/translate-queue';
import { listingKey } from '../../translation/facts/facts';
import { DonorBook, isOutdated } from '../../translation/inventory/learn';
import type { Offer } from '../../translation/inventory/offer';
import { Signals } from '../signals';
import type { Place } from './report';
import type { ImportRun } from './run';

export interface Candidate {
  place: Place;
  offer: Offer;
  row: RecordRow;
}

/** Why a record stayed out, or else whether the directory has newer facts. */
type Fate = Failure | 'outdated' | 'taken';

/** A gateway's translation waits for one batch at most, since Postgres grants its lock in turn. */
const BATCH = { records: 500, bytes: 2 * 1024 * 1024 };

/** Writes one batch while the caller reads the next. */
export class DonorWriter {
  private batch: Candidate[] = [];
  private bytes = 0;
  private writing: Promise<void> = Promise.resolve();

  constructor(private readonly run: ImportRun) {}

  /** Gives true when it is time to `send`. */
  add(candidate: Candidate): boolean {
    this.bytes += candidate.row.record.length;
    return this.batch.push(candidate) >= BATCH.records || this.bytes >= BATCH.bytes;
  }

  async send(): Promise<void> {
    await this.writing;
    if (this.batch.length === 0) return;
    this.writing = this.write(this.batch);
    // The next `send` or `finish` throws it.
    this.writing.catch(() => undefined);
    [this.batch, this.bytes] = [[], 0];
  }

  async finish(): Promise<void> {
    await this.send();
    await this.writing;
  }

  private async write(batch: Candidate[]): Promise<void> {
    const { database, report } = this.run;
    const { fates, woken } = await database.transaction((sql) => this.store(sql, batch));
    if (woken > 0) new Signals(database).raise('translate');
    report.woken += woken;
    batch.forEach(({ place, offer }, at) => {
      const fate = fates[at];
      if (fate instanceof Failure) return report.find(place, fate);
      report[offer.type === 'adult' ? 'donors' : 'cords']++;
      if (fate === 'outdated') report.outdated++;
      if (offer.fields.D_STATUS === 'DE') report.deleted++;
      if (offer.notes.some(({ code }) => code === 'NO_ID')) report.withoutId++;
      for (const note of offer.notes) report.note(place, note);
    });
  }

  private async store(sql: Sql, batch: Candidate[]): Promise<{ fates: Fate[]; woken: number }> {
    const owner = this.run.mappings.local.hubCode;
    const named = (key: 'id' | 'alias'): string[] => batch.flatMap(({ offer }) => offer[key] ?? []);
    const [, known] = await Promise.all([lockTranslation(sql), datedDonors(sql, owner, named('id'), named('alias'))]);
    const book = new DonorBook(known);
    const records = new Map<string, RecordRow>();
    const fates = batch.map(({ offer, row }): Fate => {
      try {
        const before = book.learn(offer);
        records.set(row.kind + row.id, row);
        return isOutdated(offer, before) ? 'outdated' : 'taken';
      } catch (error) {
        if (error instanceof Failure) return error;
        throw error;
      }
    });
    const changes = [...book.changes.values()];
    const keys = changes.flatMap(({ id, alias = id }) => [id, alias].map((name) => listingKey('donor', owner, name)));
    const [, , woken] = await Promise.all([
      saveDatedDonors(sql, owner, changes),
      saveRecords(sql, [...records.values()]),
      wakeEntries(sql, keys),
    ]);
    return { fates, woken };
  }
}
