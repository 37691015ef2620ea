import { Failure } from '../common/failure';
import { partnerByCode } from '../config/partners';
import type { EntryToRepair } from './queries';
import { cancelledAmong } from './cancelled';
import type { Repair } from './repair';
import { UNMAPPED, whyNotRetry } from './rules';

/** What stands against a retry of each of `entries`, which are oldest first. It changes nothing. */
export async function obstaclesTo(
  { sql, mappings }: Pick<Repair, 'sql' | 'mappings'>,
  entries: readonly EntryToRepair[],
): Promise<Map<string, Failure | undefined>> {
  const candidates = entries.filter((entry) => !whyNotRetry(entry));
  const cancelled = await cancelledAmong({ sql, mappings }, candidates);
  return new Map(
    entries.map((entry) => [
      entry.id,
      whyNotRetry(entry) ??
        cancelled.get(entry.id) ??
        (entry.queue === 'wmda' && !partnerByCode(mappings, entry.partner) ? UNMAPPED : undefined),
    ]),
  );
}
