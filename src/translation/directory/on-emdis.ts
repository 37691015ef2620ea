import type { Fields } from '../../emdis';
import type { TranslationContext, Translation } from '../core/translation';
import { isSearching, mergeStatus, statusOf } from '../facts/merge';
import { byId, type Correlation, type EmdisPatient, isOpen } from '../facts/records';
import { isNewer } from '../facts/version';
import { digestOfValues } from '../fields/ids';

/** What is known to have gone between the hub and one partner over EMDIS. */

export const messageKey = (entryId: string): string => `emdis ${entryId}`;
export const ackKey = (partner: string, ackId: string): string =>
  `emdis-ack ${partner} ${digestOfValues([['', ackId]])}`;

export function patientOnEmdis(t: Translation, id: string | undefined): EmdisPatient | undefined {
  return id === undefined ? id : t.facts.directoryRow('emdisPatient', t.partner.hubCode, id)?.detail;
}

export function notePatient(t: Translation, id: string, change: EmdisPatient = {}): void {
  const known = patientOnEmdis(t, id);
  if (known && Object.keys(change).length === 0) return;
  t.facts.putDirectoryRow({ kind: 'emdisPatient', owner: t.partner.hubCode, id, detail: { ...known, ...change } });
}

/** The patient's requests that began on EMDIS and were not denied, oldest first. Most patients cost no query. */
export function requestsOnEmdis(t: Translation, patient: string | undefined, donor?: string): Correlation[] {
  if (!patient || !patientOnEmdis(t, patient)) return [];
  const requests = t.facts.correlations.find('onEmdis', t.partner.hubCode, patient);
  return requests.filter((one) => one.state !== 'denied' && (donor ?? one.donor) === one.donor).sort(byId);
}

/** By the last PAT_STAT there, a search for the patient runs on EMDIS. */
export const isSearchingOnEmdis = (t: Translation, patient: string | undefined): boolean =>
  isSearching(statusOf(patientOnEmdis(t, patient)?.status));

/** An open request on EMDIS names the hub's address. */
export function isNamedOnEmdis(t: Translation, id: string | undefined): boolean {
  if (id === undefined) return false;
  const { hubCode } = t.partner;
  const listed = t.facts.directoryRow('emdisInstitution', hubCode, id)?.detail.requests ?? [];
  return (
    t.facts.correlations.find('openByAddress', hubCode, id).some(({ detail }) => detail.onEmdis) ||
    listed.some((request) => isOpen(t.facts.correlation(request)))
  );
}

/** Notes a PAT_STAT that has gone on EMDIS, either way. */
export function noteStatus(t: Translation, patient: string, status: string): void {
  const known = patientOnEmdis(t, patient);
  const stopped = status === 'STP' && isNewer(t.version, known?.stopped) ? t.version : known?.stopped;
  notePatient(t, patient, { status: mergeStatus(known?.status, status, t.version).fact, stopped });
}

/** The requests, of either way, that a statement's REF_CODE names. Only P_ID makes it one at most. */
export function namedRequests(t: Translation, { REF_CODE, P_ID, D_ID, CB_ID }: Fields): Correlation[] {
  const named = REF_CODE ? t.facts.correlations.find('byRefCode', t.partner.hubCode, REF_CODE) : [];
  return named.filter(({ patient, donor }) => (P_ID ? patient === P_ID : (D_ID ?? CB_ID ?? donor) === donor));
}

/** Whether EMDIS has had this statement, which then had to wait or was held on Match-Connect's side. */
export function hasPassed({ facts, partner, entry }: TranslationContext): boolean {
  return facts.reference(partner.hubCode, messageKey(entry.id))?.direction === 'outbound';
}
