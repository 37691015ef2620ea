import { DonorBook } from '../../translation/inventory/learn';
import { type DonorSink, judgeOffer, reportResult } from '../donor-writer';
import { type Readers, readFiles } from '../import-files';
import { importInventory } from '../import-inventory';
import type { ImportContext } from '../run';
import { withScratch } from '../scratch/scratch';
import type { Readiness } from './readiness';
import { Replay } from './replay';

/** Teaches an inventory's donors to the rehearsal alone. */
function rehearsed({ rehearsal: { facts }, shelved }: Replay, { mappings, report }: ImportContext): DonorSink {
  const nothing = (): Promise<void> => Promise.resolve();
  const owner = mappings.local.hubCode;
  return {
    add(candidate) {
      const { id, alias } = candidate.offer;
      const known = [
        id && facts.directoryRow('donor', owner, id),
        alias && facts.directoryRowByAlias('donor', owner, alias),
      ];
      const book = new DonorBook(
        known.flatMap((row) => (row ? { id: row.id, alias: row.alias, detail: row.detail } : [])),
      );
      reportResult(candidate, judgeOffer(candidate.offer, book), report);
      for (const donor of book.changes.values()) facts.putDirectoryRow({ kind: 'donor', owner, ...donor });
      for (const rule of candidate.offer.disproves) facts.disprovedRules.put({ rule });
      facts.directoryRows.takeChanges();
      shelved.tidy();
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
  return withScratch(async (scratch) => {
    const replay = new Replay(run.mappings, scratch);
    const readers: Readers = {
      inventory: (content) => importInventory(content, run, rehearsed(replay, run)),
      history: (statements) => replay.read(statements),
    };
    await readFiles(paths, run, readers, scratch);
    return replay.result();
  });
}
