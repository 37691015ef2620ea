import type { Sql } from '../database/database';
import type { EntryType } from '../translation/facts/request-kinds';
import type { Entry } from './journal';
import type { State, Transition } from './states';

/** The messages to and from each partner are counted by day, so that no page has to go through the journal. */

export type Way = 'sent' | 'heard';
export type Passed = [partner: string, way: Way];

/** These pass between the gateway and WMDA itself. */
const NOT_A_PARTNERS: readonly string[] = [
  'patient',
  'attachment',
  'alert',
  'alertUpdate',
  'ping',
  'matchList',
] satisfies (EntryType | 'matchList')[];

/** An entry that has a code has had its first turn already, and was counted then. */
export function wayOf(transition: Transition, { queue, direction, type, code }: Entry, state: State): Way | undefined {
  if (NOT_A_PARTNERS.includes(type)) return undefined;
  if (transition === 'translate') return direction === 'inbound' && !code ? 'heard' : undefined;
  const isForPartner = (queue === 'wmda' || queue === 'legacy') && direction === 'outbound';
  return transition === 'endDelivery' && isForPartner && state === 'done' ? 'sent' : undefined;
}

export async function countTraffic(sql: Sql, passed: readonly Passed[]): Promise<void> {
  if (passed.length === 0) return;
  await sql.query(
    `INSERT INTO traffic SELECT (now() AT TIME ZONE 'UTC')::date, partner, way, count(*), now()
     FROM unnest($1::text[], $2::text[]) AS given (partner, way) WHERE partner <> '' GROUP BY partner, way
     ON CONFLICT (partner, way, day) DO UPDATE SET count = traffic.count + excluded.count, latest = excluded.latest`,
    [passed.map(([partner]) => partner), passed.map(([, way]) => way)],
  );
}
