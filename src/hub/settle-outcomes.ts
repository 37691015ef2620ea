import type { Lead } from '../database/database';
import { dropNumbers } from './delivery-queries';
import type { Entry } from '../journal/journal';
import { isDueForLastCheck, type Translator } from '../journal/translator';
import type { Outcome } from './transport';

/** Commits how deliveries have ended. One that was not delivered gives up its number. */
export async function settleOutcomes(lead: Lead, translator: Translator, outcomes: Outcome[]): Promise<void> {
  if (outcomes.length === 0) return;
  const undelivered = outcomes.filter(({ result }) => result.fate !== 'delivered').map(({ entry }) => entry.id);
  const announce = await lead.transaction(async (sql) => {
    await dropNumbers(sql, undelivered);
    return translator.settle(sql, outcomes);
  });
  announce();
}

/** Gives the entries that the last check lets go. */
export async function checkLeaving(lead: Lead, translator: Translator, entries: Entry[]): Promise<Entry[]> {
  if (!entries.some(isDueForLastCheck)) return entries;
  const { going, announce } = await lead.transaction((sql) => translator.checkLeaving(sql, entries));
  announce?.();
  return going;
}
