import type { Mappings } from '../../config/mapping';
import type { Sql } from '../../database/database';
import { IS_FINISHED } from '../../journal/states';

/** When a request is overdue. Each piece of SQL is about a row of `correlation` that is named `found`. */

export interface DueRules {
  mappings: Pick<Mappings, 'partners'>;
  silenceMs: number;
}

export const IS_URGENT = "(found.detail->'urgent' IS NOT NULL)";
export const NETWORK = "CASE WHEN found.detail->'onEmdis' IS NULL THEN 'match-connect' ELSE 'emdis' END";

/** Null for a kind or a partner that has no due time. Hub codes and numbers are safe in the text of a query. */
function dueAt({ mappings }: DueRules): string {
  const ofPartners = mappings.partners.map(({ hubCode, dueDays, urgentDueDays }) => {
    const kinds = (Object.keys(dueDays) as (keyof typeof dueDays)[]).map((kind) => {
      const [usual, urgent] = [dueDays[kind], Math.min(dueDays[kind], urgentDueDays[kind])];
      return `WHEN '${kind}' THEN CASE WHEN ${IS_URGENT} THEN ${urgent} ELSE ${usual} END`;
    });
    return `WHEN '${hubCode}' THEN CASE found.kind ${kinds.join(' ')} END`;
  });
  return `(found.created_at + CASE found.partner ${ofPartners.join(' ')} END * interval '24 hours')`;
}

const silentAt = ({ silenceMs }: DueRules): string => `(found.created_at + interval '${silenceMs} milliseconds')`;

/** Any word of the partner's about the request counts. On EMDIS an acknowledgement is optional, so none is expected. */
const IS_UNACKNOWLEDGED = `found.requester = 'hub' AND found.detail->'onEmdis' IS NULL AND NOT EXISTS (
  SELECT FROM journal WHERE ref_code = found.ref_code COLLATE "default" AND ${IS_FINISHED}
    AND queue = 'translate' AND direction = 'inbound' AND id > found.id
    AND partner = found.partner COLLATE "default" AND patient = found.patient COLLATE "default" OFFSET 0)`;

export type Overdue = 'acknowledgement' | 'result';

/** What is overdue, or null. */
function overdueOf(rules: DueRules): string {
  return `CASE WHEN found.state <> 'open' THEN NULL
    WHEN ${silentAt(rules)} < now() AND ${IS_UNACKNOWLEDGED} THEN 'acknowledgement'
    WHEN ${dueAt(rules)} < now() THEN 'result' END`;
}

export const isOverdue = (rules: DueRules): string => `(found.state = 'open' AND ${overdueOf(rules)} IS NOT NULL)`;

/** What is known of a request beside its columns. */
export interface RequestStanding {
  urgent: boolean;
  network: 'match-connect' | 'emdis';
  /** It is known from an archive. If `dated` is false, its times are those of the import. */
  imported: boolean;
  dated: boolean;
  closedAt: Date | null;
  dueAt: Date | null;
  overdue: boolean;
  overdueFor: Overdue | null;
}

export async function withStanding<Request extends { id: string }>(
  sql: Sql,
  rules: DueRules,
  requests: readonly Request[],
): Promise<(Request & RequestStanding)[]> {
  const found = await sql.query<RequestStanding & { id: string }>(
    `SELECT id, ${IS_URGENT} AS urgent, ${NETWORK} AS network, detail ? 'imported' AS imported,
       detail ? 'version' OR NOT detail ? 'imported' AS dated, closed_at AS "closedAt", ${dueAt(rules)} AS "dueAt",
       ${overdueOf(rules)} AS "overdueFor"
     FROM correlation AS found WHERE id = ANY ($1)`,
    [requests.map(({ id }) => id)],
  );
  const byId = new Map(found.map((row) => [row.id, { ...row, overdue: row.overdueFor !== null }]));
  return requests.flatMap((request) =>
    byId.has(request.id) ? Object.assign(request, byId.get(request.id) as RequestStanding) : [],
  );
}

/** The open requests of one partner and requester that are overdue for one reason, or for none. */
export interface OpenRequests {
  partner: string;
  requester: 'hub' | 'partner';
  overdueFor: Overdue | null;
  count: number;
  urgent: number;
  /** When the last of them became overdue, in seconds since 1970. */
  newest: number | null;
}

export function countOpenRequests(sql: Sql, rules: DueRules): Promise<OpenRequests[]> {
  return sql.query(
    `SELECT partner, requester, overdue AS "overdueFor", count(*)::integer, count(*) FILTER (WHERE urgent)::integer AS urgent,
       date_part('epoch', max(CASE overdue WHEN 'result' THEN due WHEN 'acknowledgement' THEN silent END)) AS newest
     FROM (SELECT partner, requester, ${IS_URGENT} AS urgent, ${overdueOf(rules)} AS overdue, ${dueAt(rules)} AS due,
       ${silentAt(rules)} AS silent FROM correlation AS found WHERE state = 'open' OFFSET 0) AS request
     GROUP BY 1, 2, 3 ORDER BY 1, 2, 3`,
  );
}
