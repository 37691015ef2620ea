import { setImmediate as nextTurn } from 'node:timers/promises';
import { Failure } from '../common/failure';
import { unreadable } from '../inventory-xml/files/input';
import type { Content } from '../inventory-xml/files/walk';
import { decodeXml } from '../inventory-xml/read/decode';
import { type InventoryItem, InventoryReader } from '../inventory-xml/read/reader';
import { cmvSpellingIn, type InventoryHeader, type InventoryRecord, type RecordKind } from '../inventory-xml/record';
import { recordRow } from './queries';
import { offerOf } from '../translation/inventory/offer';
import { type Snapshot, snapshotOf } from '../translation/inventory/snapshot';
import type { DonorSink } from './donor-writer';
import type { FileLocation } from './report';
import type { ImportContext } from './run';

type Run = ImportContext & { startedAt: Date };

/** The INVENTORY that is being read, and the kinds of which it had an acceptable record. */
interface Current {
  header: InventoryHeader;
  snapshot: Snapshot;
  kinds: Set<RecordKind>;
  /** The first of its records that shows how it spells CMV. */
  spelled?: InventoryRecord;
}

/** The batch under way holds the translation's lock, and gets its turn after each slice of this size. */
const SLICE_BYTES = 16 * 1024;

class InventoryImport {
  private current?: Current;

  constructor(
    private readonly content: Content,
    private readonly run: Run,
    private readonly writer: DonorSink,
  ) {}

  async read(): Promise<void> {
    const reader = new InventoryReader();
    try {
      for await (const text of decodeXml(this.content.head, this.chunks())) {
        await this.take(reader.push(text));
        if (reader.stopped) break;
      }
      await this.take(reader.end());
    } finally {
      await this.writer.finish();
    }
  }

  private async *chunks(): AsyncIterable<Buffer> {
    const { content, run } = this;
    let bytes = 0;
    try {
      for await (const chunk of content.read()) {
        run.signal?.throwIfAborted();
        for (let at = 0; at < chunk.length; at += SLICE_BYTES) {
          yield chunk.subarray(at, at + SLICE_BYTES);
          await nextTurn();
        }
        run.report.progress(content.name, (bytes += chunk.length) / content.size);
      }
    } catch (error) {
      throw unreadable(error);
    }
  }

  private async take(items: Iterable<InventoryItem>): Promise<void> {
    for (const item of items) {
      if (item.type === 'end') {
        await this.close();
        continue;
      }
      const location = { file: this.content.name, ...item.at };
      if (location.record !== undefined) this.run.report.records++;
      if (item.type === 'fault') this.run.report.find(location, item.failure);
      else if (this.add(item.record, location)) await this.writer.send();
    }
  }

  private add(record: InventoryRecord, location: FileLocation): boolean {
    const { mappings, report } = this.run;
    try {
      const current = this.current?.header === record.header ? this.current : this.open(record.header);
      const { snapshot, kinds } = current;
      const offer = offerOf(record, snapshot, mappings);
      kinds.add(record.kind);
      if (!current.spelled && cmvSpellingIn(record.elements)) current.spelled = record;
      return this.writer.add({ location, offer, row: recordRow(offer.key, record, snapshot) });
    } catch (error) {
      if (!(error instanceof Failure)) throw error;
      report.find(location, error);
      return false;
    }
  }

  private open(header: InventoryHeader): Current {
    const snapshot = snapshotOf(header, this.run.startedAt);
    for (const note of snapshot.notes) this.run.report.note({ file: this.content.name }, note);
    return (this.current = { header, snapshot, kinds: new Set() });
  }

  private async close(): Promise<void> {
    const { current } = this;
    this.current = undefined;
    await this.writer.finish();
    if (current?.spelled) await this.writer.noteSpelling(current.spelled);
    if (!current?.snapshot.full) return;
    for (const kind of current.kinds) await this.writer.wasFull({ kind, ...current.snapshot });
  }
}

export function importInventory(content: Content, run: Run, writer: DonorSink): Promise<void> {
  return new InventoryImport(content, run, writer).read();
}
