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
