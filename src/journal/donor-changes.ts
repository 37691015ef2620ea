import type { DonorChange } from '../inventory-xml/diff/draft';
import type { ReportedChange } from '../translation/core/delivery';
import type { Donor } from '../translation/facts/records';
import type { Version } from '../translation/facts/version';
import type { Entry, NewEntry } from './journal';
export interface ChangeContext {
  type: Donor['type'];
  /** When the gateway got the hub's message. */
  receivedAt: string;
  /** When the hub said it. Entries of format 1 lack it. */
  version?: Version;
}

export type ChangeEntry = Entry<ChangeContext>;

/** It has no partner, patient or REF_CODE, and a lane of its own, so that no message waits for it or withdraws it. */
export function changeEntry({ donor, type, version, ...change }: ReportedChange, source: Entry): NewEntry {
  const context: ChangeContext = { type, receivedAt: source.createdAt.toISOString(), version };
  return {
    queue: 'upload',
    direction: 'outbound',
    sourceId: source.sourceId ?? source.id,
    type: 'donorChange',
    partner: '',
    lane: `upload ${donor}`,
    donor,
    content: Buffer.from(JSON.stringify(change satisfies DonorChange)),
    context,
  };
}

export function changeIn({ content }: ChangeEntry): DonorChange {
  return JSON.parse(content.toString()) as DonorChange;
}

export function versionOfChange({ id, sourceId = id, context }: ChangeEntry): Version {
  return context.version ?? { at: Date.parse(context.receivedAt), id: Number(sourceId) };
}
