import { PATIENT_ESSENTIALS } from '../../config/mapping';
import { normalForm } from '../../emdis';
import type { Listing } from '../facts/records';
import { MISSING } from '../fields/carry';
import { Said } from '../fields/pairing';
import { digestOfValues, fitsFml, generatedId, ownerOf, withoutIon } from '../ids';
import type { Inbound } from '../inbound';
import { Refusal } from '../stops';
import { MAX_DONORS, PATIENT, PATIENT_NAMES } from './patient-table';

type PartnerPatientListing = Listing<'partnerPatient'>;
const P_ID_LENGTH = 17;

/** Finds the patient's listing or makes one. A P_ID, once given, never changes. */
function identify(t: Inbound, wmdaId: number, patientId: string | undefined, said: Said): PartnerPatientListing {
  const [kind, owner] = ['partnerPatient', t.partner.hubCode] as const;
  const emdisId = t.from.peek('patient.emdisPatientId');
  const ownId = typeof emdisId === 'string' && emdisId.startsWith(owner) ? emdisId : undefined;
  const derived = ownId ?? (patientId && owner + withoutIon(patientId, t.partner));
  const listed = (id: string): PartnerPatientListing | undefined => t.facts.listing(kind, owner, id);
  const usable =
    derived && derived !== owner && fitsFml(derived, P_ID_LENGTH) && ownerOf(derived, t.scene.mappings) === owner;
  const namesake = usable ? listed(derived) : undefined;
  // A patient that WMDA has erased comes back with a new wmdaId, and one from the archive has none yet.
  const same = namesake && (namesake.alias === undefined || (patientId && namesake.detail.patientId === patientId));
  const known = t.facts.listingByAlias(kind, owner, String(wmdaId)) ?? (same ? namesake : undefined);
  const id =
    known?.id ??
    (usable && !namesake ? derived : generatedId(owner, P_ID_LENGTH, String(wmdaId), (id) => !!listed(id)));
  if (id === ownId) t.from.take('patient.emdisPatientId');
  if (id !== derived) {
    if (!known) said.changed.push({ field: 'patient.patientId', how: 'does not fit P_ID, which was generated' });
    said.text.push(`patient.patientId: ${patientId ?? 'none'} (wmdaId ${wmdaId})`);
  }
  return { kind, owner, id, alias: String(wmdaId), detail: { ...known?.detail, wmdaId, patientId } };
}

/** EMDIS requires what Match-Connect leaves optional. Nothing is made up but a stand-in that the mapping sets. */
function fillEssentials(t: Inbound, fields: Record<string, string>, said: Said): void {
  for (const field of PATIENT_ESSENTIALS.filter((name) => !fields[name])) {
    if (t.partner.denyPatientsWithout.includes(field)) {
      const path = PATIENT.find((pairing) => pairing.fields[0] === field)?.paths[0];
      throw new Refusal('FIELD_MISSING', `${path} ${MISSING}, and this registry requires it`);
    }
    const isName = PATIENT_NAMES.includes(field);
    const standIn = t.partner.patientStandIns[field] ?? (isName ? 'UNKNOWN' : undefined);
    if (standIn) fields[field] = normalForm(field, standIn);
    said.changed.push({ field, how: standIn ? 'defaulted' : 'left out, said in text' });
    if (!isName) said.text.push(`${field} was not given${standIn ? ', so PAT_UPD has a stand-in' : ''}.`);
  }
}

/** Writes the embedded patient to the hub if it is new, changed or stopped, and makes it the topic. */
export function writePartnerPatient(t: Inbound, always = false): void {
  t.need('patient.wmdaId');
  const wmdaId = t.wmdaId() as number;
  const [fields, said]: [Record<string, string>, Said] = [{ HLA_NOM_VER: '3' }, new Said()];
  const listing = identify(t, wmdaId, t.id('patient.patientId'), said);
  if (t.from.all('patient.hla.').length === 0) throw new Refusal('FIELD_MISSING', `patient.hla ${MISSING}`);
  Object.assign(t.topic, { patient: listing.id, wmdaId });
  t.carry(PATIENT, 'PAT_UPD', fields, said);
  fillEssentials(t, fields, said);
  // A match list that runs on EMDIS goes on as it was asked for there.
  const asked = t.partner.keepOnEmdis.includes('search') ? listing.detail.preferences : undefined;
  if (asked) Object.assign(fields, asked);
  else for (const field of MAX_DONORS) fields[field] = String(t.partner.partnerMaxDonors);

  const rest = t.from.rest('patient.').map(({ name }) => name);
  const extras = [...said.text, ...said.asides, ...t.from.takeRest('text', 'patient.')];
  const digest = digestOfValues([...Object.entries(fields), ...extras.map((line) => ['', line] as const)]);
  const before = t.facts.listing(listing.kind, listing.owner, listing.id)?.detail;
  const inactive = before?.status === undefined || before.status === 'STP';
  const write = always || inactive || before.digest !== digest;
  if (write || before.wmdaId !== wmdaId)
    t.facts.list({ ...listing, detail: { ...listing.detail, digest, status: 'ACT' } });
  if (!write) {
    for (const name of rest) t.from.take(name, 'dropped');
    return;
  }
  t.toHub('PAT_UPD', fields);
  if (inactive) t.toHub('PAT_STAT', { P_NEW_STAT: 'ACT' });
  t.said.text = [...t.said.text, ...extras];
  t.said.changed.push(...said.changed);
}
