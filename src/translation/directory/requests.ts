import type { Fields } from '../../emdis';
import type { Translation } from '../core/translation';
import { byId, type Correlation } from '../facts/records';
import { isNewer, type Version } from '../facts/version';
import type { MessageIds } from '../fields/ids';
import { requestsOnEmdis } from './on-emdis';
import type { PairIds } from './reservations';

export function idsOfRequest({ patient, donor, refCode, referenceMessageId, detail }: Correlation): MessageIds {
  const { wmdaId, requestId, donorType: type, connectDonorId: connectId } = detail;
  return { patient, wmdaId, donor: { id: donor, type, connectId }, refCode, requestId, referenceMessageId };
}

export const urgencyOf = ({ URGENT }: Fields): true | undefined => URGENT?.toUpperCase() === 'Y' || undefined;

/** Gives the message the ids of its request. */
export function tieToRequest(t: Translation & { correlationId?: string }, request: Correlation): void {
  t.messageIds = idsOfRequest(request);
  t.correlationId = request.id;
}

export function updateRequest(
  t: Translation,
  id: string,
  { detail, ...change }: Partial<Omit<Correlation, 'detail'>> & { detail?: Partial<Correlation['detail']> },
): Correlation {
  const request = t.facts.correlation(id) as Correlation;
  const updated = Object.assign({}, request, change, { detail: Object.assign({}, request.detail, detail) });
  t.facts.correlations.put(updated);
  return updated;
}

/** Closes a request, and says whether it was open. A late message is passed on all the same. */
export function closeRequest(t: Translation, request: Correlation, state: Correlation['state']): boolean {
  const detail = { closedBy: t.context.entry.id, closedAt: t.context.archived ? t.version.at : undefined };
  if (request.state === 'open') updateRequest(t, request.id, { state, detail });
  return request.state === 'open';
}

/** The requests of one patient and donor that were not denied, oldest first. */
export function requestsOfPair(t: Translation, patient: string, donor: string): Correlation[] {
  const requests = t.facts.correlations.find('byPair', t.partner.hubCode, patient, donor);
  return requests.filter(({ state }) => state !== 'denied').sort(byId);
}

/** The requests of one patient with this partner on Match-Connect that were not denied, oldest first. */
export function requestsOfPatient(t: Translation, patient: string): Correlation[] {
  const requests = t.facts.correlations.find('byPatient', t.partner.hubCode, patient);
  return requests.filter(({ state }) => state !== 'denied').sort(byId);
}

/** The pair's requests on both networks, oldest first. */
export function allRequestsOfPair(t: Translation, { patient, donor }: PairIds): Correlation[] {
  return [...requestsOnEmdis(t, patient, donor), ...requestsOfPair(t, patient, donor)].sort(byId);
}

/** Whether the request was made after that message. A request of format 1 has only its place in the journal. */
export function madeAfter({ id, detail }: Correlation, version: Version): boolean {
  return detail.version ? isNewer(detail.version, version) : !detail.imported && Number(id) > (version.id ?? Infinity);
}

export const postedKey = (correlationId: string): string => `posted ${correlationId}`;
export const postsKey = (partner: string): string => `posts ${partner}`;
export const requestKey = (partner: string, name: string): string => `request ${partner} ${name}`;
