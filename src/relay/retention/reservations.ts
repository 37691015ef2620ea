import type { Pair } from '../../translation/facts/records';
import { dayOf } from '../../translation/fields/dates';

/** Confirmed, not released, and not past the later of its two dates. */
export function hasStandingReservation({ reservation, reservedOnEmdis = '' }: Pair, now = new Date()): boolean {
  if (reservedOnEmdis >= dayOf(now)) return true;
  if (!reservation || reservation.released || reservation.requests.length === 0) return false;
  return [reservation.until ?? '99999999', reservation.endDate ?? ''].some((day) => day >= dayOf(now));
}
