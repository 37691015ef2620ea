import type { Pair, PartnerCode } from './ids';
import type { Post } from './partner';
import type { Site } from './site';
import * as say from './statements';

/** The ordinary beginnings that many conversations share. */

type HubsRequest = 'typingRequest' | 'sampleRequest' | 'idmRequest' | 'reservationRequest';

/** The hub introduces its patient and asks a partner. Gives the request as the partner has it. */
export async function hubAsks(site: Site, kind: HubsRequest, pair: Pair, refCode: string): Promise<Post> {
  const code = pair.D_ID.slice(0, 2) as PartnerCode;
  site.hub[code].send(say.payer(), say.lab(), say.patient(pair), say[kind](pair, refCode));
  return site.partner[code].request(refCode);
}

/** The hub asks XB for a reservation, and learns that it is confirmed. */
export async function hubReserves(site: Site, pair: Pair, refCode: string): Promise<Post> {
  const request = await hubAsks(site, 'reservationRequest', pair, refCode);
  site.partner.XB.confirmReservation(request);
  await site.hub.XB.next('RSV_RES', { REF_CODE: refCode, CONFIRM: 'Y' });
  return request;
}

const TYPES = {
  typingRequest: 'TYP_REQ',
  sampleRequest: 'SMP_REQ',
  idmRequest: 'IDM_REQ',
  reservationRequest: 'RSV_REQ',
};

/** XB asks for one of the hub's donors, and the hub gets the request. */
export async function partnerAsks(site: Site, kind: keyof typeof TYPES, pair: Pair, refCode: string): Promise<Post> {
  const request = site.partner.XB.ask(kind, pair, refCode);
  await site.hub.XB.next(TYPES[kind], { REF_CODE: refCode });
  return request;
}
