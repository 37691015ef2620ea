import type { FieldName, Fields } from '../../emdis';
import type { Inbound } from '../core/inbound';
import type { DirectoryRow } from '../facts/records';
import { fitsFml, generatedId, ownerOf, withoutIon } from '../fields/ids';
import type { Additions } from '../fields/pairing';
import { Hold, PATIENT_IDS_IN_CONFLICT } from '../fields/stops';
import { patientOnEmdis } from './on-emdis';

export type PartnerPatientRow = DirectoryRow<'partnerPatient'>;

const P_ID_LENGTH = 17;
const IDENTITY: FieldName[] = ['P_SEX', 'P_BIRTH_DATE'];

/** Whether both give a sex or a birth date, and differ in it. */
export const areTwoPeople = (one: Fields = {}, other: Fields): boolean =>
  IDENTITY.some((name) => one[name] !== undefined && other[name] !== undefined && one[name] !== other[name]);

/** Whether the patient under a P_ID is the one whom Match-Connect brings under a wmdaId that is new. */
function isSamePatient(
  { alias, detail }: PartnerPatientRow,
  fields: Fields,
  patientId: string | undefined,
  isNamed: boolean,
): boolean {
  // A patient that WMDA has erased comes back with a new wmdaId.
  if (patientId && detail.patientId === patientId) return isNamed || !areTwoPeople(detail.fields, fields);
  if (alias !== undefined) return false;
  return isNamed || IDENTITY.every((name) => fields[name] !== undefined && fields[name] === detail.fields?.[name]);
}

/** Finds the patient's row or makes one. A P_ID, once given, never changes. */
export function identifyPatient(t: Inbound, wmdaId: number, fields: Fields, additions: Additions): PartnerPatientRow {
  const [kind, owner] = ['partnerPatient', t.partner.hubCode] as const;
  const [patientId, emdisId] = [t.id('patient.patientId'), t.from.peek('patient.emdisPatientId')];
  const ownId = typeof emdisId === 'string' && emdisId.startsWith(owner) ? emdisId : undefined;
  const derived = ownId ?? (patientId && owner + withoutIon(patientId, t.partner));
  const listed = (id: string): PartnerPatientRow | undefined =>
    t.facts.directoryRow(kind, owner, id) ?? (patientOnEmdis(t, id) && { kind, owner, id, detail: {} });
  const usable =
    derived && derived !== owner && fitsFml(derived, P_ID_LENGTH) && ownerOf(derived, t.context.mappings) === owner;
  const namesake = usable ? listed(derived) : undefined;
  const same = namesake && isSamePatient(namesake, fields, patientId, !!ownId);
  const byWmdaId = t.facts.directoryRowByAlias(kind, owner, String(wmdaId));
  const known = byWmdaId ?? (same ? namesake : undefined);
  const id =
    known?.id ??
    (usable && !namesake ? derived : generatedId(owner, P_ID_LENGTH, String(wmdaId), (id) => !!listed(id)));
  const detail = { ...known?.detail, wmdaId, patientId, derived: id !== ownId && (known?.detail.derived ?? !known) };
  if (id === ownId) t.from.take('patient.emdisPatientId');
  if (id !== derived) {
    if (!known) additions.changed.push({ field: 'patient.patientId', how: 'does not fit P_ID, which was generated' });
    additions.text.push(`patient.patientId: ${patientId ?? 'none'} (wmdaId ${wmdaId})`);
  }
  if (byWmdaId && namesake && namesake.id !== id && (same || ownId) && detail.alsoKnownAs !== namesake.id) {
    detail.alsoKnownAs = namesake.id;
    additions.text.push(`The partner's ids show that ${id} and ${namesake.id} are one patient.`);
    t.notice = new Hold(
      PATIENT_IDS_IN_CONFLICT,
      'The hub has this patient under two P_IDs. It has had a text that says so',
    );
  }
  return { kind, owner, id, alias: String(wmdaId), detail };
}
