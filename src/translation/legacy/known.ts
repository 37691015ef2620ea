import { ADDRESSING, type Fields } from '../../emdis';
import { byId } from '../facts/facts';
import type { Correlation, EmdisInstitution, EmdisPatient } from '../facts/records';
import { dayOf } from '../fields/dates';
import { digestOfValues } from '../ids';
import { only } from '../parties/donor-table';
import { pairOf } from '../parties/pairs';
import { SEARCH_PREFERENCES } from '../parties/patient-table';
import type { Translation } from '../translation';

/** What is known to have gone between the hub and one partner over EMDIS. */

const NOT_DATA = [...ADDRESSING, 'P_ID', 'INST_ID', 'ACK_ID'];

/** A PAT_UPD or NEW_ADD as the directory keeps it. */
export const dataOf = (fields: Fields): Fields => only(fields, (name) => !NOT_DATA.includes(name));

/** The directory has one patient for all partners, while search preferences differ among them. */
export const digestOfData = (fields: Fields): string =>
  digestOfValues(Object.entries(only(dataOf(fields), (name) => !SEARCH_PREFERENCES.includes(name))));

export const messageKey = (entryId: string): string => `emdis ${entryId}`;
export const ackKey = (partner: string, ackId: string): string =>
  `emdis-ack ${partner} ${digestOfValues([['', ackId]])}`;

export function patientOnEmdis(t: Translation, id: string | undefined): EmdisPatient | undefined {
  return id === undefined ? id : t.facts.listing('emdisPatient', t.partner.hubCode, id)?.detail;
}

export function notePatient(t: Translation, id: string, change: EmdisPatient = {}): void {
  const known = patientOnEmdis(t, id);
  if (known && Object.keys(change).length === 0) return;
  t.facts.list({ kind: 'emdisPatient', owner: t.partner.hubCode, id, detail: { ...known, ...change } });
}

export function institutionOnEmdis(t: Translation, id: string | undefined): EmdisInstitution | undefined {
  return id === undefined ? id : t.facts.listing('emdisInstitution', t.partner.hubCode, id)?.detail;
}

export function noteInstitution(t: Translation, id: string, change: EmdisInstitution): void {
  const detail = { ...institutionOnEmdis(t, id), ...change };
  t.facts.list({ kind: 'emdisInstitution', owner: t.partner.hubCode, id, detail });
}

/** The patient's requests that began on EMDIS and were not denied, oldest first. Most patients cost no query. */
export function requestsOnEmdis(t: Translation, patient: string | undefined, donor?: string): Correlation[] {
  if (!patient || !patientOnEmdis(t, patient)) return [];
  const requests = t.facts.correlations.find('onEmdis', t.partner.hubCode, patient);
  return requests.filter((one) => one.state !== 'denied' && (donor ?? one.donor) === one.donor).sort(byId);
}

export const isOpen = (request: Correlation | undefined): boolean => request?.state === 'open';

/** The request is open, or its donor is reserved on EMDIS. */
export function isLive(t: Translation, request: Correlation): boolean {
  return isOpen(request) || (pairOf(t, request).reservedOnEmdis ?? '') >= dayOf(t.scene.now);
}

/** The requests, of either way, that a statement's REF_CODE names. Only P_ID makes it one at most. */
export function namedRequests(t: Translation, { REF_CODE, P_ID, D_ID, CB_ID }: Fields): Correlation[] {
  const named = REF_CODE ? t.facts.correlations.find('byRefCode', t.partner.hubCode, REF_CODE) : [];
  return named.filter(({ patient, donor }) => (P_ID ? patient === P_ID : (D_ID ?? CB_ID ?? donor) === donor));
}
