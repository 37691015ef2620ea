import type { Sql } from '../../database/database';
import { MAY_BE_ASKED_FOR } from '../../ecs-mail/queries/sent';
import { IS_FINISHED } from '../../journal/states';

const ROOT = 'coalesce(source_id, id)';

/** Both match the index journal_kept. An entry that was born finished has no `finished_at`. */
const KEPT = `content IS NOT NULL AND ${IS_FINISHED}`;
const ENDED = 'coalesce(finished_at, created_at)';

const ago = (seconds: string): string => `now() - ${seconds}::float8 * interval '1 second'`;

export interface Expired {
  id: string;
  /** As Postgres prints it: a Date would lose the microseconds that the next batch starts from. */
  endedAt: string;
}

/** The next finished entries that are that old and still have a body. */
export function expiredEntries(
  sql: Sql,
  seconds: number,
  after: Expired | undefined,
  limit: number,
): Promise<Expired[]> {
  return sql.query(
    `SELECT id, ${ENDED}::text AS "endedAt" FROM journal
     WHERE ${KEPT} AND ${ENDED} < ${ago('$1')} AND (${ENDED}, id) > ($2::timestamptz, $3::bigint)
     ORDER BY ${ENDED}, id LIMIT $4`,
    [seconds, after?.endedAt ?? '-infinity', after?.id ?? 0, limit],
  );
}

/** A request that an entry belongs to, and that would keep it if it were live. */
export interface Tie {
  entryId: string;
  partner: string;
  patient: string;
  donor: string;
  open: boolean;
}

/** An entry belongs to its patient's requests with its partner, unless it is about another donor. */
export function tiesOf(sql: Sql, ids: readonly string[]): Promise<Tie[]> {
  return sql.query(
    `SELECT entry.id AS "entryId", request.* FROM journal AS entry, LATERAL (
       SELECT partner, patient, donor, bool_or(state = 'open') AS open FROM correlation
       WHERE patient = entry.patient COLLATE "C" AND partner = entry.partner COLLATE "C"
         AND (entry.donor IS NULL OR id = coalesce(entry.source_id, entry.id) OR ref_code = entry.ref_code COLLATE "C"
           OR upper(entry.donor) COLLATE "C" IN (upper(donor), upper(detail->>'connectDonorId') COLLATE "C"))
       GROUP BY partner, patient, donor) AS request
     WHERE entry.id = ANY ($1)`,
    [ids],
  );
}

export interface Ages {
  seconds: number;
  /** How old an imported record may be for the DIFF upload to build on it. */
  uploadSeconds: number;
  hubCode: string;
}

/** A message and all that was made from it go together, once the last of them has been finished for long enough. */
const FINISHED_ROOTS = `SELECT ${ROOT} AS root FROM journal WHERE id = ANY ($1)
  EXCEPT SELECT ${ROOT} FROM journal WHERE state = 'pending'
  EXCEPT SELECT ${ROOT} FROM journal WHERE state IN ('waiting', 'held')`;
const LATELY_FINISHED = `SELECT FROM journal WHERE (id = root OR source_id = root AND ${IS_FINISHED})
  AND finished_at >= ${ago('$2')} OFFSET 0`;

/** A DIFF record is the imported one with every later change. The upload's age limit can be raised to a year. */
const BUILT_ON = `SELECT FROM inventory_record WHERE snapshot_at BETWEEN now() - interval '367 days' AND entry.created_at
  AND id = ANY (ARRAY[entry.donor COLLATE "C",
    (SELECT alias FROM directory WHERE kind = 'donor' AND owner = $4 AND id = entry.donor COLLATE "C")]) OFFSET 0`;

/** Removes the bodies and attachments of those entries that no other work needs. It waits for no entry's lock. */
export async function removeBodies(
  sql: Sql,
  ids: readonly string[],
  { seconds, uploadSeconds, hubCode }: Ages,
): Promise<{ bodies: number; attachments: number }> {
  const [removed] = await sql.query<{ bodies: number; attachments: number }>(
    `WITH ready AS (SELECT root FROM (${FINISHED_ROOTS}) AS finished WHERE NOT EXISTS (${LATELY_FINISHED})),
     bodies AS (
       UPDATE journal SET content = NULL, context = NULL WHERE id = ANY (ARRAY(
         SELECT id FROM journal AS entry WHERE id = ANY ($1) AND (${KEPT}) IS TRUE
           AND ${ROOT} = ANY (ARRAY(SELECT root FROM ready))
           AND NOT (queue = 'upload' AND state = 'done' AND (created_at >= ${ago('$3')} OR EXISTS (${BUILT_ON})))
           AND NOT EXISTS (${MAY_BE_ASKED_FOR})
         FOR UPDATE SKIP LOCKED)) RETURNING id),
     files AS (DELETE FROM attachment WHERE entry_id = ANY (ARRAY(SELECT id FROM bodies)) RETURNING id)
     SELECT (SELECT count(*) FROM bodies)::integer AS bodies, (SELECT count(*) FROM files)::integer AS attachments`,
    [ids, seconds, uploadSeconds, hubCode],
  );
  return removed ?? { bodies: 0, attachments: 0 };
}

/**
 * Forgets old idempotency keys and WMDA's message ids; a spool file's row goes with its file. WMDA's ids age only up to
 * the last good poll, since a message that was stored and not yet consumed comes again after an outage of any length.
 */
export async function pruneIntake(sql: Sql, seconds: number, limit: number): Promise<number> {
  const pruned = await sql.query(
    `DELETE FROM intake WHERE key = ANY (ARRAY(
       SELECT key FROM intake WHERE NOT starts_with(key, 'spool ') AND created_at < ${ago('$1')}
         AND (key ~ '^(http|ecs) ' OR starts_with(key, 'wmda') AND created_at <
           (SELECT (value->>'at')::timestamptz FROM marker WHERE name = 'last poll') - $1::float8 * interval '1 second')
       ORDER BY created_at LIMIT $2)) RETURNING 1`,
    [seconds, limit],
  );
  return pruned.length;
}

/** The trail's trigger lets a DELETE pass only in a transaction that has said so. */
export async function pruneAudit(sql: Sql, seconds: number, limit: number): Promise<number> {
  await sql.query("SELECT set_config('emdis_bridge.audit_retention', 'on', true)");
  const pruned = await sql.query(
    `DELETE FROM audit WHERE id = ANY (ARRAY(SELECT id FROM audit WHERE at < ${ago('$1')} ORDER BY at LIMIT $2)) RETURNING 1`,
    [seconds, limit],
  );
  return pruned.length;
}
