import type { ErrorCode } from '../../common/codes';
import type { Outbound } from '../core/outbound';
import { contradiction, takeDonorId } from '../directory/donor-ids';
import { tieToRequest, postedKey, requestKey } from '../directory/requests';
import type { Correlation } from '../facts/records';
import { HUB_REQUESTS } from '../facts/request-kinds';
import { Refusal, Wait } from '../fields/stops';
import { heldPost } from '../parties/withdraw';

/** The request that the hub's follow-up names, if there is one. Only RES_REM may leave out patient and donor. */
export function lookUpRequest(t: Outbound): Correlation | undefined {
  const brief = t.type === 'RES_REM';
  const refCode = t.need('REF_CODE');
  const patient = brief ? t.from.take('P_ID') : t.need('P_ID');
  const donor = takeDonorId(t) ?? (brief ? undefined : t.need('D_ID'));
  const named = t.facts.correlations.find('byRefCode', t.partner.hubCode, refCode);
  const fitting = named.filter((one) => (patient ? one.patient === patient : (donor ?? one.donor) === one.donor));
  const [request, another] = fitting;
  if (another) throw new Refusal('REQUEST_AMBIGUOUS', 'REF_CODE names several requests: give P_ID too');
  if (!request) return undefined;
  if (donor && donor !== request.donor) throw contradiction('D_ID is not the donor of the request');
  const grid = request.detail.donorType === 'adult' ? t.from.take('D_GRID') : undefined;
  if (grid && grid !== request.detail.connectDonorId) throw contradiction('D_GRID is not the donor of the request');
  tieToRequest(t, request);
  return request;
}

/** A follow-up cites its request's id, which only the post gives. */
export function awaitPost(t: Outbound, request: Correlation): void {
  if (request.referenceMessageId) return;
  const [code, cause]: [ErrorCode, string] = heldPost(t, request)
    ? ['AWAITING_HELD_POST', 'The post of its request is held']
    : ['AWAITING_POST', 'Match-Connect has not yet accepted its request'];
  throw new Wait(code, cause, postedKey(request.id), false);
}

export function unknownRequest(t: Outbound): never {
  const refCode = t.need('REF_CODE');
  const cause = 'REF_CODE names no request of this patient with this partner';
  const stopped = t.facts.stopped.find('stoppedByName', t.partner.hubCode, refCode);
  const coming = t.type !== 'REQ_CAN' && stopped.some(({ type }) => HUB_REQUESTS.includes(type));
  if (coming) t.waitFor(requestKey(t.partner.hubCode, refCode), 'REQUEST_UNKNOWN', cause, 'refuse');
  throw new Refusal('REQUEST_UNKNOWN', cause);
}

export function requestOfHubMessage(t: Outbound): Correlation {
  const request = lookUpRequest(t) ?? unknownRequest(t);
  awaitPost(t, request);
  return request;
}
