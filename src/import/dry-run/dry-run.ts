import type { Facts } from '../../translation/facts/facts';
import type { DirectoryRow } from '../../translation/facts/records';
import { DonorBook } from '../../translation/inventory/learn';
import { type DonorSink, judgeOffer, reportResult } from '../donor-writer';
import { readFiles } from '../import-files';
import { importInventory } from '../import-inventory';
import type { ImportContext } from '../run';
import type { Readiness } from './readiness';
import { Replay } from './replay';

/** Teaches an inventory's donors to the rehearsal alone. */
function inMemory(book: DonorBook, facts: Facts, { mappings, report }: ImportContext): DonorSink {
  const nothing = (): Promise<void> => Promise.resolve();
  return {
    add(candidate) {
      reportResult(candidate, judgeOffer(candidate.offer, book), report);
      for (const { id, alias, detail } of book.changes.values())
        facts.putDirectoryRow({
          kind: 'donor',
          owner: mappings.local.hubCode,
          id,
          alias,
          detail,
        } satisfies DirectoryRow);
      for (const rule of candidate.offer.disproves) facts.disprovedRules.put({ rule });
      book.changes.clear();
      facts.directoryRows.takeChanges();
      facts.dropUndo();
      return false;
    },
    send: nothing,
    finish: nothing,
    wasFull: nothing,
    noteSpelling: nothing,
  };
}

/** Judges the hub's past traffic as if nothing were kept on EMDIS. It needs no database and changes nothing. */
export async function dryRun(paths: readonly string[], given: ImportContext): Promise<Readiness> {
  const partners = given.mappings.partners.map((partner) => ({ ...partner, keepOnEmdis: [] }));
  const run = { ...given, mappings: { ...given.mappings, partners }, startedAt: new Date() };
  const replay = new Replay(run.mappings);
  const donors = inMemory(new DonorBook([]), replay.rehearsal.facts, run);
  await readFiles(paths, run, {
    inventory: (content) => importInventory(content, run, donors),
    history: (statements) => replay.read(statements),
  });
  return replay.result();
}
