import { isCode } from '../../common/codes';
import { entriesOf, type FieldName, only } from '../../emdis';
import type { Outbound } from '../core/outbound';
import { fieldsOfDonorCb, isInDonorCb, storedDonor } from '../directory/donor-facts';
import { type DonorRow, namedDonor } from '../directory/donor-ids';
import { tieToRequest, requestsOfPair } from '../directory/requests';
import { pairOf, updatePair } from '../directory/reservations';
import { directoryKey } from '../facts/facts';
import { LASTING, versionOf } from '../facts/merge';
import { DONOR_BLOCKS, fieldsIn, watchedChanges } from '../fields/donor-table';
import { INCOMPLETE } from '../fields/stops';
import { learnHubDonor, learnScreening, reportChange, tellDonorChanges } from '../parties/hub-donor';
import { announceReservation, isUnannounced } from './reservation';

/**
 * What a DONOR_CB clears by lacking it. The first one behind a result does not clear what that result has said, and a
 * result that went as text has not taken it in.
 */
function clearedBy(t: Outbound, { id: donor, detail }: DonorRow, patient: string): (name: FieldName) => boolean {
  const { lane } = t.context.entry;
  const results = (lane ? t.facts.stopped.find('stoppedInLane', lane) : [])
    .filter(
      ({ id, code }) => isCode(code, ...INCOMPLETE) && Number(id) > Number(pairOf(t, { patient, donor }).updated ?? 0),
    )
    .map(({ id }) => Number(id));
  return (name) => isInDonorCb(name) && !results.includes(versionOf(detail, name)?.id ?? NaN);
}

/** DONOR_CB from the hub. If a result came before it, that has already taken it in. */
export function donorFromHub(t: Outbound): void {
  const patient = t.need('P_ID');
  const directoryRow = namedDonor(t, t.local.hubCode);
  const fields = fieldsOfDonorCb(t.statement.fields);
  reportChange(t, directoryRow, patient, fields);
  t.from.take('D_TYPE');
  const own = Number(t.context.entry.id);
  const replaces = clearedBy(t, directoryRow, patient);
  learnHubDonor(t, directoryRow, { fields, version: t.version, replaces }, { patient, tellsOwn: true });
  const latest = requestsOfPair(t, patient, directoryRow.id).findLast(({ requester }) => requester === 'partner');
  if (!latest) return;
  tieToRequest(t, latest);
  const { folded = 0, updated = 0 } = pairOf(t, latest);
  if (Number(updated) < own) updatePair(t, latest, { updated: t.context.entry.id });
  // A result that went as text may now go whole.
  t.wakes.push(directoryKey('donor', t.local.hubCode, directoryRow.id));
  if (Number(folded) >= own) t.notes.push('It went out inside the result before it');
  const until = storedDonor(t, latest).D_STAT_END_DATE;
  if (fields.D_STATUS !== 'OP' && isUnannounced(t, latest, until)) return announceReservation(t, latest, until);
  t.from.takeEach(tellDonorChanges(t, latest, t.afterDelivery()), 'text');
  t.from.takeRest('remembered');
}

/** The names in CBU_FULL and CBU_DIFF that are not DONOR_CB's with CB_ for D_. */
const CORD_NAMES: Partial<Record<FieldName, FieldName>> = {
  CB_COLL_DATE: 'CB_COLL_DATE',
  CB_BIRTH_DATE: 'CB_BIRTH_DATE',
  DON_POOL: 'DON_POOL',
  HLA_NOM_VER: 'HLA_NOM_VER',
  CB_CMV: 'D_ANTI_CMV',
  CB_HTLV: 'D_ANTI_HTLV',
  CB_CHAGAS: 'D_ANTI_CHAGAS',
  CB_WNV: 'D_WNV_NAT',
};

const CORD_FIELDS = new Set<string>(['HLA_NOM_VER', 'CB_BIRTH_DATE', ...fieldsIn(DONOR_BLOCKS.cbu)]);

/** Results that bear on a unit's safety, and for which a cord block has no field. */
const SCREENING =
  /^CB_(BACT_CULT|FUNG_CULT|HEMO_STATUS|MAT_(ANTI_\w+|\w+_NAT|CHAGAS|EBV|HBS_AG|HIV_P24|HTLV|SYPHILIS|TOXO|WNV))$/;

/** CBU_FULL and CBU_DIFF: the directory keeps what a cord block needs and the screening, and the journal the rest. */
export function cordUnitFromHub(t: Outbound): void {
  t.need('CB_ID');
  const directoryRow = namedDonor(t, t.local.hubCode);
  const renamed = entriesOf(t.statement.fields)
    .map(([name, value]) => [CORD_NAMES[name] ?? name.replace(/^CB_/, 'D_'), value] as const)
    .filter(([name]) => CORD_FIELDS.has(name));
  const [fields, before] = [Object.fromEntries(renamed), directoryRow.detail.fields];
  const replaces = t.type === 'CBU_FULL' ? (name: FieldName) => CORD_FIELDS.has(name) && !LASTING.has(name) : undefined;
  const patient = t.from.peek('P_ID');
  learnHubDonor(t, directoryRow, { fields, version: t.version, replaces }, { patient });
  // A hub sends its whole list again and again, and only a change is worth an entry for the upload.
  const after = t.facts.directoryRow('donor', directoryRow.owner, directoryRow.id)?.detail.fields ?? {};
  if (before && watchedChanges(before, after).length > 0) reportChange(t, directoryRow, patient, fields);
  learnScreening(
    t,
    directoryRow.id,
    only(t.statement.fields, (name) => SCREENING.test(name)),
  );
}
