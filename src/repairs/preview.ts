import { uploadIsOn } from '../config/settings/upload';
import { Batch } from '../journal/batch';
import { type SourceContext, sourceOf } from '../journal/entries';
import { type Entry, ENTRY_COLUMNS, type EntryRow, toEntryOrDamaged } from '../journal/journal';
import { translateEntries } from '../journal/translate-entries';
import type { Repair } from './repair';

/** What an action would lead to, found by doing it in a transaction that is then rolled back. */
export interface Preview<Result = unknown> {
  result: Result;
  /** What would be on its way to the hub, the partners and WMDA. */
  deliveries: Entry[];
  /** The messages that would be translated and not get through. */
  stopped: Pick<Entry, 'id' | 'type' | 'state' | 'code' | 'cause'>[];
  /** More would follow than is listed. */
  isPartial: boolean;
}

const MOST_ENTRIES = 200;
/** A message that gets through can wake others. */
const MOST_ROUNDS = 4;

/** The rows that this transaction has added or changed. */
const TOUCHED = 'xmin = pg_current_xact_id()::xid';

async function madePending({ sql }: Repair, queues: string): Promise<Entry<SourceContext>[]> {
  const found = await sql.query<EntryRow>(
    `SELECT ${ENTRY_COLUMNS} FROM journal WHERE state = 'pending' AND ${queues} AND ${TOUCHED}
     ORDER BY id LIMIT ${MOST_ENTRIES + 1}`,
  );
  return found.map(toEntryOrDamaged<SourceContext>);
}

/** Call it after the action has been saved. It does the translator's next steps too. */
export async function followAction<Result>(repair: Repair, result: Result): Promise<Preview<Result>> {
  const { sql, mappings, settings } = repair;
  const translated: string[] = [];
  let pending = await madePending(repair, "queue = 'translate'");
  for (let round = 0; round < MOST_ROUNDS && pending.length > 0 && translated.length <= MOST_ENTRIES; round++) {
    const batch = new Batch(sql, mappings, uploadIsOn(settings));
    const turns = pending.map((entry) => ({
      entry,
      source: sourceOf(entry, mappings),
      expired: !!entry.waitUntil && entry.waitUntil <= batch.now,
    }));
    await translateEntries(batch, turns, repair);
    translated.push(...pending.map(({ id }) => id));
    pending = await madePending(repair, "queue = 'translate'");
  }
  const deliveries = await madePending(repair, "queue <> 'translate'");
  const stopped = await sql.query<Preview['stopped'][number]>(
    "SELECT id, type, state, code, cause FROM journal WHERE id = ANY ($1) AND state NOT IN ('done', 'pending') ORDER BY id",
    [translated],
  );
  return { result, deliveries, stopped, isPartial: pending.length > 0 || deliveries.length > MOST_ENTRIES };
}
