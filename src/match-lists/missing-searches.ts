import type { Mappings, Partner } from '../config/mapping';
import type { Sql } from '../database/database';
import { patientsWithWantedSearches } from './queries';
import { getsLists, lackingSearch } from '../translation/directory/wanted-searches';

/** The patients who are active at a partner and have no central search, as after `search` has moved. */
export async function patientsWithoutSearch(sql: Sql, mappings: Mappings): Promise<{ id: string; partner: Partner }[]> {
  const lacking: { id: string; partner: Partner }[] = [];
  for (let after: string | undefined = mappings.partners.some(getsLists) ? '' : undefined; after !== undefined;) {
    const page = await patientsWithWantedSearches(sql, mappings.local.hubCode, after);
    for (const { id, patient, wanted } of page) {
      const [partner] = patient ? lackingSearch(patient, wanted, mappings) : [];
      if (partner) lacking.push({ id, partner });
    }
    after = page.at(-1)?.id;
  }
  return lacking;
}

/** The directory may be encrypted, so counting reads every patient. The count is kept for many times as long as that takes. */
export class MissingSearches {
  private last = { count: 0, validUntil: 0 };

  async count(sql: Sql, mappings: Mappings): Promise<number> {
    const start = performance.now();
    if (start < this.last.validUntil) return this.last.count;
    const { length: count } = await patientsWithoutSearch(sql, mappings);
    const tookMs = performance.now() - start;
    this.last = { count, validUntil: tookMs < 100 ? 0 : start + tookMs * 20 };
    return count;
  }
}
