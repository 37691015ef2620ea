import { cleanUp } from '../support/cleanup';
import { hubsPatient } from './rig/ids';
import { hubAsks, hubReserves } from './rig/openings';
import type { Post } from './rig/partner';
import { type Site, startSite } from './rig/site';
import * as say from './rig/statements';

let site: Site;

beforeAll(async () => {
  site = await startSite();
});
afterAll(cleanUp);

/** The cancellations and releases that cite the request, once nothing more can come. */
async function withdrawalsOf(request: Post): Promise<string[]> {
  await site.quiet();
  const kinds = site.partner.XB.citing(request).map(({ kind }) => kind);
  return kinds.filter((kind) => kind === 'cancellation' || kind === 'release').sort();
}

test("STP releases a donor whom a result's donor block had reserved", async () => {
  const pair = hubsPatient(501);
  const request = await hubAsks(site, 'typingRequest', pair, 'T501');
  site.partner.XB.sendTyping(request, '13:01', { status: 'RS', reservedPatientWmdaId: request.body.patient.wmdaId });
  await site.hub.XB.next('DONOR_CB', { ...pair, D_STATUS: 'RS' });

  site.hub.XB.send(say.stop(pair));

  expect(await withdrawalsOf(request)).toEqual(['release']);
});

test('REQ_CAN after an accepted sample is a release', async () => {
  const pair = hubsPatient(502);
  const request = await hubAsks(site, 'sampleRequest', pair, 'S502');
  site.hub.XB.send(say.sampleResult(pair, 'S502', { DON_ACCPT: 'Y' }));
  await site.quiet();

  site.hub.XB.send(say.cancellation(pair, 'S502', 'BLS'));

  expect(await withdrawalsOf(request)).toEqual(['release']);
});

test('REQ_CAN for the open request that reserved the donor is a cancellation and a release', async () => {
  const pair = hubsPatient(503);
  const request = await hubAsks(site, 'sampleRequest', pair, 'S503');
  site.partner.XB.confirmReservation(request);
  await site.hub.XB.next('DONOR_CB', { ...pair, D_STATUS: 'RS' });

  site.hub.XB.send(say.cancellation(pair, 'S503', 'BLS'));

  expect(await withdrawalsOf(request)).toEqual(['cancellation', 'release']);
});

test('an RS that names nobody is OP for a patient whose reservation has ended', async () => {
  const [first, second] = [hubsPatient(504), hubsPatient(514, 504)];
  await hubReserves(site, first, 'R504');
  site.partner.XB.sendTyping(await hubAsks(site, 'typingRequest', first, 'T504'), '13:01', { status: 'AV' });
  await site.hub.XB.next('DONOR_CB', { ...first, D_STATUS: 'AV' });
  await hubReserves(site, second, 'R514');

  site.partner.XB.sendTyping(await hubAsks(site, 'typingRequest', first, 'T504-2'), '15:01', { status: 'RS' });

  await site.hub.XB.next('TYP_RES', { REF_CODE: 'T504-2' });
  await site.quiet();
  const statuses = [first, second].map((pair) => site.hub.XB.about(pair, 'DONOR_CB').at(-1)?.D_STATUS);
  expect(statuses).toEqual(['OP', 'RS']);
});
