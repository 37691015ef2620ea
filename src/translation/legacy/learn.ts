import { checkStatement, type Fields, ifSound, wrongValues } from '../../emdis';
import type { Side } from '../facts/records';
import { describeGaps } from '../fields/carry';
import { missingLoci, wrongNomenclature } from '../fields/hla';
import { connectIdOf, ownerOf } from '../ids';
import { wishFromUpdate } from '../lists/wishes';
import { cordUnitFromHub } from '../messages/donor';
import type { Outbound } from '../outbound';
import { namedDonor } from '../parties/donor-ids';
import { only } from '../parties/donor-table';
import { donorFieldsOf } from '../parties/hub-donor-block';
import { preferencesIn, updateHubPatient, updatePartnerOfPatient } from '../parties/hub-patient';
import { listInstitution } from '../parties/institutions';
import { Refusal } from '../stops';
import { dataOf } from './known';

/** What the directory learns from a statement on EMDIS, so that Match-Connect can go on with the same ids. */

function whyUnfit({ statement }: Outbound): string | undefined {
  const wrong = wrongValues(checkStatement(statement));
  const gaps = [
    ...wrong.map(({ field, cause }) => ({ name: field, cause })),
    ...wrongNomenclature(statement.fields),
    ...missingLoci('P_', statement.fields),
  ];
  return gaps.length > 0 ? describeGaps(gaps) : undefined;
}

function hubPatient(t: Outbound): void {
  const [kind, owner, id] = ['hubPatient', t.local.hubCode, t.need('P_ID')] as const;
  if (!id.startsWith(owner)) throw new Refusal('FIELD_VALUE', `P_ID does not start with the hub code ${owner}`);
  const [known, unfit] = [t.facts.listing(kind, owner, id), whyUnfit(t)];
  if (unfit) {
    if (known) updateHubPatient(t, known, { unfit });
    throw new Refusal('FIELD_VALUE', unfit);
  }
  const preferences = preferencesIn(t.statement.fields);
  // WMDA's copy changes only by a translated PAT_UPD, and that is newer than any archive.
  if (known?.detail.registration) return void updatePartnerOfPatient(t, known, { preferences });
  wishFromUpdate(t, id);
  const patientId = connectIdOf(id, t.rules('patientUpdate').of('patient.patientId').length, t.local);
  const detail = { patientId, partners: {}, ...known?.detail, fields: dataOf(t.statement.fields), unfit: undefined };
  updatePartnerOfPatient(t, { kind, owner, id, detail }, { preferences });
}

function hubPatientStatus(t: Outbound): void {
  const known = t.facts.listing('hubPatient', t.local.hubCode, t.need('P_ID'));
  if (known && !known.detail.registration) updatePartnerOfPatient(t, known, { status: t.need('P_NEW_STAT') });
}

function soundPreferences({ statement }: Outbound): Fields {
  const wrong = checkStatement(statement).faults.map(({ field }) => field);
  return only(preferencesIn(statement.fields), (name) => !wrong.includes(name));
}

/** The hub no longer has what Match-Connect last said, so the next request from there writes it again. */
function partnerPatient(t: Outbound): void {
  const [kind, owner, id] = ['partnerPatient', t.partner.hubCode, t.need('P_ID')] as const;
  const known = t.facts.listing(kind, owner, id);
  const change =
    t.type === 'PAT_UPD' ? { digest: undefined, preferences: soundPreferences(t) } : { status: t.need('P_NEW_STAT') };
  t.facts.list({ kind, owner, id, ...known, detail: { ...known?.detail, ...change } });
}

function partnerInstitution(t: Outbound): void {
  const known = t.facts.listing('partnerInstitution', t.partner.hubCode, t.need('INST_ID'));
  if (known) t.facts.list({ ...known, detail: {} });
}

/** A pair has the patient of one registry and the donor of the other. */
function donorOwner(t: Outbound, from: Side): string | undefined {
  const [hub, partner] = [t.local.hubCode, t.partner.hubCode];
  const { P_ID, D_ID = '' } = t.statement.fields;
  if (['DONOR_CB', 'ALM_RES', 'CBU_FULL', 'CBU_DIFF'].includes(t.type)) return from === 'hub' ? hub : partner;
  if (P_ID) return ownerOf(P_ID, t.scene.mappings) === hub ? partner : hub;
  return [hub, partner].find((code) => code === ownerOf(D_ID, t.scene.mappings));
}

function donor(t: Outbound, from: Side): void {
  const { D_ID, CB_ID, P_ID } = t.statement.fields;
  const owner = (D_ID ?? CB_ID) && donorOwner(t, from);
  if (!owner) return;
  const listing = namedDonor(t, owner);
  if (t.type !== 'DONOR_CB') return;
  // A value that the checks refuse must not reach Match-Connect inside a later result.
  const fields = ifSound(t.statement)
    ? donorFieldsOf(t.statement.fields, listing.detail.fields)
    : only(listing.detail.fields ?? {}, (name) => name === 'CB_COLL_DATE');
  t.facts.list({ ...listing, detail: { ...listing.detail, fields, statusFor: P_ID, fromList: undefined } });
}

const LEARNERS: Record<Side, Readonly<Record<string, (t: Outbound) => void>>> = {
  hub: {
    PAT_UPD: hubPatient,
    PAT_STAT: hubPatientStatus,
    NEW_ADD: listInstitution,
    CBU_FULL: cordUnitFromHub,
    CBU_DIFF: cordUnitFromHub,
  },
  partner: { PAT_UPD: partnerPatient, PAT_STAT: partnerPatient, NEW_ADD: partnerInstitution },
};

export function learn(t: Outbound, from: Side): void {
  (LEARNERS[from][t.type] ?? donor)(t, from);
}
