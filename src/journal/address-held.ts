import type { Mappings } from '../config/mapping';
import type { Sql } from '../database/database';
import { addressesIn } from '../translation/directory/institutions';
import { sourceOf } from './entries';
import { requestsWithoutAddresses, saveAddresses, setPartnerAndLane, unaddressedAfter } from './unaddressed';

/**
 * Gives the messages that were held for want of a mapping the partner and lane that today's mappings give them.
 * They stay held, but a cancellation now finds them. The caller has the translation lock.
 */
export async function addressHeld(sql: Sql, mappings: Mappings): Promise<void> {
  for (let after: string | undefined = '0'; after;) {
    const entries = await unaddressedAfter(sql, after);
    const addressed = entries.flatMap((entry) => {
      const { partner, lane } = sourceOf(entry, mappings).address;
      return partner ? { id: entry.id, partner: partner.hubCode, lane } : [];
    });
    if (addressed.length > 0) await setPartnerAndLane(sql, addressed);
    after = entries.at(-1)?.id;
  }
}

/** A new address must also reach the requests that were open at the upgrade. Their statements say which they name. */
export async function nameAddresses(sql: Sql, mappings: Mappings): Promise<void> {
  const requests = (await requestsWithoutAddresses(sql)).map((entry) => {
    const source = sourceOf(entry, mappings);
    return { id: entry.id, addresses: source.kind === 'hub' ? addressesIn(source.item.statement.fields) : {} };
  });
  if (requests.length > 0) await saveAddresses(sql, requests);
}
