import type { Partner } from '../config/mapping';
import { appendEntries } from '../journal/journal';
import { startSearches } from '../translation/lists/write';
import type { Scene } from '../translation/core/translation';
import type { Outcome } from '../translation/core/outcome';
import type { Job } from './job';

/** Starts the central searches that active patients lack. Each patient gets an entry in the journal. */
export async function startSearchesFor(job: Job, patients: readonly { id: string; partner: Partner }[]): Promise<void> {
  const { sql, batch } = job;
  const given = patients.map(({ id, partner }) => ({
    ...({ queue: 'translate', direction: 'outbound', state: 'done', type: 'startSearch' } as const),
    ...{ partner: partner.hubCode, patient: id, content: Buffer.from('{}'), context: {} },
  }));
  const ids = await appendEntries(sql, given);
  const entries = given.map((entry, at) => ({
    ...entry,
    id: ids[at] as string,
    attempts: 0,
    inDoubt: false,
    createdAt: batch.now,
  }));
  const outcomes = await batch.run(entries, (entry) => startSearches(job.scene(entry) as Scene, entry.patient));
  entries.forEach((entry, at) => batch.record(entry, outcomes[at] as Outcome, 'taken from an operator'));
  await job.audit('search.start', { messages: ids });
}
