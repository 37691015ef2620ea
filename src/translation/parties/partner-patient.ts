import { PATIENT_ESSENTIALS } from '../../config/mapping';
import { type FieldName, type Fields, type FieldsInWork, normalForm } from '../../emdis';
import type { Inbound } from '../core/inbound';
import type { Translation } from '../core/translation';
import { isSearchingOnEmdis } from '../directory/on-emdis';
import { identifyPatient, type PartnerPatientRow } from '../directory/partner-patient-id';
import { knownTo, knows, patientAt, statusAtHub, tellHub } from '../directory/told';
import { type Fact, merge, mergeStatus, statusOf } from '../facts/merge';
import type { PartnerPatient } from '../facts/records';
import { isNewerWithoutFields } from '../facts/version';
import { MISSING } from '../fields/carry';
import { digestOf, digestOfFields } from '../fields/ids';
import { Additions } from '../fields/pairing';
import { MAX_DONORS, PATIENT, PATIENT_NAMES, UNKNOWN_NAME, withoutStandIns } from '../fields/patient-table';
import { OVERTAKEN, Refusal } from '../fields/stops';

export function partnerPatientOf(t: Translation, id: string): PartnerPatientRow | undefined {
  return t.facts.directoryRow('partnerPatient', t.partner.hubCode, id);
}

const pathOf = (field: FieldName): string | undefined => PATIENT.find(({ fields }) => fields[0] === field)?.paths[0];

function refuseWithoutEssentials(t: Inbound, fields: Fields): void {
  const field = t.partner.denyPatientsWithout.find((name) => !fields[name]);
  if (field) throw new Refusal('FIELD_MISSING', `${pathOf(field)} ${MISSING}, and this registry requires it`);
}

/** All that the hub has been given, as a PAT_UPD. Nothing is made up but a stand-in for what EMDIS requires. */
function updateFor(t: Translation, { id, detail }: PartnerPatientRow, additions: Additions): Fields {
  const fields: FieldsInWork = { HLA_NOM_VER: '3', ...detail.fields };
  for (const field of PATIENT_ESSENTIALS.filter((name) => !fields[name])) {
    const isName = PATIENT_NAMES.includes(field);
    const standIn = t.partner.patientStandIns[field] ?? (isName ? UNKNOWN_NAME : undefined);
    if (standIn) fields[field] = normalForm(field, standIn);
    // Many registries keep names back on purpose.
    const loss = isName
      ? undefined
      : `EMDIS requires ${pathOf(field)}, and the registry has ${standIn ? 'only a stand-in' : 'none'}`;
    additions.changed.push({ field, how: standIn ? 'defaulted' : 'left out, said in text', loss });
    if (!isName) additions.text.push(`${field} was not given${standIn ? ', so PAT_UPD has a stand-in' : ''}.`);
  }
  // A match list that runs on EMDIS goes on as it was asked for there.
  const asked = detail.preferences && (t.partner.keepOnEmdis.includes('search') || isSearchingOnEmdis(t, id));
  const limits = Object.fromEntries(MAX_DONORS.map((field) => [field, String(t.partner.partnerMaxDonors)]));
  return { ...fields, ...(asked ? detail.preferences : limits) };
}

/** Gives the hub the patient's newest data, after something older has reached it. */
export function rewritePartnerPatient(t: Translation, patient: string): void {
  const directoryRow = partnerPatientOf(t, patient);
  if (!directoryRow?.detail.fields) return;
  const fields = updateFor(t, directoryRow, new Additions());
  if (knownTo(t, patientAt('hub', patient))?.digest === digestOfFields(fields)) return;
  t.toHub('PAT_UPD', fields, { patient });
  tellHub(t, patientAt('hub', patient), { digest: digestOfFields(fields) });
}

/** A request implies that its patient is active. One that a later STP has overtaken was cancelled by it. */
function activate(t: Inbound, { status: before }: PartnerPatient): Fact {
  const { fact } = mergeStatus(before, 'ACT', t.version);
  if (statusOf(fact) === 'STP') throw new Refusal(OVERTAKEN, 'Its patient has been stopped since');
  return fact;
}

/**
 * Lays the embedded patient over what the hub has, writes that if the hub lacks it, and makes the message be about it.
 * A `mention` is the block in any message that is neither a request nor an update.
 */
export function writePartnerPatient(t: Inbound, occasion: 'request' | 'generic' | 'update' | 'mention'): void {
  t.need('patient.wmdaId');
  const wmdaId = t.wmdaId() as number;
  if (t.from.all('patient.hla.').length === 0) throw new Refusal('FIELD_MISSING', `patient.hla ${MISSING}`);
  const [block, additions]: [FieldsInWork, Additions] = [{ HLA_NOM_VER: '3' }, new Additions()];
  t.carry(PATIENT, 'PAT_UPD', block, additions);
  refuseWithoutEssentials(t, block);
  const known = identifyPatient(t, wmdaId, block, additions);
  const { id: patient, detail: before } = known;
  Object.assign(t.messageIds, { patient, wmdaId });
  const isRequest = occasion === 'request' || occasion === 'generic';
  const status = isRequest ? activate(t, before) : before.status;
  const isTooOld = isNewerWithoutFields(before, t.version);
  const { fact, overtaken } = merge(before, { fields: withoutStandIns(block), version: t.version, network: 'connect' });
  const directoryRow = { ...known, detail: { ...before, ...(!isTooOld && fact), status } };
  t.facts.putDirectoryRow(directoryRow);
  const fields = updateFor(t, directoryRow, additions);
  const rest = t.from.rest('patient.').map(({ name }) => name);
  const extras = [...additions.text, ...additions.remarkWords, ...t.from.takeRest('text', 'patient.')];
  const values = { digest: digestOfFields(fields), extras: digestOf(extras.toSorted()) };
  const hubStatus = knownTo(t, statusAtHub(patient))?.status;
  const activates = isRequest && statusOf(status) === 'ACT' && (hubStatus !== 'ACT' || occasion === 'generic');
  if (overtaken || isTooOld) t.notes.push('Newer data of its patient have overtaken it, and the hub keeps those');
  if (!isTooOld && (occasion === 'update' || activates || !knows(t, patientAt('hub', patient), values))) {
    t.toHub('PAT_UPD', fields);
    tellHub(t, patientAt('hub', patient), values);
    t.additions.text = [...t.additions.text, ...extras];
    t.additions.changed.push(...additions.changed);
  } else for (const name of rest) t.from.take(name, 'dropped');
  if (!activates) return;
  t.toHub('PAT_STAT', { P_NEW_STAT: 'ACT' });
  tellHub(t, statusAtHub(patient), { status: 'ACT' });
}
