import { type ErrorCode, sqlCodes } from '../common/codes';
import type { Sql } from '../database/database';
import { label } from '../database/encryption/stored-form';
import { readMarker, readMarkers, writeMarker } from '../database/markers';
import { type Column, rows } from '../database/rows';
import { inIndexOrder, lockKey } from '../database/session';
import { FAR_BEHIND, OWN_CALLS } from '../translation/facts/lanes';
import { type Entry, ENTRY_COLUMNS, type EntryRow, toEntryOrDamaged } from './journal';
import { IS_FINISHED, setState, type State, type StateAfter, stateAllows, type Transition } from './states';

/** Whoever changes facts or the state of an untranslated entry takes this first, until the end of the transaction. */
export async function lockTranslation(sql: Sql): Promise<void> {
  await sql.query(`SELECT pg_advisory_xact_lock(${lockKey("'translation'")})`);
}

/** The oldest pending entries of each partner in turn, so that a busy one holds up no other, until `bytes` is reached. */
export async function pendingSources<Context extends object>(
  sql: Sql,
  each: number,
  bytes: number,
): Promise<Entry<Context>[]> {
  // Comparing whole rows leaves journal_pending as the only index that is in this order.
  const next = (after: string): string =>
    `SELECT queue, partner FROM journal WHERE state = 'pending' AND ${after} ORDER BY queue, partner, id LIMIT 1`;
  const found = await inIndexOrder(sql, () =>
    sql.query<EntryRow>(
      `WITH RECURSIVE busy AS (
       (${next("(queue, partner) >= ('translate', '')")})
       UNION ALL
       SELECT later.* FROM busy, LATERAL (${next('(queue, partner) > (busy.queue, busy.partner)')}) AS later
       WHERE busy.queue = 'translate'),
     oldest AS (
     SELECT journal.*, row_number() OVER (PARTITION BY journal.partner ORDER BY journal.id) AS turn FROM busy, LATERAL (
       SELECT * FROM journal WHERE state = 'pending' AND (queue, partner, id) > (busy.queue, busy.partner, 0)
         AND (queue, partner) <= (busy.queue, busy.partner)
       ORDER BY queue, partner, id LIMIT $1) AS journal
     WHERE busy.queue = 'translate')
     SELECT ${ENTRY_COLUMNS} FROM (
       SELECT *, sum(octet_length(content)) OVER (ORDER BY turn, id) - octet_length(content) AS before FROM oldest
     ) AS journal WHERE before < $2 ORDER BY id`,
      [each, bytes],
    ),
  );
  return found.map(toEntryOrDamaged<Context>);
}

/** An entry's new state. The names that are left unset stay as they are. */
export interface Verdict<Name extends Transition = Transition> {
  id: string;
  state: StateAfter<Name>;
  code?: ErrorCode;
  cause?: string;
  waitKey?: string;
  waitUntil?: Date;
  account?: object;
  partner?: string;
  lane?: string;
  patient?: string;
  refCode?: string;
  referenceMessageId?: string;
}

const VERDICT: Column<Verdict>[] = [
  ['id', 'bigint', (row) => row.id],
  ['state', 'text', (row) => row.state],
  ['code', 'text', (row) => row.code],
  ['cause', 'text', (row) => row.cause?.replaceAll('\0', ' ')],
  ['wait_key', 'text', (row) => label(row.waitKey)],
  ['wait_until', 'timestamptz', (row) => row.waitUntil],
  ['account', 'json', (row) => row.account && JSON.stringify(row.account)],
  ['partner', 'text', (row) => row.partner],
  ['lane', 'text', (row) => label(row.lane)],
  ['patient', 'text', (row) => label(row.patient)],
  ['ref_code', 'text', (row) => label(row.refCode)],
  ['reference_message_id', 'text', (row) => label(row.referenceMessageId)],
];

export async function recordVerdicts(sql: Sql, verdicts: readonly Verdict[]): Promise<void> {
  if (verdicts.length === 0) return;
  const { table, values } = rows(VERDICT, verdicts);
  const kept = ['account', 'partner', 'lane', 'patient', 'ref_code', 'reference_message_id'];
  await sql.query(
    `UPDATE journal SET state = given.state, code = given.code, cause = given.cause, wait_key = given.wait_key,
       wait_until = given.wait_until, in_flight = false, retry_at = NULL,
       finished_at = CASE WHEN given.${IS_FINISHED} THEN now() END,
       ${kept.map((name) => `${name} = coalesce(given.${name}, journal.${name})`).join(', ')}
     FROM ${table} WHERE journal.id = given.id AND journal.id = ANY ($1)`,
    values,
  );
}

/** So many entries are woken behind one that has waited for a post. The next such wait may be just behind it. */
const NEAR_BEHIND = 8;

/**
 * Makes entries pending again, and with them those that stay behind in their lanes. Returns how many it woke. A row of
 * requests and cancellations would otherwise be gone through once for each of them.
 */
async function wakeWhere(sql: Sql, condition: string, ...values: unknown[]): Promise<number> {
  const isFar = `(lane.moves_on AND row_number() OVER (PARTITION BY lane.lane ORDER BY id) > ${NEAR_BEHIND})`;
  const [row] = await sql.query<{ woken: number }>(
    `WITH woken AS (UPDATE journal SET ${setState('wake', 'pending')} WHERE queue = 'translate' AND ${condition} RETURNING lane, code),
       lanes AS (SELECT lane, bool_and(code = ${sqlCodes('AWAITING_POST')}) AS moves_on FROM woken GROUP BY lane),
       behind AS (SELECT id, ${isFar} AS far, wait_key FROM lanes AS lane, LATERAL (
         SELECT id, wait_key FROM journal WHERE ${stateAllows('endWait')} AND wait_key = left('lane ' || lane.lane, 200) COLLATE "default"
         UNION ALL (SELECT id, wait_key FROM journal WHERE ${stateAllows('endWait')} AND lane = lane.lane AND wait_key = '${FAR_BEHIND}'
           ORDER BY id LIMIT ${NEAR_BEHIND})) AS follower),
       near AS (UPDATE journal SET ${setState('endWait', 'pending')} WHERE id = ANY (ARRAY(SELECT id FROM behind WHERE far IS NOT TRUE))),
       far AS (UPDATE journal SET wait_key = '${FAR_BEHIND}' WHERE id = ANY (ARRAY(SELECT id FROM behind WHERE far AND wait_key <> '${FAR_BEHIND}')))
     SELECT count(*)::integer AS woken FROM woken`,
    values,
  );
  return row?.woken ?? 0;
}

/** Wakes the entries that are far behind, in each lane where nothing before them is pending or waits for a call. */
export async function wakeFarBehind(sql: Sql): Promise<boolean> {
  const before = "SELECT FROM journal WHERE queue = 'translate' AND lane = far.lane AND id < far.first";
  const woken = await sql.query(
    `WITH free AS (
       SELECT lane FROM (SELECT lane, min(id) AS first FROM journal
         WHERE ${stateAllows('endWait')} AND wait_key = '${FAR_BEHIND}' GROUP BY lane) AS far
       WHERE NOT EXISTS (${before} AND state = 'pending' OFFSET 0)
         AND NOT EXISTS (${before} AND ${stateAllows('endWait')} AND code IN (${sqlCodes(...OWN_CALLS)}) OFFSET 0))
     UPDATE journal SET ${setState('endWait', 'pending')} WHERE ${stateAllows('endWait')} AND lane = ANY (ARRAY(SELECT lane FROM free))
       AND code = ${sqlCodes('BEHIND')} RETURNING 1`,
  );
  return woken.length > 0;
}

export async function wakeEntries(sql: Sql, keys: readonly string[]): Promise<number> {
  if (keys.length === 0) return 0;
  return wakeWhere(sql, `${stateAllows('wake')} AND wait_key = ANY ($1)`, [...new Set(keys)].map(label));
}

const OVERDUE = `${stateAllows('endWait')} AND wait_until <= $1 AND code <> ${sqlCodes('BEHIND')}`;

/** `horizon` has, for each partner, the time up to which deadlines have passed. */
export async function wakeOverdue(sql: Sql, horizon: ReadonlyMap<string, number>): Promise<void> {
  await Promise.all(
    [...horizon].map(([partner, at]) => wakeWhere(sql, `${OVERDUE} AND partner = $2`, new Date(at), partner)),
  );
}

export async function lookAtWaits(sql: Sql, now: Date): Promise<{ anyWaiting: boolean; anyOverdue: boolean }> {
  const [found] = await sql.query<{ anyWaiting: boolean; anyOverdue: boolean }>(
    `SELECT EXISTS (SELECT FROM journal WHERE state = 'waiting') AS "anyWaiting",
       EXISTS (SELECT FROM journal WHERE ${OVERDUE}) AS "anyOverdue"`,
    [now],
  );
  return found ?? { anyWaiting: false, anyOverdue: false };
}

export async function restartWaits(sql: Sql, until: Date): Promise<void> {
  const restart = (state: State): Promise<unknown> =>
    sql.query(
      `UPDATE journal SET wait_until = $1 WHERE state = '${state}' AND queue = 'translate' AND wait_until IS NOT NULL`,
      [until],
    );
  await Promise.all([restart('waiting'), restart('pending')]);
}

/** What was noted as listened to goes too, since it was by the clock as it stood before. */
export async function moveWaits(sql: Sql, ms: number): Promise<void> {
  const move = (state: State): Promise<unknown> =>
    sql.query(
      `UPDATE journal SET wait_until = wait_until + $1::float8 * interval '1 millisecond'
       WHERE state = '${state}' AND queue = 'translate' AND wait_until IS NOT NULL`,
      [ms],
    );
  const forget = sql.query("DELETE FROM marker WHERE starts_with(name, 'listened ')");
  await Promise.all([forget, move('waiting'), move('pending'), move('held')]);
}

export async function lastEntryId(sql: Sql): Promise<string> {
  const [row] = await sql.query<{ id: string }>('SELECT coalesce(max(id), 0) AS id FROM journal');
  return row?.id ?? '0';
}

/** Whether a message up to that id has yet to be translated for the first time. */
export async function anyUntried(sql: Sql, lastId: string): Promise<boolean> {
  const untried = "state = 'pending' AND queue = 'translate' AND code IS NULL AND id <= $1";
  return (await sql.query(`SELECT FROM journal WHERE ${untried} LIMIT 1`, [lastId])).length > 0;
}

/** Notes that all which these ways had brought by then is in the journal. It writes only if a wait depends on that. */
export async function noteListened(sql: Sql, ways: readonly string[], at: Date): Promise<void> {
  await sql.query(
    `INSERT INTO marker SELECT 'listened ' || way, jsonb_build_object('way', way, 'at', $3::float8) FROM unnest($2::text[]) AS way
     WHERE EXISTS (SELECT FROM journal WHERE ${OVERDUE}) ON CONFLICT (name) DO UPDATE SET value = excluded.value`,
    [at, ways, at.getTime()],
  );
}

/** Notes that the files which lay in the spool at a start are in the journal. */
export function noteBacklogRead(sql: Sql, at: Date): Promise<void> {
  return writeMarker(sql, 'backlog read', { at: at.getTime() });
}

export async function isBacklogReadSince(sql: Sql, since: number): Promise<boolean> {
  return ((await readMarker<{ at: number }>(sql, 'backlog read'))?.at ?? 0) >= since;
}

export async function readListened(sql: Sql): Promise<Map<string, number>> {
  const markers = await readMarkers<{ way: string; at: number }>(sql, 'listened ');
  return new Map(markers.map(({ way, at }) => [way, at]));
}
