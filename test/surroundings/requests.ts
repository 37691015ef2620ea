import type { TestGateway } from '../support/gateway';
import { patient, payer, typingRequest } from '../support/messages';
import { until } from '../support/until';
import { IONS, type Wmda } from '../support/wmda';

export const copiesOf = (wmda: Wmda, refCode: string): any[] =>
  wmda.posted.filter(({ body }: any) => body.request?.requestId === refCode);

export const sendRequest = ({ hub }: TestGateway, REF_CODE: string) =>
  hub.send(payer(), patient(), typingRequest({ REF_CODE }));

export const arrived = (wmda: Wmda, refCode: string): Promise<any> =>
  until(`${refCode} at WMDA`, () => copiesOf(wmda, refCode)[0]);

/** The partner warns about a request that it has. The hub gets that as WARNING with this remark. */
export function warn(wmda: Wmda, { meta }: any, remark: string): void {
  const organisationResponse = { referenceMessageId: meta.referenceMessageId, responseType: 'warning', remark };
  wmda.inject(IONS.XA, 'MessageResponseRetrieve', { receivingRegistry: IONS.XA, organisationResponse });
}
