import { type Fields, fieldsOf } from '../../emdis';
import { concern, requestsOfPair } from '../correlation/requests';
import type { Correlation, Pair } from '../facts/records';
import type { Outbound } from '../outbound';
import { namedDonor } from '../parties/donor-ids';
import { DONOR_BLOCKS, fieldsIn, overlay, watched, watchedChanges } from '../parties/donor-table';
import { donorFieldsOf } from '../parties/hub-donor-block';
import { pairOf, updatePair } from '../parties/pairs';
import { announceReservation } from './reservation';

function isNewsOfReservation(
  { reservation }: Pair,
  latest: Correlation,
  { D_STATUS, D_STAT_END_DATE }: Fields,
): boolean {
  if (D_STATUS !== 'RS') return false;
  if (!reservation) return true;
  // After a release the hub may still say RS for a while. It is news only under a later request.
  if (reservation.released && !reservation.requests.includes(latest.id)) return true;
  return D_STAT_END_DATE !== undefined && ![reservation.until, reservation.endDate].includes(D_STAT_END_DATE);
}

function reportChanges(t: Outbound, request: Correlation, fields: Fields): void {
  const { reported = {}, reservation, folded } = pairOf(t, request);
  // Silence withdraws neither a value that DONOR_CB has no field for, nor one of the result that it follows.
  const speaksFor = (name: string): boolean => folded !== t.scene.entry.id && !!fieldsOf('DONOR_CB')?.has(name);
  const differing = watchedChanges(reported, fields);
  const changes = differing.filter((name) => name in fields || speaksFor(name));
  for (const name of changes) t.said.text.push(`${name}: ${fields[name] ?? '(no value)'}`);
  if (changes.length > 0 && fields.HLA_NOM_VER) t.said.text.push(`HLA_NOM_VER: ${fields.HLA_NOM_VER}`);
  t.from.settle(changes, 'text');
  const free = reservation && fields.D_STATUS !== undefined && fields.D_STATUS !== 'RS';
  if (differing.length > 0 || free)
    updatePair(t, request, { reported: watched(fields), ...(free && { reservation: undefined }) });
}

/** DONOR_CB from the hub. If a result came before it, that has already taken it in. */
export function donorFromHub(t: Outbound): void {
  const patient = t.need('P_ID');
  const listing = namedDonor(t, t.local.hubCode);
  const fields = donorFieldsOf(t.statement.fields, listing.detail.fields);
  t.facts.list({ ...listing, detail: { ...listing.detail, fields, statusFor: patient } });
  t.donorChanges.push({ donor: listing.id, type: listing.detail.type, patient, fields });
  t.from.take('D_TYPE');
  const latest = requestsOfPair(t, patient, listing.id).findLast(({ requester }) => requester === 'partner');
  if (!latest) return;

  concern(t, latest);
  const pair = pairOf(t, latest);
  const [folded, own] = [Number(pair.folded ?? 0), Number(t.scene.entry.id)];
  if (folded >= own) t.notes.push('It went out inside the result before it');
  if (folded <= own && isNewsOfReservation(pair, latest, fields)) {
    if (!announceReservation(t, latest, fields, fields.D_STAT_END_DATE)) return;
  } else {
    if (folded <= own) reportChanges(t, latest, fields);
    t.from.takeRest('remembered');
  }
}

/** The names in CBU_FULL and CBU_DIFF that are not DONOR_CB's with CB_ for D_. */
const CORD_NAMES: Record<string, string> = {
  CB_COLL_DATE: 'CB_COLL_DATE',
  DON_POOL: 'DON_POOL',
  HLA_NOM_VER: 'HLA_NOM_VER',
  CB_CMV: 'D_ANTI_CMV',
  CB_HTLV: 'D_ANTI_HTLV',
  CB_CHAGAS: 'D_ANTI_CHAGAS',
  CB_WNV: 'D_WNV_NAT',
};

const CORD_FIELDS = new Set(['HLA_NOM_VER', ...fieldsIn(DONOR_BLOCKS.cbu)]);

/** CBU_FULL and CBU_DIFF: the directory keeps what a cord block needs, and the journal the rest. */
export function cordUnitFromHub(t: Outbound): void {
  t.need('CB_ID');
  const listing = namedDonor(t, t.local.hubCode);
  const renamed = Object.entries(t.statement.fields)
    .map(([name, value]) => [CORD_NAMES[name] ?? name.replace(/^CB_/, 'D_'), value] as const)
    .filter(([name]) => CORD_FIELDS.has(name));
  const unit = donorFieldsOf(Object.fromEntries(renamed), listing.detail.fields);
  const fields = t.type === 'CBU_DIFF' ? overlay(listing.detail.fields ?? {}, unit) : unit;
  t.facts.list({ ...listing, detail: { ...listing.detail, fields, statusFor: t.from.peek('P_ID') } });
}
