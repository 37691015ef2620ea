import { randomBytes } from 'node:crypto';
import { spoolFailure } from '../../common/files';
import type { Lead } from '../../database/database';
import type { EndedDelivery } from '../../journal/delivery-results';
import type { Entry } from '../../journal/journal';
import type { DeliveryResult } from '../../translation/core/delivery';
import { type Numbered, readSpoolBatch, recordSpoolBatch, unfinishedOf } from '../delivery-queries';
import type { LegacyContext } from '../legacy/queries';
import type { HubTransport } from '../transport';
import type { FromFolder } from './from-folder';
import type { WritersMark } from './spool-marks';

const DELIVERED: DeliveryResult = { status: 'delivered' };

const labelOf = (token: string, entry: Entry): string => `${token}-${entry.id}`;
const extensionOf = ({ context }: Entry): string | undefined => (context as LegacyContext).extension;

function inDoubt(number: number): DeliveryResult {
  const cause = `File ${number} or its folder vanished on the way. Ask whether it arrived, then retry or discard.`;
  return { status: 'held', code: 'SPOOL_IN_DOUBT', cause };
}

/**
 * Stages a batch, commits its numbers, then renames. Once the numbers are committed only the rename removes a staged
 * file, so after a crash the reader has had exactly those that are no longer staged.
 */
export class SpoolWriter implements HubTransport {
  /** `counter` names the series of numbers in Postgres. */
  constructor(
    private readonly folder: FromFolder,
    private readonly mark: WritersMark,
    private readonly counter: string,
    private readonly firstNumber = 1,
  ) {}

  recover(lead: Lead): Promise<EndedDelivery[]> {
    return this.inFolder(async (folder) => {
      // Listed before the query, which proves that we still lead: none of these is a successor's.
      const labels = new Set(await folder.stagedLabels());
      const batch = await readSpoolBatch(lead, this.counter);
      const unfinished = batch ? await unfinishedOf(lead, batch) : [];
      if (unfinished.length > 0 && !(await folder.exists())) {
        return unfinished.map(({ entry, number }) => ({ entry, result: inDoubt(number) }));
      }
      await folder.make();
      const ended: EndedDelivery[] = [];
      for (const numbered of unfinished) {
        const label = labelOf(batch!.token, numbered.entry);
        labels.delete(label);
        const had = !(await folder.isStaged(label));
        // Every file is missing from a share that has just been unmounted.
        if (had) await this.mark.require();
        ended.push(had ? { entry: numbered.entry, result: DELIVERED } : await this.publish(label, numbered));
      }
      for (const label of labels) await folder.unstage(label);
      if (ended.length > 0) await folder.sync();
      return ended;
    });
  }

  /** One that has its number already goes instead of the entries. */
  send(lead: Lead, entries: readonly Entry[], numbered?: Numbered): Promise<EndedDelivery[]> {
    return this.inFolder(async (folder) => {
      const token = randomBytes(6).toString('hex');
      await folder.make();
      const batch = numbered ? [numbered] : await this.number(lead, entries);
      await folder.stage(batch.map(({ entry }) => ({ label: labelOf(token, entry), content: entry.content })));
      // Files that were staged in an empty mount point would later pass for delivered.
      await this.mark.require();
      await lead.transaction((sql) => recordSpoolBatch(sql, this.counter, token, batch));
      await this.mark.noteNumber(this.counter, Math.max(...batch.map(({ number }) => number)));
      const ended: EndedDelivery[] = [];
      for (const one of batch) ended.push(await this.publish(labelOf(token, one.entry), one));
      await folder.sync();
      return ended;
    });
  }

  /** A number that a file already has, left by the old ECS, is passed over: the hub sees no gap. */
  private async number(lead: Lead, entries: readonly Entry[]): Promise<Numbered[]> {
    const last = await readSpoolBatch(lead, this.counter);
    let next = Math.max(this.firstNumber, last ? last.lastNumber + 1 : 0);
    const free = await this.folder.freeNumbers(next, entries.length);
    const batch: Numbered[] = [];
    for (const entry of entries) {
      const extension = extensionOf(entry);
      const number = !extension && free.has(next) ? next : await this.folder.freeNumber(next, extension);
      batch.push({ entry, number });
      next = number + 1;
    }
    return batch;
  }

  private async publish(label: string, { entry, number }: Numbered): Promise<EndedDelivery> {
    const published = await this.folder.publish(label, number, extensionOf(entry));
    if (!published) await this.mark.require();
    return { entry, result: published ? DELIVERED : inDoubt(number) };
  }

  private inFolder(work: (folder: FromFolder) => Promise<EndedDelivery[]>): Promise<EndedDelivery[]> {
    return this.mark
      .require()
      .then(() => work(this.folder))
      .catch((error: unknown) => {
        throw spoolFailure(error, 'SPOOL_UNWRITABLE', `Files cannot be written in ${this.folder.path}`);
      });
  }
}
