import { DAY_MS } from '../common/durations';
import type { Mappings } from '../config/mapping';
import type { Sql } from '../database/database';
import { unpackJsonIfSound } from '../database/encryption/stored-form';
import { contradicts, isStanding, lastDayOf, NO_LAST_DAY } from '../translation/directory/reservations';
import type { Donor, Pair, Reservation, Side } from '../translation/facts/records';
import { upgraded } from '../translation/facts/upgrade';
import { dayOf } from '../translation/fields/dates';
import { ownerOf } from '../translation/fields/ids';
import { lookUp } from './facts';

/** Finds reservations by their last day, which stands unencrypted beside each pair's row. */

/** The last day of a row that an earlier release wrote. It sorts after every date. */
const UNREAD = '?';
const AT_ONCE = 500;
const PAIRS = `SELECT owner, id, detail, date_part('epoch', updated_at) * 1000 AS "storedAt" FROM directory WHERE kind = 'pair'`;

interface PairRow {
  owner: string;
  id: string;
  detail: Buffer;
  storedAt: number;
}

function reservationIn({ detail, storedAt }: PairRow): Reservation | undefined {
  const stored = unpackJsonIfSound<Pair>(detail);
  return stored && upgraded('pair', stored, Math.round(storedAt)).reservation;
}

/** Gives some rows of an earlier release their last day, under the translation's lock. True means that more are left. */
export async function readOlderPairs(sql: Sql): Promise<boolean> {
  const found = await sql.query<PairRow>(`${PAIRS} AND reserved_until = '${UNREAD}' LIMIT ${AT_ONCE}`);
  await sql.query(
    `UPDATE directory SET reserved_until = given.until FROM unnest($1::text[], $2::text[], $3::text[]) AS given (owner, id, until)
     WHERE kind = 'pair' AND directory.owner = given.owner AND directory.id = given.id`,
    [found.map(({ owner }) => owner), found.map(({ id }) => id), found.map((row) => lastDayOf(reservationIn(row)))],
  );
  return found.length === AT_ONCE;
}

export interface StandingReservation {
  partner: string;
  patient: string;
  donor: string;
  /** Whose patient it is. */
  requester: Side;
  /** Its last day, as YYYY-MM-DD. */
  until: string | null;
  /** Its last day is within the partner's `reservationWarningDays`. */
  expiring: boolean;
  network: 'match-connect' | 'emdis';
  /** The correlations that caused it. */
  requests: string[];
}

export interface ReservationSearch {
  partner?: string;
  patient?: string;
  donor?: string;
  expiring?: boolean;
  limit?: number;
  /** The `next` of the page before. */
  before?: string;
}

/** The reservations that stand, the one that ends first at the top. */
export async function findReservations(
  sql: Sql,
  mappings: Mappings,
  { partner, patient, donor, expiring, limit, before = '0' }: ReservationSearch,
): Promise<{ items: StandingReservation[]; next: string | null }> {
  const now = new Date();
  const warnedUpTo = Object.fromEntries(
    mappings.partners.map(({ hubCode, reservationWarningDays: days }) => [
      hubCode,
      dayOf(new Date(+now + days * DAY_MS)),
    ]),
  );
  const found = await sql.query<PairRow>(
    `${PAIRS} AND reserved_until BETWEEN $1 AND $2 AND owner = coalesce($3, owner)
       AND ($4::text IS NULL OR starts_with(id, $4 || chr(10))) AND ($5::text IS NULL OR split_part(id, chr(10), 2) = $5)
     ORDER BY reserved_until, owner, id LIMIT $6 OFFSET $7`,
    [
      dayOf(now),
      expiring ? Object.values(warnedUpTo).sort().at(-1) : NO_LAST_DAY,
      partner,
      patient,
      donor,
      limit,
      before,
    ],
  );
  const pairs = found.map((row) => {
    const [patientId = '', donorId = ''] = row.id.split('\n');
    const isOwn = ownerOf(patientId, mappings) === mappings.local.hubCode;
    return { row, patientId, donorId, isOwn, key: ['donor', isOwn ? row.owner : mappings.local.hubCode, donorId] };
  });
  const rows =
    pairs.length > 0
      ? await lookUp(
          sql,
          'directoryRow',
          pairs.map(({ key }) => key),
        )
      : [];
  const donors = new Map(rows.map(({ kind, owner, id, detail }) => [[kind, owner, id].join(), detail as Donor]));
  const items = pairs.flatMap(({ row, patientId, donorId, isOwn, key }): StandingReservation[] => {
    const reservation = reservationIn(row);
    if (!isStanding(reservation, now) || contradicts(donors.get(key.join()), patientId, reservation)) return [];
    const { until, onEmdis, requests } = reservation;
    return [
      {
        ...{ partner: row.owner, patient: patientId, donor: donorId, requester: isOwn ? 'hub' : 'partner' },
        until: until?.replace(/^(\d{4})(\d\d)/, '$1-$2-') ?? null,
        expiring: until !== undefined && until <= (warnedUpTo[row.owner] ?? ''),
        network: onEmdis ? 'emdis' : 'match-connect',
        requests,
      },
    ];
  });
  return {
    items: items.filter((item) => item.expiring === (expiring ?? item.expiring)),
    next: found.length === limit ? String(Number(before) + limit) : null,
  };
}
