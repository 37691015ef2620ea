import { isObject, type JsonObject } from '../../common/json';
import type { Partner } from '../../config/mapping';
import type { Fields } from '../../emdis';
import { listingKey } from '../facts/facts';
import type { HubPatient, Listing } from '../facts/records';
import { carryOut } from '../fields/carry';
import { Said } from '../fields/pairing';
import { Reading } from '../fields/reading';
import { digestOf } from '../ids';
import { Refusal, Wait } from '../stops';
import type { Translation } from '../translation';
import { only } from './donor-table';
import { PATIENT, PATIENT_NAMES, SEARCH_PREFERENCES } from './patient-table';

export type HubPatientListing = Listing<'hubPatient'>;

export interface PatientBlock {
  json: JsonObject;
  /** What has no place in the block, as lines of text. */
  extras: string[];
  digest: string;
}

/** What a PAT_UPD asks of one partner's search. */
export const preferencesIn = (fields: Fields): Fields => only(fields, (name) => SEARCH_PREFERENCES.includes(name));

/** Carries PAT_UPD's fields into a block, and gives the others their fate. */
export function carryPatient(t: Translation, from: Reading<string>, partner: Partner, said: Said): JsonObject {
  const message: JsonObject = {};
  const table = partner.sendPatientNames
    ? PATIENT
    : PATIENT.filter(({ fields }) => !PATIENT_NAMES.includes(fields[0] ?? ''));
  carryOut(table, from, message, t.rules('patientUpdate'), t.place('PAT_UPD', said));
  from.settle([...SEARCH_PREFERENCES, ...(partner.sendPatientNames ? [] : PATIENT_NAMES)], 'dropped');
  // The version is always 3, and the transplant centre goes to the Patient API.
  from.settle(['HLA_NOM_VER', ...(transplantCentre(t, from.peek('P_GRAF_ID')) ? ['P_GRAF_ID'] : [])], 'carried');
  return isObject(message.patient) ? message.patient : {};
}

function transplantCentre(t: Translation, id: string | undefined): string | undefined {
  return id && id.length <= (t.rules('patientUpdate').of('transplantCentreId').length ?? Infinity) ? id : undefined;
}

/** A patient is embedded in every request, so the block is made once for each set of fields. */
const blocks = new WeakMap<Fields, Map<Partner, PatientBlock>>();

export function patientBlock(t: Translation, { id, detail }: HubPatientListing, partner = t.partner): PatientBlock {
  const made = blocks.get(detail.fields) ?? new Map<Partner, PatientBlock>();
  let block = made.get(partner);
  if (!block) {
    const [from, said] = [Reading.of(detail.fields), new Said()];
    const json = carryPatient(t, from, partner, said);
    const extras = [...from.takeRest('text'), ...said.asides, ...said.text].sort();
    block = { json, extras, digest: digestOf(json, extras) };
    blocks.set(detail.fields, made.set(partner, block));
  }
  const json = { wmdaId: detail.wmdaId, patientId: detail.patientId, emdisPatientId: id, ...block.json };
  return { json, extras: block.extras, digest: block.digest };
}

/** The patient as the Patient API takes it, without its wmdaId. */
export function patientApiBody(t: Translation, { detail }: HubPatientListing): JsonObject {
  const { firstName, lastName, hla, ...rest } = carryPatient(t, Reading.of(detail.fields), t.partner, new Said());
  const flat = Object.entries(hla as Record<string, JsonObject>).map(([locus, { dna, serology }]) => [
    locus,
    dna ?? (t.profile.patientApiHla === 'dna' ? undefined : serology),
  ]);
  const { legalTerms } = t.local;
  return {
    patientId: legalTerms ? detail.patientId : undefined,
    hla: Object.fromEntries(flat) as JsonObject,
    ...rest,
    transplantCentreId: transplantCentre(t, detail.fields.P_GRAF_ID),
    legalTerms,
  };
}

export function updateHubPatient(
  t: Translation,
  listing: HubPatientListing,
  change: Partial<HubPatient>,
): HubPatientListing {
  const detail = { ...listing.detail, ...change };
  const updated = { ...listing, alias: detail.wmdaId?.toString(), detail };
  t.facts.list(updated);
  return updated;
}

export function updatePartnerOfPatient(
  t: Translation,
  listing: HubPatientListing,
  change: HubPatient['partners'][string],
  { hubCode } = t.partner,
): HubPatientListing {
  const { partners } = listing.detail;
  return updateHubPatient(t, listing, { partners: { ...partners, [hubCode]: { ...partners[hubCode], ...change } } });
}

/** Has the Patient API create or update the patient. One call at a time, so that no patient is created twice. */
export function savePatient(t: Translation, listing: HubPatientListing): HubPatientListing {
  const body = patientApiBody(t, listing);
  t.posts.push({
    queue: 'wmda',
    partner: t.partner.hubCode,
    type: 'patient',
    lane: `patient ${listing.id}`,
    patient: listing.id,
    call: { name: 'savePatient' },
    body: { ...body, wmdaId: listing.detail.wmdaId },
    sequel: { patientDigest: digestOf(body) },
  });
  return updateHubPatient(t, listing, { registration: 'saving' });
}

export function awaitHubPatient(t: Translation, id: string): HubPatientListing {
  const listing = t.facts.listing('hubPatient', t.local.hubCode, id);
  const key = listingKey('hubPatient', t.local.hubCode, id);
  return listing ?? t.waitFor(key, 'PATIENT_UNKNOWN', 'P_ID is unknown: no PAT_UPD has come for it', 'refuse');
}

export function awaitWmdaId({ kind, owner, id, detail }: HubPatientListing): number {
  if (detail.wmdaId !== undefined) return detail.wmdaId;
  if (detail.registration === 'rejected') {
    throw new Refusal('PATIENT_REJECTED', 'P_ID names a patient that WMDA did not accept: send PAT_UPD again');
  }
  throw new Wait('AWAITING_WMDA_ID', 'The Patient API has not yet given a wmdaId', listingKey(kind, owner, id), false);
}

/** The hub's patient with this wmdaId, if the hub has named it to this partner. */
export function hubPatientByWmdaId(t: Translation, wmdaId: number | undefined): HubPatientListing | undefined {
  const listing = wmdaId === undefined ? wmdaId : t.facts.listingByAlias('hubPatient', t.local.hubCode, String(wmdaId));
  return listing?.detail.partners[t.partner.hubCode] && listing;
}
