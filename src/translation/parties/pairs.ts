import type { Pair, Reservation } from '../facts/records';
import { dayOf } from '../fields/dates';
import type { Translation } from '../translation';

/** The ids of a patient and a donor, as in a correlation. */
interface PairIds {
  patient: string;
  donor: string;
}

const idOf = ({ patient, donor }: PairIds): string => `${patient}\n${donor}`;

export function pairOf(t: Translation, ids: PairIds): Pair {
  return t.facts.listing('pair', t.partner.hubCode, idOf(ids))?.detail ?? {};
}

export function updatePair(t: Translation, ids: PairIds, change: Pair): void {
  t.facts.list({ kind: 'pair', owner: t.partner.hubCode, id: idOf(ids), detail: { ...pairOf(t, ids), ...change } });
}

/** The reservation that was confirmed and has not been released. */
export function reservationOf(t: Translation, ids: PairIds): Reservation | undefined {
  const { reservation } = pairOf(t, ids);
  return reservation?.released || reservation?.requests.length === 0 ? undefined : reservation;
}

export function isReserved(t: Translation, ids: PairIds): boolean {
  const reservation = reservationOf(t, ids);
  const ends = [reservation && (reservation.until ?? '99999999'), pairOf(t, ids).reservedOnEmdis];
  return ends.some((day = '') => day >= dayOf(t.scene.now));
}

export function confirmReservation(
  t: Translation,
  request: PairIds & { id: string },
  dates: Pick<Reservation, 'until' | 'endDate'>,
): void {
  const requests = [...new Set([...(reservationOf(t, request)?.requests ?? []), request.id])];
  updatePair(t, request, { reservation: { requests, ...dates } });
}

/** The reservation is kept, marked, because the release may yet be denied. */
export function setReleased(t: Translation, ids: PairIds, released: boolean): void {
  const { reservation } = pairOf(t, ids);
  if (reservation) updatePair(t, ids, { reservation: { ...reservation, released } });
}
