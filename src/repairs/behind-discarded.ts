import { partnerByCode } from '../config/partners';
import { fillNumber } from '../ecs-mail/refused-mail';
import { readFml } from '../emdis';
import { ENTRY_COLUMNS, type EntryRow, rewriteEntry, toEntryOrDamaged } from '../journal/journal';
import { LostFacts } from '../translation/operator/needed-facts';
import { fmlOptions } from '../translation/sources/source';
import type { EntryToRepair } from './queries';
import type { Repair } from './repair';

const PAGE = 200;

/** Lets the files behind a discarded one stand without it. One with a number has been offered, and stays as it is. */
export async function mendFilesBehind({ sql, mappings }: Repair, discarded: EntryToRepair): Promise<void> {
  const partner = partnerByCode(mappings, discarded.partner);
  if (!partner) return;
  if (partner.transport === 'ecs') await fillNumber(sql, discarded.id);
  const lost = new LostFacts(readFml(discarded.content, fmlOptions(partner)));
  for (let after: string | undefined = discarded.id; after && !lost.isEmpty;) {
    const rows: EntryRow[] = await sql.query<EntryRow>(
      `SELECT ${ENTRY_COLUMNS} FROM journal
       WHERE queue = 'hub' AND state = 'pending' AND partner = $1 AND id > $2 AND number IS NULL ORDER BY id LIMIT $3`,
      [partner.hubCode, after, PAGE],
    );
    for (const entry of rows.map(toEntryOrDamaged)) {
      const content = entry.damaged ? undefined : lost.addTo(readFml(entry.content, fmlOptions(partner)));
      if (content) await rewriteEntry(sql, { ...entry, content });
    }
    after = rows.at(-1)?.id as string | undefined;
  }
}
