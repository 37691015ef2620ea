import { randomBytes } from 'node:crypto';
import { join } from 'node:path';
import { Failure } from '../../../common/failure';
import type { Partner } from '../../../config/mapping';
import { spoolFailure, spoolRoot } from '../../../hub/folders';
import { FromFolder } from '../../../hub/from-folder';
import type { Lead } from '../../../store/database';
import { type Numbered, readSpoolBatch, recordSpoolBatch, unfinishedOf } from '../../../store/hub-delivery';
import { firstNumbered } from '../../../store/hub-offers';
import type { Entry } from '../../../store/journal';
import type { DeliveryResult } from '../../../translation/delivery';
import type { Runtime } from '../../runtime';
import type { HubTransport, Outcome } from '../transport';

const DELIVERED: DeliveryResult = { fate: 'delivered' };

const labelOf = (token: string, entry: Entry): string => `${token}-${entry.id}`;

function inDoubt(number: number): DeliveryResult {
  const cause = `File ${number} or its folder vanished on the way. Ask whether the hub has it, then retry or discard.`;
  return { fate: 'held', code: 'SPOOL_IN_DOUBT', cause };
}

/**
 * Stages a batch, commits its numbers, then renames. Once the numbers are committed only the rename removes a staged
 * file, so after a crash the hub has had exactly those that are no longer staged.
 */
export class SpoolTransport implements HubTransport {
  private readonly folder?: FromFolder;
  private mayInherit = true;

  constructor(
    runtime: Runtime,
    private readonly partner: Partner,
  ) {
    const root = spoolRoot(runtime.settings, 'from');
    if (root) this.folder = new FromFolder(join(root, `from_${partner.hubCode}`));
  }

  async recover(lead: Lead): Promise<Outcome[]> {
    if (!this.folder) return [];
    return this.inFolder(async (folder) => {
      // Listed before the query, which proves that we still lead: none of these is a successor's.
      const labels = new Set(await folder.stagedLabels());
      const batch = await readSpoolBatch(lead, this.partner.hubCode);
      const unfinished = batch ? await unfinishedOf(lead, batch) : [];
      if (unfinished.length > 0 && !(await folder.exists())) {
        return unfinished.map(({ entry, number }) => ({ entry, result: inDoubt(number) }));
      }
      await folder.make();
      const outcomes: Outcome[] = [];
      for (const numbered of unfinished) {
        const label = labelOf(batch!.token, numbered.entry);
        labels.delete(label);
        const had = !(await folder.isStaged(label));
        outcomes.push(had ? { entry: numbered.entry, result: DELIVERED } : await publish(folder, label, numbered));
      }
      for (const label of labels) await folder.unstage(label);
      if (outcomes.length > 0) await folder.sync();
      return outcomes;
    });
  }

  send(lead: Lead, entries: readonly Entry[]): Promise<Outcome[]> {
    return this.inFolder(async (folder) => {
      const token = randomBytes(6).toString('hex');
      await folder.make();
      const batch = (await this.inherited(lead)) ?? (await this.number(lead, folder, entries));
      await folder.stage(batch.map(({ entry }) => ({ label: labelOf(token, entry), content: entry.content })));
      await lead.transaction((sql) => recordSpoolBatch(sql, this.partner.hubCode, token, batch));
      const outcomes: Outcome[] = [];
      for (const numbered of batch) outcomes.push(await publish(folder, labelOf(token, numbered.entry), numbered));
      await folder.sync();
      return outcomes;
    });
  }

  /** What the partner's former transport numbered and left pending goes first, and keeps its number. */
  private async inherited(lead: Lead): Promise<Numbered[] | undefined> {
    const found = this.mayInherit ? await firstNumbered(lead, this.partner.hubCode) : undefined;
    this.mayInherit = found !== undefined;
    return found && [found];
  }

  /** A number that a file already has, left by the old ECS, is passed over: the hub sees no gap. */
  private async number(lead: Lead, folder: FromFolder, entries: readonly Entry[]): Promise<Numbered[]> {
    const last = await readSpoolBatch(lead, this.partner.hubCode);
    let next = Math.max(this.partner.firstSpoolNumber, last ? last.lastNumber + 1 : 0);
    const free = await folder.freeNumbers(next, entries.length);
    const batch: Numbered[] = [];
    for (const entry of entries) {
      const number = free.has(next) ? next : await folder.freeNumber(next);
      batch.push({ entry, number });
      next = number + 1;
    }
    return batch;
  }

  private async inFolder(work: (folder: FromFolder) => Promise<Outcome[]>): Promise<Outcome[]> {
    const { folder, partner } = this;
    if (!folder) {
      throw new Failure('SPOOL_NOT_SET', `Messages from ${partner.hubCode} wait for a spool. Set BRIDGE_SPOOL_DIR.`);
    }
    return work(folder).catch((error: unknown) => {
      throw spoolFailure(error, 'SPOOL_UNWRITABLE', `Files for the hub cannot be written in ${folder.path}`);
    });
  }
}

async function publish(folder: FromFolder, label: string, { entry, number }: Numbered): Promise<Outcome> {
  return { entry, result: (await folder.publish(label, number)) ? DELIVERED : inDoubt(number) };
}
