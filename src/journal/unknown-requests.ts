import { isCode } from '../common/codes';
import type { Sql } from '../database/database';
import { label } from '../database/encryption/stored-form';
import type { Outcome } from '../translation/core/outcome';
import { type EntryType, REQUESTS } from '../translation/facts/request-kinds';
import type { Source } from '../translation/sources/source';
import { heldEntry } from './entries';
import type { Entry, NewEntry } from './journal';
import { STATES_BY_INDEX } from './states';

/** Only their sender hears that these were denied, and the side that waits for them does not. */
const RESULTS_AND_CANCELLATIONS: readonly EntryType[] = [
  ...(['TYP_RES', 'IDM_RES', 'RSV_RES', 'SMP_RES', 'SMP_ARR', 'NO_RES', 'REQ_CAN'] as const),
  ...(['typingResult', 'idmResult', 'reservationResponse', 'sampleResult', 'sampleArrival', 'cordReport'] as const),
  ...(['rejection', 'cancellation', 'release'] as const),
];

/** A follow-up may cross the denial of its request. Then both sides know all there is to know. */
async function wasEverSeen(sql: Sql, { partner, direction, refCode }: Entry, { address }: Source): Promise<boolean> {
  const [column, name] = direction === 'outbound' ? ['ref_code', refCode] : ['reference_message_id', address.cites];
  const found = await sql.query(
    `SELECT FROM journal WHERE ${column} = $1 AND (${STATES_BY_INDEX.join(' OR ')}) AND partner = $2 AND type = ANY ($3) LIMIT 1`,
    [label(name), partner, REQUESTS],
  );
  return found.length > 0;
}

/** The held entry by which an operator learns of a denied result or cancellation, whose request a restore may have lost. */
export async function unknownRequestEntry(
  sql: Sql,
  entry: Entry,
  source: Source,
  { code }: Outcome,
): Promise<NewEntry | undefined> {
  const { type, partner } = source.address;
  if (!isCode(code, 'REQUEST_UNKNOWN') || !RESULTS_AND_CANCELLATIONS.includes(type)) return undefined;
  if (await wasEverSeen(sql, entry, source)) return undefined;
  const cause = `Entry ${entry.id}, a ${type}, was denied because the gateway has never seen its request`;
  const { id: sourceId, direction, patient } = entry;
  return { ...heldEntry(Buffer.from(cause), { partner }, 'REQUEST_NEVER_SEEN', cause), sourceId, direction, patient };
}
