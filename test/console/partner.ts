import type { Statement } from '../support/fml';
import type { TestGateway } from '../support/gateway';
import { JSON_DONOR, PAIR } from '../support/messages';
import { until } from '../support/until';
import type { Wmda } from '../support/wmda';

/** What the hub and a partner say in tests of the console and of overdue work. */

export const inDays = (days: number) => new Date(Date.now() + days * 86_400_000).toISOString().slice(0, 10);

export const reservationRequest = (REF_CODE: string, more = {}): Statement => ({
  ...{ type: 'RSV_REQ', ...PAIR, REF_CODE, REQ_DATE: '20270111' },
  ...more,
});

/** Waits until Match-Connect has accepted the hub's request, and gives its correlation. */
export function posted({ api }: TestGateway, refCode: string) {
  return until(`${refCode} to be posted`, async () =>
    (await api.correlations({ refCode })).find((one) => one.referenceMessageId),
  );
}

export function respond(wmda: Wmda, referenceMessageId: string, responseType: string, remark?: string, from = 9992) {
  const organisationResponse = { referenceMessageId, responseType, remark, retrievedAtUtc: new Date().toISOString() };
  wmda.inject(
    9991,
    'MessageResponseRetrieve',
    { receivingRegistry: 9991, organisationResponse },
    { sendingRegistry: from },
  );
}

export function confirm(wmda: Wmda, referenceMessageId: string, lastDay: string, donor: object = {}, from = 9992) {
  const response = { referenceMessageId, confirmed: true, expirationDate: `${lastDay}T00:00:00Z` };
  const message = { receivingRegistry: 9991, response, donor: { ...JSON_DONOR, status: 'RS', ...donor } };
  wmda.inject(9991, 'reservationDonorResponseRetrieve', message, { sendingRegistry: from });
}
