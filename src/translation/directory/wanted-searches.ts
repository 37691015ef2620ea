import type { Mappings, Partner } from '../../config/mapping';
import type { FieldName, Fields } from '../../emdis';
import type { Outbound } from '../core/outbound';
import type { Translation } from '../core/translation';
import { isSearching, statusOf } from '../facts/merge';
import type { HubPatient, DirectoryRow, WantedList, WantedSearch } from '../facts/records';
import { fieldsIn } from '../fields/donor-table';
import { hla } from '../fields/hla';
import { digestOf, type DonorType } from '../fields/ids';
import { type HubPatientRow, hubPatientOf, preferencesFor } from './hub-patient';

/** PAT_UPD and PAT_STAT only say what is wanted. The list worker brings it about, so no message waits for a search. */

export const SOURCES = ['adult', 'cbu'] as const satisfies DonorType[];
const LIMIT_FIELDS = { adult: 'P_MAX_DON_DR', cbu: 'P_MAX_DON_CB' } as const;
const HLA_FIELDS = fieldsIn(hla('P_'));
const NOTHING_WANTED: WantedList = { asks: 0, round: 0, summary: 0 };

export const getsLists = ({ matchLists, keepOnEmdis }: Partner): boolean =>
  matchLists && !keepOnEmdis.includes('search');

/** Whether a change of this row may give the list worker something to do. */
export function affectsSearch({ kind, detail }: DirectoryRow): boolean {
  return kind === 'search' && Object.values((detail as WantedSearch).partners).some(({ asks }) => asks > 0);
}

const hlaDigest = (fields: Fields): string => digestOf(HLA_FIELDS.map((name) => fields[name]));

const wantedSearchOf = (t: Translation, patient: string): WantedSearch =>
  t.facts.directoryRow('search', t.local.hubCode, patient)?.detail ?? { partners: {} };

function keep(t: Translation, id: string, detail: WantedSearch): void {
  t.facts.putDirectoryRow({ kind: 'search', owner: t.local.hubCode, id, detail });
}

const anew = (list: WantedList): WantedList => ({ ...list, round: list.round + 1, summary: list.summary + 1 });

/** `before` is the patient before this PAT_UPD. */
export function wantedFromUpdate(t: Outbound, { id: patient, detail }: HubPatientRow, before?: Fields): void {
  const fields = preferencesFor(detail, t.partner.hubCode);
  const wanted = wantedSearchOf(t, patient);
  const digest = hlaDigest(detail.fields);
  const retyped = (wanted.hla ?? (before && hlaDigest(before)) ?? digest) !== digest;
  const partners = Object.fromEntries(
    Object.entries(wanted.partners).map(([code, list]) => [code, retyped ? anew(list) : list]),
  );
  const limits: WantedList['limits'] = {};
  for (const source of SOURCES) {
    t.from.take(LIMIT_FIELDS[source], getsLists(t.partner) ? 'remembered' : 'dropped');
    const limit = fields[LIMIT_FIELDS[source]];
    if (limit !== undefined) limits[source] = Number(limit);
  }
  partners[t.partner.hubCode] = { ...(partners[t.partner.hubCode] ?? NOTHING_WANTED), limits };
  keep(t, patient, { ...wanted, hla: digest, partners });

  if (!getsLists(t.partner)) return;
  const unapplied: FieldName[] = (['P_MATCH_AB', 'P_MATCH_DR', 'P_MATCH_CB'] satisfies FieldName[]).filter(
    (name) => fields[name],
  );
  if (Number(fields.P_MAX_DON_AB) > 0) unapplied.push('P_MAX_DON_AB');
  if (unapplied.length > 0) t.notes.push(`Not applied to the central search: ${unapplied.join(', ')}`);
}

export function wantedFromStatus(t: Outbound, patient: string, status: string): void {
  const wanted = wantedSearchOf(t, patient);
  const reason = t.from.peek('REASON_CHNG');
  let list = wanted.partners[t.partner.hubCode] ?? NOTHING_WANTED;
  if (status === 'STP' || reason === 'NML' || reason === 'RCM') list = anew(list);
  else if (reason === 'NPH') list = { ...list, summary: list.summary + 1 };
  list = { ...list, status, asks: list.asks + Number(isSearching(status) && getsLists(t.partner)) };
  if (reason === 'NPH' || reason === 'RCM') t.notes.push('Search & Match has no phenotype list, so none is sent');
  const stopReason = status === 'STP' ? reason : wanted.stopReason;
  const fields = hubPatientOf(t, patient)?.detail.fields;
  keep(t, patient, {
    ...wanted,
    hla: wanted.hla ?? (fields && hlaDigest(fields)),
    stopReason,
    partners: { ...wanted.partners, [t.partner.hubCode]: list },
  });
}

/** Has the list worker look at the patient again, as when the Patient API has answered. */
export function renewWanted(t: Translation, patient: string): void {
  const directoryRow = t.facts.directoryRow('search', t.local.hubCode, patient);
  if (directoryRow && affectsSearch(directoryRow)) t.facts.putDirectoryRow(directoryRow);
}

/** The partners at which the patient is active without a central search, as after `search` has moved or an import. */
export function lackingSearch(
  patient: HubPatient,
  wanted: WantedSearch | undefined,
  { partners }: Pick<Mappings, 'partners'>,
): Partner[] {
  return partners.filter((partner) => {
    const list = wanted?.partners[partner.hubCode];
    const asked = list && list.asks > 0 && isSearching(list.status);
    return getsLists(partner) && isSearching(statusOf(patient.partners[partner.hubCode]?.status)) && !asked;
  });
}

/** Says whether there were any to start. */
export function startMissingSearches(t: Translation, { id, detail }: HubPatientRow): boolean {
  const wanted = wantedSearchOf(t, id);
  const lacking = lackingSearch(detail, wanted, t.context.mappings);
  const partners = { ...wanted.partners };
  for (const { hubCode } of lacking) {
    const list = partners[hubCode] ?? NOTHING_WANTED;
    partners[hubCode] = { ...list, status: statusOf(detail.partners[hubCode]?.status), asks: list.asks + 1 };
  }
  if (lacking.length > 0) keep(t, id, { ...wanted, hla: hlaDigest(detail.fields), partners });
  return lacking.length > 0;
}
