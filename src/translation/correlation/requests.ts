import type { ConnectType } from '../../config/profile';
import type { Topic } from '../delivery';
import { byId } from '../facts/facts';
import type { Correlation, RequestKind } from '../facts/records';
import type { Translation } from '../translation';

/** REQ_TYPE of each kind of request. */
export const REQ_TYPES: Record<RequestKind, string> = {
  typing: 'TYP',
  sample: 'BLS',
  idm: 'IDM',
  reservation: 'RSV',
  cordReport: 'CBR',
  workup: 'WOR',
  generic: 'WOR',
};

/** The Match-Connect message of each kind of request. */
export const CONNECT_TYPE_OF_KIND: Record<RequestKind, ConnectType> = {
  typing: 'typingRequest',
  sample: 'sampleRequest',
  idm: 'idmRequest',
  reservation: 'reservationRequest',
  cordReport: 'cordReportRequest',
  workup: 'genericRequest',
  generic: 'genericRequest',
};

export function topicOf({ patient, donor, refCode, referenceMessageId, detail }: Correlation): Topic {
  const { wmdaId, requestId, donorType: type, connectDonorId: connectId } = detail;
  return { patient, wmdaId, donor: { id: donor, type, connectId }, refCode, requestId, referenceMessageId };
}

/** Makes a request the topic of a translation. */
export function concern(t: Translation & { correlationId?: string }, request: Correlation): void {
  t.topic = topicOf(request);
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
  if (request.state === 'open') updateRequest(t, request.id, { state });
  return request.state === 'open';
}

/** The requests of one patient and donor that were not denied, oldest first. */
export function requestsOfPair(t: Translation, patient: string, donor: string): Correlation[] {
  const requests = t.facts.correlations.find('byPair', t.partner.hubCode, patient, donor);
  return requests.filter(({ state }) => state !== 'denied').sort(byId);
}

export const postedKey = (correlationId: string): string => `posted ${correlationId}`;
export const postsKey = (partner: string): string => `posts ${partner}`;
export const requestKey = (partner: string, name: string): string => `request ${partner} ${name}`;
