import { ADDRESSING, type FieldName, type Fields, fieldsOf, namesOf, only } from '../../emdis';
import { IDS } from '../core/outbound';
import type { Translation } from '../core/translation';
import { LASTING, merge, type Merged, type Report, versionOf } from '../facts/merge';
import { byId, type Correlation, type ToldValues } from '../facts/records';
import { isNewer } from '../facts/version';
import { type Gap, MISSING } from '../fields/carry';
import { DONOR_FIELDS, watched } from '../fields/donor-table';
import type { DonorRow } from './donor-ids';
import { allRequestsOfPair } from './requests';
import { changeReservation, type PairIds, pairOf, reservationOf } from './reservations';

/** A donor's one record: what messages say about it, and how it reads for one patient. */

const NOT_ABOUT_THE_DONOR = new Set<FieldName>([...ADDRESSING, ...IDS, 'GRID', 'D_TYPE', 'RSV_PAT']);

/** Stands for a patient whom the gateway does not know. */
export const ANOTHER_PATIENT = '(another)';

export const fieldsOfDonorCb = (fields: Fields): Fields => only(fields, (name) => !NOT_ABOUT_THE_DONOR.has(name));

/** What a result says about its donor. Empty if that is nothing. */
export function fieldsOfResult(fields: Fields): Fields {
  const stated = only(fields, (name) => DONOR_FIELDS.has(name));
  const { HLA_NOM_VER } = fields;
  return HLA_NOM_VER && namesOf(stated).length > 0 ? { ...stated, HLA_NOM_VER } : stated;
}

/** What RSV_NOT, or an RSV_RES that confirms, says about its donor. */
export const fieldsOfNotice = ({ EXPI_DATE }: Fields): Fields => ({
  D_STATUS: 'RS',
  ...(EXPI_DATE && { D_STAT_END_DATE: EXPI_DATE }),
});

/** A DONOR_CB has no field for most markers, so its silence does not withdraw them. */
export const isInDonorCb = (name: FieldName): boolean =>
  !LASTING.has(name) && (!DONOR_FIELDS.has(name) || !!fieldsOf('DONOR_CB')?.has(name));

/** The donor as it reads for one patient: RS only under this pair's reservation, or if it has just been said. */
export function donorFor(t: Translation, owner: string, ids: PairIds): Fields {
  const stored = t.facts.directoryRow('donor', owner, ids.donor)?.detail;
  const { RSV_PAT, ...fields } = stored?.fields ?? {};
  if (fields.D_STATUS !== 'RS' || (reservationOf(t, ids) && (RSV_PAT ?? ids.patient) === ids.patient)) return fields;
  const { reservation } = pairOf(t, ids);
  const saidAt = versionOf(stored, 'D_STATUS');
  const isCurrent = !reservation || saidAt?.id === t.version.id || (!!saidAt && isNewer(saidAt, reservation.version));
  return RSV_PAT === ids.patient && isCurrent ? fields : { ...fields, D_STATUS: 'OP' };
}

/** Whom a report about a donor was for. */
export interface Addressee {
  patient?: string;
  request?: Correlation;
  /** The report says that the donor is reserved for somebody else, without saying for whom. */
  forAnother?: boolean;
}

/** One request for each pair that this donor is in, the latest on each network. */
export function pairsOfDonor(t: Translation, { owner, id }: DonorRow): Correlation[] {
  const isOurs = owner === t.local.hubCode;
  const requests = t.facts.correlations
    .find('byDonor', id)
    .filter(({ requester, partner }) => (isOurs ? requester === 'partner' : requester === 'hub' && partner === owner))
    .filter(({ state }) => state !== 'denied')
    .sort((a, b) => Number(a.state === 'open') - Number(b.state === 'open') || byId(a, b));
  return [...new Map(requests.map((one) => [[one.partner, one.patient, one.detail.onEmdis].join('\0'), one])).values()];
}

function followStatus(t: Translation, directoryRow: DonorRow, before: Fields, report: Report, to: Addressee): void {
  const { D_STATUS, RSV_PAT, D_STAT_END_DATE: endDate } = report.fields;
  const { version } = report;
  const excludes = (patient: string): boolean => D_STATUS !== 'RS' || (RSV_PAT ?? patient) !== patient;
  const moved = before.D_STATUS !== undefined && (before.D_STATUS !== D_STATUS || before.RSV_PAT !== RSV_PAT);
  for (const pair of moved ? pairsOfDonor(t, directoryRow) : []) {
    const other = excludes(pair.patient) && t.alsoFor(pair.partner);
    if (other) changeReservation(other, pair, 'unavailable', { version });
  }
  if (!to.patient) return;
  const ids = { patient: to.patient, donor: directoryRow.id };
  if (to.forAnother || excludes(to.patient)) {
    // Most rows of a list are for pairs that have nothing to end.
    if (report.network !== 'list') changeReservation(t, ids, 'unavailable', { version });
  } else if (RSV_PAT) {
    const request = to.request ?? allRequestsOfPair(t, ids).at(-1);
    changeReservation(t, ids, 'reserved', { request, endDate, version });
  }
}

/** Lays a report over the donor's record, and brings the reservations in line with its status. */
export function learnDonor(t: Translation, directoryRow: DonorRow, report: Report, to: Addressee): Merged {
  const merged = merge(directoryRow.detail, report);
  const { taken, fact } = merged;
  const isNews = taken.has('D_STATUS') || (taken.has('D_STAT_END_DATE') && !!fact.fields.RSV_PAT);
  // Before the record changes, which would hide the reservations that this report ends.
  if (isNews) followStatus(t, directoryRow, directoryRow.detail.fields ?? {}, { ...report, fields: fact.fields }, to);
  t.facts.putDirectoryRow({ ...directoryRow, detail: { ...directoryRow.detail, ...fact } });
  return merged;
}

/** The request's donor, or an empty row for it. */
export function donorRowOf(t: Translation, owner: string, { donor: id, detail }: Correlation): DonorRow {
  return t.facts.directoryRow('donor', owner, id) ?? { kind: 'donor', owner, id, detail: { type: detail.donorType } };
}

export const hubDonorOf = (t: Translation, request: Correlation): DonorRow => donorRowOf(t, t.local.hubCode, request);

export const storedDonor = (t: Translation, ids: PairIds): Fields => donorFor(t, t.local.hubCode, ids);

/** What a partner knows of a donor after it has had these values. A confirmation lasts while the donor stays RS. */
export function knownAfter(known: ToldValues | undefined, fields: Fields, more: ToldValues = {}): ToldValues {
  const { extras, confirmed, until, endDate } = known ?? {};
  const kept = fields.D_STATUS === 'RS' ? { extras, confirmed, until, endDate } : { extras };
  return {
    ...Object.fromEntries(Object.entries(kept).filter(([, value]) => value !== undefined)),
    ...watched(fields),
    ...more,
  };
}

export function gapsOfDonorCb(fields: Fields): Gap[] {
  const required = [...(fieldsOf('DONOR_CB') ?? [])].filter(([name, field]) => field.required && !name.endsWith('_ID'));
  return required.filter(([name]) => !fields[name]).map(([name]) => ({ name, cause: MISSING }));
}
