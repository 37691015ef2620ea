import { sqlCodes } from '../common/codes';
import { Failure } from '../common/failure';
import type { Database, Lead, Sql } from '../database/database';
import { moveNumbersPast, readSpoolBatch } from '../hub/delivery-queries';
import { generationOf, noteAdopted, noteGeneration, raisePosition, readInstallation } from '../hub/spool/mark-queries';
import { POSITION, readMark, type SpoolRoot, whyWrongDatabase, WMDA_SEQUENCE } from '../hub/spool/roots';
import { setState, stateAllows } from '../journal/states';
import type { WorkerName } from '../runtime/signals';
import { askAgainAfterRestore } from '../wmda/intake/inbox';
import type { Span } from '../wmda/intake/sequence';

export interface Recovery {
  /** Unset if a mark shows that the database has lost nothing. */
  restore?: {
    /** The last file number of each series. */
    numbers: [counter: string, number: number][];
    held: number;
    askedAgain?: Span;
    /** When the database's newest entry came. */
    newest?: Date;
  };
  /** The roots that had no mark of this database. */
  marked: string[];
  /** Files that the database has delivered into another folder than the one that is there now, such as a mount point. */
  elsewhere: { counter: string; from: number; to: number }[];
}

const WORKERS: WorkerName[] = [
  'hub-intake',
  'wmda-intake',
  'translate',
  'hub-delivery',
  'legacy-delivery',
  'wmda-delivery',
];

/** Mail that waits for its other parts, and changes that wait for a DIFF file, do no harm a second time. */
async function holdUnfinished(sql: Sql): Promise<number> {
  const held = await sql.query(
    `UPDATE journal SET ${setState('restore', 'held')}, code = ${sqlCodes('RESTORED')}, in_doubt = in_doubt OR queue = 'wmda',
       cause = 'The database was restored, and it may have gone since the backup',
       in_flight = false, number = NULL, retry_at = NULL, wait_key = NULL, wait_until = NULL
     WHERE ${stateAllows('restore')} AND queue <> 'upload' AND code IS DISTINCT FROM ${sqlCodes('ECS_AWAITING_MAIL')} RETURNING id`,
  );
  return held.length;
}

async function newestEntry(sql: Sql): Promise<Date | undefined> {
  return (await sql.query<{ at: Date }>('SELECT created_at AS at FROM journal ORDER BY id DESC LIMIT 1'))[0]?.at;
}

async function whileNoGatewayWorks<Result>(database: Database, work: () => Promise<Result>): Promise<Result> {
  const leads: Lead[] = [];
  try {
    for (const worker of WORKERS) {
      const lead = await database.lead(worker);
      if (!lead)
        throw new Failure('GATEWAY_RUNNING', 'A gateway is working on this database. Stop every replica first.');
      leads.push(lead);
    }
    return await work();
  } finally {
    await Promise.all(leads.map((lead) => lead.release()));
  }
}

/** Lets work go on after a restore, or with a spool that is new on purpose. It can be run again if it is cut short. */
export function recover(database: Database, roots: readonly SpoolRoot[]): Promise<Recovery> {
  return whileNoGatewayWorks(database, async () => {
    const marks = await Promise.all(roots.map(async ({ mark }) => ({ mark, says: await readMark(mark, true) })));
    const own = await readInstallation(database);
    const found = marks.filter(({ says }) => says.database);
    const faults = await Promise.all(found.map(({ mark, says }) => whyWrongDatabase(database, own, mark.root, says)));
    const mayBeBehind = found.length === 0 || faults.some(Boolean);
    const fromWmda = await Promise.all(found.map(({ mark }) => mark.count(WMDA_SEQUENCE)));
    const position = Math.max(own.position, ...found.map(({ says }) => says.position));

    const elsewhere: Recovery['elsewhere'] = [];
    for (const [counter, number] of found.flatMap(({ says }) => (says.database === own.id ? says.numbers : []))) {
      const last = (await readSpoolBatch(database, counter))?.lastNumber ?? 0;
      if (last > number) elsewhere.push({ counter, from: number + 1, to: last });
    }

    const restore = await database.transaction(async (sql) => {
      await raisePosition(sql, position);
      await noteAdopted(
        sql,
        roots.flatMap(({ roles }) => roles),
      );
      if (!mayBeBehind) return undefined;
      const numbers = found.flatMap(({ says }) => says.numbers);
      for (const [counter, number] of numbers) await moveNumbersPast(sql, counter, number);
      // Nobody knows what each side has been told since, so it gets every fact again with the next message that has it.
      await sql.query("DELETE FROM directory WHERE kind = 'told'");
      const askedAgain = await askAgainAfterRestore(sql, found.length > 0 ? Math.max(...fromWmda) : undefined);
      return { numbers, held: await holdUnfinished(sql), askedAgain, newest: await newestEntry(sql) };
    });

    // Only now may a gateway take the spool for this database's.
    const unmarked = marks.filter(({ says }) => says.database !== own.id).map(({ mark }) => mark);
    for (const mark of unmarked) {
      if (!(await mark.claim(own.id))) throw new Failure('SPOOL_UNWRITABLE', `No mark can be written in ${mark.root}.`);
      await mark.setCount(POSITION, position);
    }
    // Any other folder that has had this database's mark is now an older copy.
    for (const { mark, roles } of roots) {
      const generation = 1 + Math.max(generationOf(own, roles), (await mark.generation()) ?? 0);
      await mark.setGeneration(generation, true);
      await noteGeneration(database, roles, generation);
    }
    return { restore, elsewhere, marked: unmarked.map(({ root }) => root) };
  });
}
