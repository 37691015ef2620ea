import type { DonorChange } from '../inventory-xml/diff/draft';
import type { Entry, NewEntry } from '../journal/journal';
import type { ReportedChange } from '../translation/core/delivery';
import type { Version } from '../translation/facts/version';
import type { ChangeContext, ChangeEntry } from './queries';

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
