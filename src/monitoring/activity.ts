import type { Mappings } from '../config/mapping';
import { routesOf, type Routes } from '../config/partners';
import type { Sql } from '../database/database';
import { refusedCancellations, tally } from './health/figures';
import type { Situation } from './health/problems';
import { ofPartner, overdueRequests, sumOf } from './overdue/outstanding';
import type { Backlog } from './queries';

/** What has passed between the hub and its partners. Days are those of UTC. */

export const DAYS_SHOWN = 30;
const FIRST_DAY = `(now() AT TIME ZONE 'UTC')::date - ${DAYS_SHOWN - 1}`;
const SINCE = `(${FIRST_DAY})::timestamp AT TIME ZONE 'UTC'`;
const dayOf = (time: string): string => `(${time} AT TIME ZONE 'UTC')::date`;

export interface Day {
  /** YYYY-MM-DD. */
  day: string;
  sent: number;
  heard: number;
  /** The requests that the hub made, and that partners made. */
  asked: number;
  wasAsked: number;
  answered: number;
  /** Requests that were denied, or rejected by NO_RES. */
  refused: number;
  cancelled: number;
  /** The median time from one of the hub's requests to the answer that came on this day. */
  answerSeconds: number | null;
}

/** The last days, oldest first, for all partners or for one. */
export function readDays(sql: Sql, partner?: string): Promise<Day[]> {
  const own = '($1::text IS NULL OR partner = $1)';
  const figures = ['sent', 'heard', 'asked', 'wasAsked', 'answered', 'refused', 'cancelled'];
  return sql.query(
    `WITH messages AS (
       SELECT day, sum(count) FILTER (WHERE way = 'sent') AS sent, sum(count) FILTER (WHERE way = 'heard') AS heard
       FROM traffic WHERE day >= ${FIRST_DAY} AND ${own} GROUP BY day),
     opened AS (
       SELECT ${dayOf('created_at')} AS day, count(*) FILTER (WHERE requester = 'hub') AS asked,
         count(*) FILTER (WHERE requester = 'partner') AS "wasAsked"
       FROM correlation WHERE created_at >= ${SINCE} AND ${own} GROUP BY 1),
     closed AS (
       SELECT ${dayOf('closed_at')} AS day, count(*) FILTER (WHERE state = 'answered') AS answered,
         count(*) FILTER (WHERE state IN ('denied', 'rejected')) AS refused,
         count(*) FILTER (WHERE state = 'cancelled') AS cancelled,
         percentile_disc(0.5) WITHIN GROUP (ORDER BY date_part('epoch', closed_at - created_at))
           FILTER (WHERE state = 'answered' AND requester = 'hub' AND closed_at > created_at) AS seconds
       FROM correlation WHERE closed_at >= ${SINCE} AND ${own} AND NOT detail ? 'closedByHand' GROUP BY 1)
     SELECT to_char(day, 'YYYY-MM-DD') AS day, seconds AS "answerSeconds",
       ${figures.map((name) => `coalesce("${name}", 0)::integer AS "${name}"`).join(', ')}
     FROM (SELECT ${FIRST_DAY} + later AS day FROM generate_series(0, ${DAYS_SHOWN - 1}) AS later) AS days
     LEFT JOIN messages USING (day) LEFT JOIN opened USING (day) LEFT JOIN closed USING (day) ORDER BY 1`,
    [partner],
  );
}

export interface PartnerStatus extends Routes {
  hubCode: string;
  ion: number;
  transport: string;
  lastSent: Date | null;
  lastHeard: Date | null;
  openRequests: number;
  overdueRequests: number;
  /** Of the last 30 days, in either direction. */
  refusedRequests: number;
  refusedCancellations: number;
  expiringReservations: number;
  uncollectedFiles: number;
  backlog: Backlog;
}

type Counted = Pick<PartnerStatus, 'lastSent' | 'lastHeard' | 'refusedRequests'>;

export async function readPartners(sql: Sql, { partners }: Mappings, situation: Situation): Promise<PartnerStatus[]> {
  const latest = (way: string): string =>
    `(SELECT latest FROM traffic WHERE partner = code AND way = '${way}' ORDER BY day DESC LIMIT 1)`;
  const counts = await sql.query<Counted>(
    `SELECT ${latest('sent')} AS "lastSent", ${latest('heard')} AS "lastHeard", coalesce(count, 0) AS "refusedRequests"
     FROM unnest($1::text[]) WITH ORDINALITY AS given (code, position) LEFT JOIN (
       SELECT partner, count(*)::integer FROM correlation WHERE closed_at >= ${SINCE} AND state IN ('denied', 'rejected')
       GROUP BY partner) AS refused ON refused.partner = code ORDER BY position`,
    [partners.map(({ hubCode }) => hubCode)],
  );
  return partners.map((partner, at) => {
    const { hubCode, ion, transport } = partner;
    const outstanding = ofPartner(situation.outstanding ?? {}, hubCode);
    const groups = situation.figures?.groups.filter((group) => group.partner === hubCode) ?? [];
    return {
      ...{ hubCode, ion, transport, ...routesOf(partner), ...(counts[at] as Counted) },
      openRequests: sumOf(outstanding.requests),
      overdueRequests: sumOf(overdueRequests(outstanding)),
      refusedCancellations: sumOf(refusedCancellations({ groups })),
      expiringReservations: outstanding.reservations?.length ?? 0,
      uncollectedFiles: sumOf(outstanding.files),
      backlog: { pending: tally(groups, 'pending'), waiting: tally(groups, 'waiting'), held: tally(groups, 'held') },
    };
  });
}
