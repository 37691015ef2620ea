import { Failure } from '../common/failure';
import type { Sql } from '../database/database';
import { writeMarker } from '../database/markers';
import { cmvSpellingIn, type InventoryRecord, spellingMarker } from '../inventory-xml/record';
import {
  datedDonors,
  noteDisprovedRules,
  type RecordRow,
  saveDatedDonors,
  saveFullInventory,
  saveRecords,
  type Scope,
} from './queries';
import { reportDamagedRows } from '../journal/damaged-rows';
import { lockTranslation, wakeEntries } from '../journal/translate-queue';
import { directoryKey } from '../translation/facts/facts';
import { DonorBook, isOutdated } from '../translation/inventory/learn';
import type { Offer } from '../translation/inventory/offer';
import { Signals } from '../runtime/signals';
import type { FileLocation, Report } from './report';
import type { ImportRun } from './run';

export interface Candidate {
  location: FileLocation;
  offer: Offer;
  row: RecordRow;
}

/** Why a record stayed out, or else whether the directory has newer facts. */
type OfferResult = Failure | 'outdated' | 'taken';

/** Where an inventory's records go. */
export type DonorSink = Pick<DonorWriter, 'add' | 'send' | 'finish' | 'wasFull' | 'noteSpelling'>;

export function judgeOffer(offer: Offer, book: DonorBook): OfferResult {
  try {
    return isOutdated(offer, book.learn(offer)) ? 'outdated' : 'taken';
  } catch (error) {
    if (error instanceof Failure) return error;
    throw error;
  }
}

export function reportResult({ location, offer }: Candidate, result: OfferResult | undefined, report: Report): void {
  if (result instanceof Failure) return report.find(location, result);
  report[offer.type === 'adult' ? 'donors' : 'cords']++;
  if (result === 'outdated') report.outdated++;
  if (offer.fields.D_STATUS === 'DE') report.deleted++;
  if (offer.notes.some(({ code }) => code === 'NO_ID')) report.withoutId++;
  for (const note of offer.notes) report.note(location, note);
}

/** A gateway's translation waits for one batch at most, since Postgres grants its lock in turn. */
const BATCH = { records: 500, bytes: 2 * 1024 * 1024 };

const DAMAGED = new Failure(
  'RECORD_DAMAGED',
  "The donor's stored record cannot be read. Discard its held entry, and import again.",
);

/** Keeps a failure from ending the process before its turn to be thrown. */
function awaitedLater(work: Promise<void>): Promise<void> {
  work.catch(() => undefined);
  return work;
}

/** While the caller reads one batch, the directory learns the one before, and the one before that is stored whole. */
export class DonorWriter {
  private batch: Candidate[] = [];
  private bytes = 0;
  private learning: Promise<void> = Promise.resolve();
  private keeping: Promise<void> = Promise.resolve();

  constructor(private readonly run: ImportRun) {}

  /** Gives true when it is time to `send`. */
  add(candidate: Candidate): boolean {
    this.bytes += candidate.row.record.length;
    return this.batch.push(candidate) >= BATCH.records || this.bytes >= BATCH.bytes;
  }

  async send(): Promise<void> {
    await this.learning;
    if (this.batch.length === 0) return;
    this.learning = awaitedLater(this.write(this.batch));
    [this.batch, this.bytes] = [[], 0];
  }

  async finish(): Promise<void> {
    await this.send();
    await this.learning;
    await this.keeping;
  }

  wasFull(scope: Scope): Promise<void> {
    return saveFullInventory(this.run.database, scope, this.run.startedAt);
  }

  noteSpelling(record: InventoryRecord): Promise<void> {
    return writeMarker(this.run.database, spellingMarker(record), cmvSpellingIn(record.elements));
  }

  private async write(batch: Candidate[]): Promise<void> {
    const { database, report } = this.run;
    const { results, woken } = await database.transaction((sql) => this.learn(sql, batch));
    if (woken > 0) new Signals(database).raise('translate');
    report.woken += woken;
    await this.keeping;
    this.keeping = awaitedLater(this.keep(batch, results));
  }

  private async learn(sql: Sql, batch: Candidate[]): Promise<{ results: OfferResult[]; woken: number }> {
    const owner = this.run.mappings.local.hubCode;
    const named = (key: 'id' | 'alias'): string[] => batch.flatMap(({ offer }) => offer[key] ?? []);
    const [, { known, damaged }] = await Promise.all([
      lockTranslation(sql),
      datedDonors(sql, owner, named('id'), named('alias')),
    ]);
    const book = new DonorBook(known);
    const isDamaged = ({ id, alias }: Offer): boolean =>
      damaged.some((one) => one.id === id || (!!alias && one.alias === alias));
    const results = batch.map(({ offer }) => (isDamaged(offer) ? DAMAGED : judgeOffer(offer, book)));
    await reportDamagedRows(
      sql,
      damaged.map(({ id }) => ({ kind: 'donor', owner, id })),
    );
    const changes = [...book.changes.values()];
    const keys = changes.flatMap(({ id, alias = id }) => [id, alias].map((name) => directoryKey('donor', owner, name)));
    const disproved = [...new Set(batch.flatMap(({ offer }) => offer.disproves))];
    const [woken] = await Promise.all([
      wakeEntries(sql, keys),
      saveDatedDonors(sql, owner, changes, known),
      noteDisprovedRules(sql, disproved),
    ]);
    return { results, woken };
  }

  /** Translation does not read the records themselves, so they need no lock. */
  private async keep(batch: Candidate[], results: OfferResult[]): Promise<void> {
    const { database, report } = this.run;
    const accepted = batch.filter((_, at) => !(results[at] instanceof Failure));
    await saveRecords(database, [...new Map(accepted.map(({ row }) => [row.kind + row.id, row])).values()]);
    batch.forEach((candidate, at) => reportResult(candidate, results[at], report));
  }
}
