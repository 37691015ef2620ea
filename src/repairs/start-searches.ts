import type { Partner } from '../config/mapping';
import { appendOwnEntries } from '../journal/journal';
import type { Outcome } from '../translation/core/outcome';
import type { TranslationContext } from '../translation/core/translation';
import { startSearches } from '../translation/lists/write';
import type { Repair } from './repair';

/** Starts the central searches that active patients lack. Each patient gets an entry in the journal. */
export async function startSearchesFor(
  repair: Repair,
  patients: readonly { id: string; partner: Partner }[],
): Promise<void> {
  const { sql, batch } = repair;
  const given = patients.map(({ id, partner }) => ({
    direction: 'outbound' as const,
    type: 'startSearch',
    partner: partner.hubCode,
    patient: id,
    content: Buffer.from('{}'),
  }));
  const entries = await appendOwnEntries(sql, given, batch.now);
  const outcomes = await batch.run(entries, (entry) =>
    startSearches(repair.translationContext(entry) as TranslationContext, entry.patient),
  );
  entries.forEach((entry, at) => batch.record('translate', entry, outcomes[at] as Outcome, 'taken from an operator'));
  await repair.audit('search.start', { messages: entries.map(({ id }) => id) });
}
