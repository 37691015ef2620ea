import type { ErrorCode } from '../../common/codes';
import type { Sql } from '../../database/database';
import { checkStatement, wrongValues } from '../../emdis';
import { Batch } from '../../journal/batch';
import { lockTranslation } from '../../journal/translate-queue';
import { requestKey } from '../../translation/directory/requests';
import type { DirectoryRow } from '../../translation/facts/records';
import { learnFromHistory, requestsInReach, versionOfArchived } from '../../translation/history/learn';
import { REQUEST_KINDS } from '../../translation/legacy/kinds';
import type { ImportRun } from '../run';
import { importedAmong, markImported, reserveIds } from './queries';
import type { Archived } from './statements';

export interface Learnt {
  /** Those that were not imported before, in order. An `early` one has come before its request. */
  fresh: { archived: Archived; early?: true; fault?: { code: ErrorCode; cause: string } }[];
  added: DirectoryRow[];
  requests: number;
  woken: number;
}

/** Any other follow-up tells what its request was, and can be learnt without it. */
const needsRequest = ({ type, fields }: Archived['item']['statement']): boolean =>
  type === 'IDM_RES' || (type === 'MSG_DEN' && (fields.MSG_CODE ?? '') in REQUEST_KINDS);

/** Learns some statements in the caller's transaction. With `patient` false, none waits for its request. */
export async function learnBatch(
  sql: Sql,
  all: readonly Archived[],
  run: ImportRun,
  patient: boolean,
): Promise<Learnt> {
  const { mappings } = run;
  await lockTranslation(sql);
  const done = await importedAmong(
    sql,
    all.map(({ digest }) => digest),
  );
  // One archive may have been given twice, as a folder and as a zip file.
  const items = all.filter(({ digest }) => !done.has(digest) && done.add(digest));
  if (items.length === 0) return { fresh: [], added: [], requests: 0, woken: 0 };
  const ids = await reserveIds(sql, items.length);
  const batch = new Batch(sql, mappings);
  const { facts, now } = batch;
  const fresh = await batch.run([...items.entries()], ([at, archived]): Learnt['fresh'][number] => {
    const { item, from, partner } = archived;
    const id = ids[at] as string;
    const entry = { id, receivedAt: now, version: versionOfArchived(archived.moment, id, now), expired: false };
    const translationContext = { mappings, facts, partner, now, entry };
    const checked = checkStatement(item.statement);
    const { statement } = checked;
    if (patient && needsRequest(statement) && requestsInReach(statement, translationContext).length === 0)
      return { archived, early: true };
    const unlearnt = learnFromHistory(statement, from, translationContext);
    // EMDIS has carried a statement with a wrong value all the same, so its request counts.
    const [wrong] = wrongValues(checked);
    return { archived, fault: wrong ? { code: wrong.code, cause: `${wrong.field} ${wrong.cause}` } : unlearnt };
  });
  const opened = facts.correlations.added();
  batch.wake(...opened.map(({ partner, refCode }) => requestKey(partner, refCode)));
  const [woken] = await Promise.all([
    batch.save(),
    markImported(
      sql,
      fresh.flatMap(({ archived, early }) => (early ? [] : archived.digest)),
    ),
  ]);
  return { fresh, added: facts.directoryRows.added(), requests: opened.length, woken };
}
