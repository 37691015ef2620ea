import {
  ADDRESSING,
  type Fields,
  fieldsOf,
  isOneOf,
  type MessageType,
  only,
  type Statement,
  writeFml,
} from '../../emdis';
import type { ToOldEcs, AfterDelivery } from '../core/delivery';
import { Outbound } from '../core/outbound';
import type { Translation } from '../core/translation';
import { gapsOfDonorCb, storedDonor } from '../directory/donor-facts';
import {
  type HubPatientRow,
  hubPatientOf,
  namesFor,
  preferencesFor,
  updatePartnerOfPatient,
} from '../directory/hub-patient';
import { addressesIn, hubInstitutionOf } from '../directory/institutions';
import { notePatient, noteStatus, patientOnEmdis } from '../directory/on-emdis';
import type { PairIds } from '../directory/reservations';
import { addressAt, knownTo, knows, patientAt, startTelling } from '../directory/told';
import { statusOf } from '../facts/merge';
import type { Telling, ToldValues } from '../facts/records';
import { type EntryType, HUB_REQUESTS } from '../facts/request-kinds';
import { isNewer, STORED } from '../facts/version';
import { digestOfFields } from '../fields/ids';
import { PATIENT_NAMES, sharedFields, UNKNOWN_NAME } from '../fields/patient-table';
import { stoppedRequests } from './withdraw';

/** A hub sends a patient or an address once. What the partner lacks on EMDIS, the directory supplies. */

/** The names may differ among partners, so they are measured apart. */
export function patientValues(fields: Fields): ToldValues {
  const names = only(fields, (name) => PATIENT_NAMES.includes(name));
  return { data: digestOfFields(sharedFields(fields)), names: digestOfFields(names) };
}

export function deliveryForEcs(
  t: Translation,
  { type, fields }: Statement,
  bytes: Buffer,
  encoding: string,
  afterDelivery: AfterDelivery = {},
): ToOldEcs {
  const names = { patient: fields.P_ID, donor: fields.D_ID ?? fields.CB_ID, refCode: fields.REF_CODE };
  return { queue: 'legacy', partner: t.partner.hubCode, type, ...names, bytes, encoding, afterDelivery };
}

/** It is addressed as the hub's own statement is, if it goes with one. */
function write(t: Translation, type: MessageType, fields: Fields, tells?: Telling[]): void {
  const { charset, fieldNames, quote, hubCode } = t.partner;
  const given = only(t instanceof Outbound ? t.statement.fields : {}, (name) => ADDRESSING.includes(name));
  const addressing = Object.keys(given).length > 0 ? given : { HUB_SND: t.local.hubCode, HUB_RCV: hubCode };
  const statement = { type, fields: { ...addressing, ...fields } };
  t.forEcs.push(
    deliveryForEcs(t, statement, writeFml([statement], { charset, fieldNames, quote }).bytes, charset, { tells }),
  );
}

export function addressToEmdis(t: Translation, id: string): void {
  const known = hubInstitutionOf(t, id)?.detail;
  const [subject, values] = [addressAt('emdis', id), { digest: digestOfFields(known?.fields ?? {}) }];
  if (!known || knows(t, subject, values)) return;
  write(t, 'NEW_ADD', { INST_ID: id, ...known.fields }, [startTelling(t, subject, values, known.version)]);
}

export function patientToEmdis(t: Translation, { id, detail }: HubPatientRow): void {
  const names = namesFor(detail, t.partner.hubCode);
  const [subject, values] = [patientAt('emdis', id), patientValues({ ...detail.fields, ...names })];
  const known = knownTo(t, subject);
  const hasNames = Object.keys(names).length === 0 || known?.names === values.names;
  if (detail.denied || (known?.data === values.data && hasNames)) return;
  // EMDIS requires the names, and those that the hub gave another partner are not this one's.
  const standIns =
    detail.partners[t.partner.hubCode]?.own?.version?.from === STORED || !detail.partners[t.partner.hubCode]?.own;
  const required = standIns ? { P_FNAME: UNKNOWN_NAME, P_LNAME: UNKNOWN_NAME } : undefined;
  const fields = { P_ID: id, ...required, ...names, ...detail.fields, ...preferencesFor(detail, t.partner.hubCode) };
  write(t, 'PAT_UPD', fields, [startTelling(t, subject, values, detail.version)]);
  notePatient(t, id);
}

/** A DONOR_CB with the donor's newest values, if the directory has enough for one. */
export function donorToEmdis(t: Translation, ids: PairIds): void {
  const directoryRow = t.facts.directoryRow('donor', t.local.hubCode, ids.donor);
  if (!directoryRow || t.context.withoutEcs) return;
  const own =
    directoryRow.detail.type === 'cbu'
      ? { D_TYPE: 'C', CB_ID: ids.donor }
      : { D_TYPE: 'D', ...(directoryRow.alias && { D_GRID: directoryRow.alias }) };
  const donor = only(storedDonor(t, ids), (name) => !!fieldsOf('DONOR_CB')?.has(name));
  const fields = { P_ID: ids.patient, D_ID: ids.donor, ...own, ...donor } as Fields;
  if (gapsOfDonorCb(fields).length === 0) write(t, 'DONOR_CB', fields);
}

/** The status that the hub last gave this partner. Never STP, which would end what the statement begins. */
function statusToEmdis(t: Outbound, { id, detail }: HubPatientRow): void {
  const [status, had] = [detail.partners[t.partner.hubCode]?.status, patientOnEmdis(t, id)?.status];
  const [wanted, old] = [statusOf(status), statusOf(had)];
  // While a PAT_STAT waits on Match-Connect's side, the directory's status is the older one.
  if (!wanted || wanted === old || wanted === 'STP' || stoppedRequests(t, ['PAT_STAT']).length > 0) return;
  if (had?.version && had.version.from !== STORED && isNewer(had.version, status?.version)) return;
  write(t, 'PAT_STAT', { P_ID: id, ...(old && { P_OLD_STAT: old }), P_NEW_STAT: wanted });
  noteStatus(t, id, wanted);
}

/** Writes what the partner must have on EMDIS before this statement. */
export function catchUp(t: Outbound): void {
  const { P_ID, P_NEW_STAT } = t.statement.fields;
  if (!isOneOf<EntryType>(t.type, ...HUB_REQUESTS, 'ALM_REQ', 'PAT_STAT') || P_NEW_STAT === 'STP') return;
  for (const id of new Set(Object.values(addressesIn(t.statement.fields)))) addressToEmdis(t, id);
  const directoryRow = hubPatientOf(t, P_ID);
  if (!directoryRow) return;
  if (!directoryRow.detail.partners[t.partner.hubCode]) updatePartnerOfPatient(t, directoryRow, {});
  patientToEmdis(t, directoryRow);
  if (t.type !== 'PAT_STAT') statusToEmdis(t, directoryRow);
}
