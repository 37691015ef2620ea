import type { Address } from '../sources/addressing';
import { HUB_REQUESTS } from '../facts/request-kinds';
import type { Source } from '../sources/source';

export const CANCELLING = ['REQ_CAN', 'PAT_STAT', 'cancellation', 'release'];

/** Whether the later message, were it translated, would be meant for this request. */
export function cancels(later: Address, { address: request, id }: Source): boolean {
  if (!request.partner || later.partner !== request.partner) return false;
  if (!HUB_REQUESTS.includes(request.type)) return later.nature === 'withdrawal' && !!id && later.cites === id;
  if (later.patient !== request.patient) return false;
  if (later.stops) return request.type !== 'WOR_REQ';
  return later.type === 'REQ_CAN' && later.refCode === request.refCode;
}
