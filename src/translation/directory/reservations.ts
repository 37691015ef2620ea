import type { Translation } from '../core/translation';
import { versionOf } from '../facts/merge';
import type { Correlation, Donor, Pair, Reservation } from '../facts/records';
import { isNewer, notBefore, STORED, type Version } from '../facts/version';
import { dayOf } from '../fields/dates';
import { ownerOf } from '../fields/ids';
import { OVERTAKEN, Refusal } from '../fields/stops';
import { isSearchingOnEmdis, patientOnEmdis, requestsOnEmdis } from './on-emdis';
import { allRequestsOfPair, madeAfter } from './requests';

/** The one reservation of each pair, in both roles and on both networks. */

/** The ids of a patient and a donor, as in a correlation. */
export interface PairIds {
  patient: string;
  donor: string;
}

const idOf = ({ patient, donor }: PairIds): string => `${patient}\n${donor}`;

export function pairOf(t: Translation, ids: PairIds): Pair {
  return t.facts.directoryRow('pair', t.partner.hubCode, idOf(ids))?.detail ?? {};
}

export function updatePair(t: Translation, ids: PairIds, change: Pair): void {
  t.facts.putDirectoryRow({
    kind: 'pair',
    owner: t.partner.hubCode,
    id: idOf(ids),
    detail: { ...pairOf(t, ids), ...change },
  });
}

/** What each event does to the reservation, and whose word it is. */
const EVENTS = {
  /** A confirmed reservation response or cord report, or RSV_NOT. */
  confirmed: { effect: 'cause', by: 'donor side' },
  /** A donor block, a DONOR_CB or a list's row that says RS for this patient. */
  reserved: { effect: 'begin', by: 'donor side' },
  /** SMP_RES with DON_ACCPT Y. */
  accepted: { effect: 'cause', by: 'patient side' },
  /** A reservation response that says no. */
  declined: { effect: 'dropCause', by: 'donor side' },
  /** A donor who is AV, TU, DE or reserved for another patient. */
  unavailable: { effect: 'end', by: 'donor side' },
  /** A release, DON_ACCPT N, STP, or REQ_CAN for its cause if nothing else wants the donor. */
  released: { effect: 'end', by: 'patient side' },
  /** REQ_CAN for its cause while the donor is still wanted. */
  givenUp: { effect: 'giveUpCause', by: 'patient side' },
} as const;

export interface ReservationEvent extends Pick<Reservation, 'until' | 'endDate'> {
  request?: Correlation;
  version?: Version;
}

interface Change extends ReservationEvent {
  by: NonNullable<Reservation['endedBy']>;
  entryId: string;
}

function begin(before: Reservation | undefined, { request, until, endDate, entryId }: Change): Reservation {
  const moved = endDate !== undefined && endDate !== before?.endDate;
  return {
    ...before,
    requests: before?.requests.length ? before.requests : request ? [request.id] : [],
    began: before?.began ?? entryId,
    until: until ?? (moved ? endDate : before?.until),
    endDate: endDate ?? before?.endDate,
    onEmdis: before?.onEmdis || request?.detail.onEmdis,
  };
}

/** Each gets the reservation that stands, and gives the new one; nothing leaves it as it is. */
const EFFECTS: Record<
  (typeof EVENTS)[keyof typeof EVENTS]['effect'],
  (before: Reservation | undefined, change: Change) => Reservation | undefined
> = {
  begin,
  cause: (before, change) => {
    const after = begin(before, change);
    const id = change.request?.id;
    const givenUp = after.givenUp?.filter((other) => other !== id);
    return { ...after, givenUp, requests: [...new Set([...after.requests, ...(id ? [id] : [])])] };
  },
  dropCause: (before, { request, by }) => {
    if (!request || !before?.requests.includes(request.id)) return undefined;
    const requests = before.requests.filter((id) => id !== request.id);
    return requests.length > 0 ? { ...before, requests } : { ...before, endedBy: by };
  },
  // A release is noted even if nothing stands, since an older confirmation may still be on its way.
  end: (before, { by }) => (before || by === 'patient side' ? { requests: [], ...before, endedBy: by } : undefined),
  giveUpCause: (before, { request }) =>
    before && request && { ...before, givenUp: [...new Set([...(before.givenUp ?? []), request.id])] },
};

/** An inventory ends a reservation without any message about the pair, so the donor's own record is asked too. */
export function contradicts(donor: Donor | undefined, patient: string, { version }: Reservation): boolean {
  const { D_STATUS = 'RS', RSV_PAT = patient } = donor?.fields ?? {};
  const saidAt = versionOf(donor, 'D_STATUS');
  return (D_STATUS !== 'RS' || RSV_PAT !== patient) && !!saidAt && saidAt.from !== STORED && isNewer(saidAt, version);
}

function isContradicted(t: Translation, { patient, donor }: PairIds, reservation: Reservation): boolean {
  const owner = ownerOf(patient, t.context.mappings) === t.local.hubCode ? t.partner : t.local;
  return contradicts(t.facts.directoryRow('donor', owner.hubCode, donor)?.detail, patient, reservation);
}

export const NO_LAST_DAY = '99999999';

/** Nothing, if somebody has ended it. */
export function lastDayOf(reservation: Reservation | undefined): string | undefined {
  return reservation && !reservation.endedBy ? (reservation.until ?? NO_LAST_DAY) : undefined;
}

/** By the pair's own row alone: it has not ended, and its last day has not passed. */
export function isStanding(reservation: Reservation | undefined, now: Date): reservation is Reservation {
  return (lastDayOf(reservation) ?? '') >= dayOf(now);
}

/** The pair's reservation, if it stands. */
export function reservationOf(t: Translation, ids: PairIds): Reservation | undefined {
  const { reservation } = pairOf(t, ids);
  return isStanding(reservation, t.context.now) && !isContradicted(t, ids, reservation) ? reservation : undefined;
}

/** Whether somebody has ended the pair's reservation, as opposed to its running out. */
export function hasEnded(t: Translation, ids: PairIds): boolean {
  const { reservation } = pairOf(t, ids);
  return !!reservation && (!!reservation.endedBy || isContradicted(t, ids, reservation));
}

export function changeReservation(
  t: Translation,
  ids: PairIds,
  name: keyof typeof EVENTS,
  event: ReservationEvent = {},
): void {
  const { effect, by } = EVENTS[name];
  const { reservation: stored } = pairOf(t, ids);
  const saidAt = notBefore(event.version ?? t.version, event.request?.detail.version);
  // Whatever the clocks say, an answer cannot have crossed a release that was sent before its request.
  const isAskedSince =
    effect === 'cause' &&
    !!event.request &&
    !!stored?.version &&
    stored.endedBy === 'patient side' &&
    madeAfter(event.request, stored.version);
  const isOlder = stored?.version !== undefined && isNewer(stored.version, saidAt) && !isAskedSince;
  // The patient side's word takes effect when it arrives, also if it has crossed a confirmation.
  const arrives = by === 'patient side' && effect !== 'cause' && !t.context.archived;
  if (isOlder && !arrives && (effect !== 'cause' || stored.endedBy)) return;
  const stopped = t.context.archived && effect !== 'end' ? patientOnEmdis(t, ids.patient)?.stopped : undefined;
  // An archive can be imported after that of the STP which has ended the reservation.
  if (stopped && isNewer(stopped, saidAt)) return;
  // The same expired reservation, said again, is not a new one.
  const repeated = !stored?.endedBy && event.endDate !== undefined && stored?.endDate === event.endDate;
  const before = reservationOf(t, ids) ?? (repeated && !isStanding(stored, t.context.now) ? stored : undefined);
  const after = EFFECTS[effect](before, {
    ...(isOlder ? { request: event.request } : event),
    by,
    entryId: t.context.entry.id,
  });
  if (!after) return;
  const version = arrives ? { ...saidAt, at: Math.max(saidAt.at, t.context.entry.receivedAt.getTime()) } : saidAt;
  updatePair(t, ids, { reservation: { ...after, version: isOlder && !arrives ? stored.version : version } });
}

/** The release that this entry made has not arrived, so the reservation stands as before. */
export function undoRelease(t: Translation, ids: PairIds, entryId?: string): void {
  const { reservation } = pairOf(t, ids);
  if (reservation?.endedBy !== 'patient side' || (reservation.requests.length === 0 && !reservation.began)) return;
  const endedWith = reservation.version?.id;
  if (entryId === undefined || endedWith === undefined || endedWith === Number(entryId))
    updatePair(t, ids, { reservation: { ...reservation, endedBy: undefined } });
}

/** The requests that caused the standing reservation, oldest first. */
export function causesOf(t: Translation, ids: PairIds): Correlation[] {
  const requests = (reservationOf(t, ids)?.requests ?? []).flatMap((id) => t.facts.correlation(id) ?? []);
  return requests.filter(({ state }) => state !== 'denied');
}

/** The pair's other requests that still want the donor: open ones, accepted samples and confirmed RSV_REQs. */
export function stillWantedBy(t: Translation, ids: PairIds, except?: Correlation): Correlation[] {
  const { requests = [], givenUp = [] } = reservationOf(t, ids) ?? {};
  const keeps = ({ id, kind, state }: Correlation): boolean =>
    (kind === 'sample' || kind === 'reservation') &&
    state === 'answered' &&
    requests.includes(id) &&
    !givenUp.includes(id);
  return allRequestsOfPair(t, ids).filter((one) => one.id !== except?.id && (one.state === 'open' || keeps(one)));
}

export const WANTED_SINCE = 'It would free a donor who has been asked for again since';

/** The pair's other requests that were made after that time, and that still want the donor or have reserved it. */
export function wantedSince(t: Translation, request: Correlation, version: Version): Correlation[] {
  const causes = causesOf(t, request).filter(({ id }) => id !== request.id);
  return [...stillWantedBy(t, request, request), ...causes].filter((one) => madeAfter(one, version));
}

/** A message that would free the donor is refused if the donor has been asked for again since it was sent. */
export function refuseIfWantedSince(t: Translation, request: Correlation): void {
  if (wantedSince(t, request, t.version).length > 0) throw new Refusal(OVERTAKEN, WANTED_SINCE);
}

/** Whether giving this request up gives up the reservation. One that is older than all known requests may be any's. */
export function isCause(t: Translation, request: Correlation): boolean {
  const requests = reservationOf(t, request)?.requests;
  return !!requests && (requests.includes(request.id) || (requests.length === 0 && request.state !== 'open'));
}

/** REQ_CAN for a request that caused the reservation. Returns the requests for which the donor stays reserved. */
export function giveUp(t: Translation, request: Correlation): Correlation[] {
  const wanted = stillWantedBy(t, request, request);
  changeReservation(t, request, wanted.length > 0 ? 'givenUp' : 'released', { request });
  return wanted;
}

/** A request keeps its patient and donor live for the partner while it is open or they have a reservation. */
export function isLive(t: Translation, request: Correlation): boolean {
  if (request.state === 'open') return true;
  const reservation = request.state === 'denied' ? undefined : reservationOf(t, request);
  if (!reservation) return false;
  if (request.detail.onEmdis) return reservation.onEmdis === true;
  return !reservation.onEmdis || causesOf(t, request).some(({ detail }) => !detail.onEmdis);
}

/** The patient has a search, an open request or a reservation on EMDIS. */
export function isLiveOnEmdis(t: Translation, patient: string | undefined): boolean {
  return (
    (!t.context.withoutEcs && isSearchingOnEmdis(t, patient)) ||
    requestsOnEmdis(t, patient).some((one) => isLive(t, one))
  );
}

export const ENDED_SINCE = 'The reservation has ended since';
