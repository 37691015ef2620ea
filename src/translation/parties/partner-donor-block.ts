import { type Fields, type FieldsInWork, namesOf } from '../../emdis';
import { DONOR_IDS, type Inbound } from '../core/inbound';
import type { Translation } from '../core/translation';
import {
  ANOTHER_PATIENT,
  donorFor,
  donorRowOf,
  fieldsOfResult,
  gapsOfDonorCb,
  learnDonor,
  pairsOfDonor,
} from '../directory/donor-facts';
import { isLive, type PairIds } from '../directory/reservations';
import { donorAt, knownTo, knows, tellHub, toldOf } from '../directory/told';
import { type Report, versionOf } from '../facts/merge';
import type { Correlation } from '../facts/records';
import { isNewer } from '../facts/version';
import { carryIn, describeGaps, type Gap, MISSING } from '../fields/carry';
import { DONOR_BLOCKS, watched, watchedChanges } from '../fields/donor-table';
import type { JsonAccount } from '../fields/field-account';
import { digestOf, type DonorType } from '../fields/ids';
import { Additions } from '../fields/pairing';
import { releaseIfUnwanted } from './withdraw';

/** Whom a reserved donor's record names. */
export interface Holder {
  wmdaId?: string;
  patientId?: string;
}

/** The fields with the P_ID of the patient for whom the partner's donor is reserved, if the partner names one. */
export function withNamedHolder(
  t: Translation,
  fields: Fields,
  patient: string,
  { wmdaId, patientId }: Holder,
  requestedAs?: number,
): Fields {
  if (fields.D_STATUS !== 'RS' || !(wmdaId ?? patientId)) return fields;
  const known = t.facts.directoryRow('hubPatient', t.local.hubCode, patient)?.detail;
  const isOwn = wmdaId
    ? [requestedAs, known?.wmdaId, ...(known?.formerWmdaIds ?? [])].includes(Number(wmdaId))
    : [known?.patientId, patient].includes(patientId);
  const other = isOwn || !wmdaId ? undefined : t.facts.directoryRowByAlias('hubPatient', t.local.hubCode, wmdaId);
  return { ...fields, RSV_PAT: isOwn ? patient : (other?.id ?? ANOTHER_PATIENT) };
}

/** The partner's donor as a DONOR_CB for this patient: all that the hub has been given. */
export function donorForHub(t: Translation, ids: PairIds, type: DonorType): Fields {
  const { CB_COLL_DATE, CB_BIRTH_DATE, ...fields } = donorFor(t, t.partner.hubCode, ids);
  return { HLA_NOM_VER: '3', ...fields, D_TYPE: type === 'cbu' ? 'C' : 'D' };
}

/** What a result says about the partner's donor, in the form of DONOR_CB. */
export function partnersResult(t: Translation, result: Fields): Report {
  const { D_RHESUS = '', ...fields } = fieldsOfResult(result);
  const isApart = /^(AB|A|B|O)$/.test(fields.D_ABO ?? '');
  return { fields: isApart ? { ...fields, D_ABO: fields.D_ABO + D_RHESUS } : fields, version: t.version };
}

/** Gives the hub the donor's newest values, after something older has reached it. */
export function rewritePartnerDonor(t: Translation, ids: PairIds): void {
  const directoryRow = t.facts.directoryRow('donor', t.partner.hubCode, ids.donor);
  if (!directoryRow) return;
  const fields = donorForHub(t, ids, directoryRow.detail.type);
  const messageIds = {
    patient: ids.patient,
    donor: { id: directoryRow.id, type: directoryRow.detail.type, connectId: directoryRow.alias ?? '' },
  };
  if (gapsOfDonorCb(fields).length === 0) t.toHub('DONOR_CB', fields, messageIds);
  else t.textToHub(newestValues(watched(fields)).join('\n'), messageIds);
}

export function newestValues(fields: Fields, names = namesOf(fields)): string[] {
  return ['Newer values have come since:', ...names.map((name) => `${name}: ${fields[name] ?? '(no value)'}`)];
}

interface Block {
  /** The values that the result itself has brought. */
  result?: Fields;
  /** The answer to a reservation, which is taken after the block's status. */
  afterwards?: () => void;
  reservedUntil?: string;
}

/** Learns from a partner's result and its donor block, and gives what the block has no field for. */
export function learnPartnerDonor(t: Inbound, request: Correlation, from: JsonAccount, result: Fields = {}): Additions {
  // DONOR_CB has no field for a cord's collection date.
  const table = DONOR_BLOCKS[request.detail.donorType].filter(({ fields }) => fields[0] !== 'CB_COLL_DATE');
  const [carried, additions]: [FieldsInWork, Additions] = [{ HLA_NOM_VER: result.HLA_NOM_VER ?? '3' }, new Additions()];
  carryIn(table, from, carried, t.messageContext('DONOR_CB', additions));
  const reserved = carried.D_STATUS === 'RS';
  const holder = reserved
    ? { wmdaId: t.id('donor.reservedPatientWmdaId'), patientId: t.id('donor.reservedPatientId') }
    : {};
  const fields = withNamedHolder(t, carried, request.patient, holder, request.detail.wmdaId);
  // A block without HLA is only part of a donor, and clears nothing.
  const network = from.all('donor.hla.').length > 0 ? 'connect' : undefined;
  for (const report of [partnersResult(t, result), { fields, version: t.version, network } as const]) {
    const directoryRow = donorRowOf(t, t.partner.hubCode, request);
    learnDonor(t, { ...directoryRow, detail: { ...directoryRow.detail, fromList: undefined } }, report, {
      patient: request.patient,
      request,
    });
  }
  return additions;
}

/** Writes the donor block of a partner's result as DONOR_CB; as text if that would lack a required field. */
export function writePartnerDonor(t: Inbound, request: Correlation, block: Block = {}): void {
  // Who is live is asked first, since the block may end a reservation.
  const others = otherLivePairs(t, request).map((pair) => ({ pair, before: donorFor(t, t.partner.hubCode, pair) }));
  writeForOwnPair(t, request, block);
  for (const { pair, before } of others) {
    const subject = donorAt('hub', pair);
    if (!isUntold(t, pair) && watchedChanges(before, donorFor(t, t.partner.hubCode, pair)).length === 0) continue;
    tellHub(t, subject, knownTo(t, subject) ?? {});
    rewritePartnerDonor(t, pair);
    // A reply of the hub's must find this DONOR_CB, and not that patient's last result.
    t.facts.references.put({
      id: `companion ${t.context.entry.id} ${pair.id}`,
      partner: t.partner.hubCode,
      direction: 'inbound',
      entryId: t.context.entry.id,
      patient: pair.patient,
      detail: { types: ['DONOR_CB'], donor: pair.donor, role: 'companion', told: [subject] },
    });
  }
}

/** The pair's last DONOR_CB has not arrived. It may be the very one that said the reservation has ended. */
function isUntold(t: Translation, pair: Correlation): boolean {
  const subject = donorAt('hub', pair);
  return toldOf(t, subject) !== undefined && knownTo(t, subject) === undefined;
}

/** The hub keeps a donor's status for each patient, so a block for one patient is news for the others too. */
function otherLivePairs(t: Inbound, { patient, donor }: Correlation): Correlation[] {
  const directoryRow = t.facts.directoryRow('donor', t.partner.hubCode, donor);
  if (!directoryRow?.detail.fields?.D_STATUS) return [];
  return pairsOfDonor(t, directoryRow).filter(
    (one) => one.patient !== patient && !one.detail.onEmdis && (isLive(t, one) || isUntold(t, one)),
  );
}

function writeForOwnPair(t: Inbound, request: Correlation, { result, afterwards, reservedUntil }: Block): void {
  const additions = learnPartnerDonor(t, request, t.from, result);
  afterwards?.();
  const donor = { ...donorForHub(t, request, request.detail.donorType) };
  if (donor.D_STATUS === 'RS' && reservedUntil) donor.D_STAT_END_DATE ??= reservedUntil;
  const gaps = gapsOfDonorCb(donor);
  if (t.from.all('donor.hla.').length === 0) gaps.push({ name: 'donor.hla', cause: MISSING });
  if (gaps.length > 0) {
    t.additions.changed.push(...additions.changed.filter(({ loss }) => loss));
    donorAsText(t, request, gaps);
    return releaseIfUnwanted(t, request);
  }
  const rest = t.from.rest('donor.').map(({ name }) => name);
  const lines = [...additions.text, ...additions.remarkWords, ...t.from.takeRest('text', 'donor.')];
  const values = { extras: digestOf(lines.toSorted()) };
  if (knows(t, donorAt('hub', request), values)) for (const name of rest) t.from.take(name, 'dropped');
  else t.additions.text = [...t.additions.text, ...lines];
  tellHub(t, donorAt('hub', request), values);
  t.additions.changed.push(...additions.changed);
  t.toHub('DONOR_CB', donor);
  releaseIfUnwanted(t, request);
}

function donorAsText(t: Inbound, request: Correlation, gaps: Gap[]): void {
  t.notes.push(`The donor went as text, not as DONOR_CB: ${describeGaps(gaps)}`);
  const isId = (name: string): boolean => DONOR_IDS.some((id) => id.toLowerCase() === name.toLowerCase());
  const names = t.from.all('donor.').flatMap(({ name }) => (isId(name) ? [] : name));
  for (const name of names) t.from.untake(name);
  // A short block only names the donor, and has nothing to lose.
  if (names.some((name) => name.toLowerCase() !== 'donor.donortype'))
    t.additions.warnings.push(`The donor block reached the registry only as text, because ${describeGaps(gaps)}`);
  addNewerValues(t, request);
}

/** Text repeats a message as it came, so what has overtaken that is named after it. */
export function addNewerValues(t: Inbound, request: Correlation): void {
  const stored = t.facts.directoryRow('donor', t.partner.hubCode, request.donor)?.detail;
  const fields = watched(donorFor(t, t.partner.hubCode, request));
  const newer = namesOf(fields).filter(
    (name) => isNewer(versionOf(stored, name) ?? t.version, t.version) && versionOf(stored, name)?.id !== t.version.id,
  );
  if (newer.length > 0 && !t.additions.remarkWords.includes(newestValues({})[0] as string))
    t.additions.remarkWords.push(...newestValues(fields, newer));
}
