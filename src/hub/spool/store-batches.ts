import type { Lead, Session, Sql } from '../../database/database';
import type { Pause } from '../../emdis';
import type { NewEntry } from '../../journal/journal';
import { withFallback } from '../../journal/not-stored';
import type { HubReceiver } from '../hub-receiver';
import type { Part } from './part-reader';
import { modifiedAt } from './spool-file';

/** What a folder does with its part of a batch: in the transaction, and after the commit. */
interface Folder {
  saveTaken(sql: Sql, parts: readonly Part[]): Promise<void>;
  noteStored(lead: Lead, parts: readonly Part[]): Promise<void>;
}

interface FolderBatch {
  spool: Folder;
  parts: Part[];
}

/** Each folder keeps its own order, and among the folders the oldest file comes first. */
function oldestFirst(batches: readonly FolderBatch[]): Part[] {
  const timed = batches.flatMap(({ parts }) => {
    let at = 0;
    return parts.map((part) => ({
      part,
      at: (at = Math.max(at, ...part.files.map(({ stamp }) => modifiedAt(stamp)))),
    }));
  });
  return timed.sort((a, b) => a.at - b.at).map(({ part }) => part);
}

/** Stores the batches of several folders in one transaction. */
export async function storeBatches(
  receiver: HubReceiver,
  lead: Lead,
  session: Session,
  all: readonly FolderBatch[],
): Promise<void> {
  const batches = all.filter(({ parts }) => parts.length > 0);
  if (batches.length === 0) return;
  function* entries(): Generator<NewEntry | Pause> {
    for (const part of oldestFirst(batches)) yield* part.entries();
  }
  const received = await withFallback(session, async (sql, careful) => {
    await Promise.all(batches.map(({ spool, parts }) => spool.saveTaken(sql, parts)));
    return receiver.receive(sql, entries, careful);
  });
  for (const { spool, parts } of batches) await spool.noteStored(lead, parts);
  await received.announce();
}
