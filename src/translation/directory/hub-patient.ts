import { isObject, type Json, type JsonObject } from '../../common/json';
import type { Partner } from '../../config/mapping';
import { type Fields, only } from '../../emdis';
import type { Path } from '../../match-connect/messages';
import type { Inbound } from '../core/inbound';
import type { Outbound } from '../core/outbound';
import type { Translation } from '../core/translation';
import { directoryKey } from '../facts/facts';
import { everything, merge, sameFields } from '../facts/merge';
import type { HubPatient, DirectoryRow, PatientAtPartner } from '../facts/records';
import { isNewer } from '../facts/version';
import { carryOut } from '../fields/carry';
import { connectIdOf, digestOf, isGenerated } from '../fields/ids';
import { Additions } from '../fields/pairing';
import { OWN_TO_PARTNER, PATIENT, PATIENT_NAMES, SEARCH_PREFERENCES, sharedFields } from '../fields/patient-table';
import { type FmlAccount, FieldAccount } from '../fields/field-account';
import { patientOnEmdis } from './on-emdis';

export type HubPatientRow = DirectoryRow<'hubPatient'>;

export interface PatientBlock {
  json: JsonObject;
  /** What has no place in the block, as lines of text. */
  extras: string[];
  digest: string;
}

/** What a PAT_UPD asks of one partner's search. */
export const preferencesIn = (fields: Fields): Fields => only(fields, (name) => SEARCH_PREFERENCES.includes(name));

/** The names that the hub has given this partner. It may have given others different ones, or none. */
export function namesFor({ partners }: HubPatient, hubCode: string): Fields {
  return only(partners[hubCode]?.own?.fields ?? {}, (name) => PATIENT_NAMES.includes(name));
}

/** A partner that has had no PAT_UPD of its own goes by the patient's last one. */
export function preferencesFor({ partners }: HubPatient, hubCode: string): Fields {
  const all = Object.values(partners).flatMap(({ own }) => own ?? []);
  const latest = all.find((one) => all.every(({ version }) => !version || !isNewer(version, one.version)));
  return preferencesIn((partners[hubCode]?.own ?? latest)?.fields ?? {});
}

/** Carries PAT_UPD's fields into a block, and gives the others their fate. */
export function carryPatient(t: Translation, from: FmlAccount, partner: Partner, additions: Additions): JsonObject {
  const message: JsonObject = {};
  const table = partner.sendPatientNames
    ? PATIENT
    : PATIENT.filter(({ fields }) => !fields.some((name) => PATIENT_NAMES.includes(name)));
  carryOut(table, from, message, t.rules('patientUpdate'), t.messageContext('PAT_UPD', additions));
  from.takeEach([...SEARCH_PREFERENCES, ...(partner.sendPatientNames ? [] : PATIENT_NAMES)], 'dropped');
  // The version is always 3, and the transplant centre goes to the Patient API.
  from.takeEach(
    transplantCentre(t, from.peek('P_GRAF_ID')) ? ['HLA_NOM_VER', 'P_GRAF_ID'] : ['HLA_NOM_VER'],
    'carried',
  );
  return isObject(message.patient) ? message.patient : {};
}

function transplantCentre(t: Translation, id: string | undefined): string | undefined {
  return id && id.length <= (t.rules('patientUpdate').of('transplantCentreId').length ?? Infinity) ? id : undefined;
}

/** A patient is embedded in every request, so the block is made once for each set of fields and names. */
const blocks = new WeakMap<Fields, Map<string, PatientBlock>>();

/** The patient as the Patient API has accepted it, for the translation's partner. */
export function patientBlock(t: Translation, { id, detail }: HubPatientRow): PatientBlock {
  const [fields, names] = [detail.accepted ?? detail.fields, namesFor(detail, t.partner.hubCode)];
  const made = blocks.get(fields) ?? new Map<string, PatientBlock>();
  const key = JSON.stringify([t.partner.hubCode, names]);
  let block = made.get(key);
  if (!block) {
    const [from, additions] = [FieldAccount.of({ ...fields, ...names }), new Additions()];
    const json = carryPatient(t, from, t.partner, additions);
    const extras = [...from.takeRest('text'), ...additions.remarkWords, ...additions.text].sort();
    block = { json, extras, digest: digestOf(json, extras) };
    blocks.set(fields, made.set(key, block));
  }
  const json = { wmdaId: detail.wmdaId, patientId: detail.patientId, emdisPatientId: id, ...block.json };
  return { json, extras: block.extras, digest: block.digest };
}

/** The patient as the Patient API takes it, without its wmdaId. */
export function patientApiBody(
  t: Translation,
  { patientId, fields }: Pick<HubPatient, 'patientId' | 'fields'>,
): JsonObject {
  const { hla, ...rest } = carryPatient(t, FieldAccount.of(fields), t.partner, new Additions());
  const flat = Object.entries(hla as Record<string, JsonObject>).map(([locus, { dna, serology }]) => [
    locus,
    dna ?? (t.profile.patientApiHla === 'dna' ? undefined : serology),
  ]);
  const { legalTerms } = t.local;
  return {
    patientId: legalTerms ? patientId : undefined,
    hla: Object.fromEntries(flat) as JsonObject,
    ...rest,
    transplantCentreId: transplantCentre(t, fields.P_GRAF_ID),
    legalTerms,
  };
}

export function hubPatientOf(t: Translation, id: string | undefined): HubPatientRow | undefined {
  return id === undefined ? id : t.facts.directoryRow('hubPatient', t.local.hubCode, id);
}

export function updateHubPatient(
  t: Translation,
  directoryRow: HubPatientRow,
  change: Partial<HubPatient>,
): HubPatientRow {
  const detail = { ...directoryRow.detail, ...change };
  const updated = { ...directoryRow, alias: detail.wmdaId?.toString(), detail };
  t.facts.putDirectoryRow(updated);
  return updated;
}

export function updatePartnerOfPatient(
  t: Translation,
  directoryRow: HubPatientRow,
  change: PatientAtPartner,
): HubPatientRow {
  const { hubCode } = t.partner;
  const { partners } = directoryRow.detail;
  return updateHubPatient(t, directoryRow, {
    partners: { ...partners, [hubCode]: { ...partners[hubCode], ...change } },
  });
}

/** Lays a PAT_UPD over the patient's record, whichever way it has gone. */
export function learnHubPatient(t: Outbound): HubPatientRow {
  const [kind, owner, id] = ['hubPatient', t.local.hubCode, t.need('P_ID')] as const;
  const known = hubPatientOf(t, id)?.detail;
  const { version, statement } = t;
  const { fact } = merge(known, { fields: sharedFields(statement.fields), version, replaces: everything });
  const atWmda = known?.wmdaId === undefined ? undefined : (known.accepted ?? known.fields);
  const detail: HubPatient = {
    patientId: connectIdOf(id, t.rules('patientUpdate').of('patient.patientId').length, t.local),
    partners: {},
    ...known,
    ...fact,
    accepted: atWmda && !sameFields(atWmda, fact.fields) ? atWmda : undefined,
    denied: known?.denied?.version && isNewer(known.denied.version, version) ? known.denied : undefined,
  };
  if (isGenerated(detail.patientId, id, t.local))
    t.additions.changed.push({ field: 'P_ID', how: 'does not fit patientId, which was generated' });
  // An archive can have given the status before the patient.
  const { own, status = patientOnEmdis(t, id)?.status } = detail.partners[t.partner.hubCode] ?? {};
  const given = only(statement.fields, (name) => OWN_TO_PARTNER.includes(name));
  const merged = merge(own, { fields: given, version, replaces: everything });
  return updatePartnerOfPatient(t, { kind, owner, id, detail }, { own: merged.fact, status });
}

export function awaitHubPatient(t: Translation, id: string): HubPatientRow {
  const directoryRow = t.facts.directoryRow('hubPatient', t.local.hubCode, id);
  const key = directoryKey('hubPatient', t.local.hubCode, id);
  return directoryRow ?? t.waitFor(key, 'PATIENT_UNKNOWN', 'P_ID is unknown: no PAT_UPD has come for it', 'refuse');
}

/** The hub's patient with this wmdaId, if the hub has named it to this partner. */
export function hubPatientByWmdaId(t: Translation, wmdaId: number | undefined): HubPatientRow | undefined {
  const directoryRow =
    wmdaId === undefined ? wmdaId : t.facts.directoryRowByAlias('hubPatient', t.local.hubCode, String(wmdaId));
  return directoryRow?.detail.partners[t.partner.hubCode] && directoryRow;
}

function dropEqual(t: Inbound, path: Path, ours: Json | undefined): void {
  if (isObject(ours)) for (const key in ours) dropEqual(t, `${path}.${key}` as Path, ours[key]);
  else if (t.from.peek(path) === ours) t.from.takeEach([path], 'dropped');
}

/** A partner may repeat the hub's patient. What differs from the hub's own data keeps no fate, and so goes as text. */
export function dropPatientEcho(t: Inbound, patient: string): void {
  if (t.from.rest('patient.').length === 0) return;
  const directoryRow = t.facts.directoryRow('hubPatient', t.local.hubCode, patient);
  if (directoryRow) dropEqual(t, 'patient', patientBlock(t, directoryRow).json);
}
