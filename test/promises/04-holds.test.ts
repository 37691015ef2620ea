import { cleanUp } from '../support/cleanup';
import { writeFml } from '../support/fml';
import { until } from '../support/until';
import { hubsDonor, hubsPatient } from './rig/ids';
import { hubAsks, partnerAsks } from './rig/openings';
import { drb1Of, hlaWith } from './rig/partner';
import { type Site, startSite } from './rig/site';
import * as say from './rig/statements';

let site: Site;

beforeAll(async () => {
  // No wait may end by itself here: what goes on must do so because nothing stops it.
  site = await startSite({ env: { BRIDGE_WAIT_MS: '600000' } });
});
afterAll(cleanUp);

test('a result that has gone as text stops neither a rejection, nor a removed donor, nor a text', async () => {
  const pair = hubsDonor(401);
  const request = await partnerAsks(site, 'idmRequest', pair, 'I401');
  site.hub.XB.send(say.idmResult(pair, 'I401'), say.donor(pair));
  await site.operator.finds({ type: 'IDM_RES', state: 'held' });

  site.hub.XB.send(
    { type: 'NO_RES', ...pair, REF_CODE: 'I401', REQ_TYPE: 'IDM', REASON: 'MR' },
    say.donor(pair, { D_STATUS: 'DE' }),
    say.text(pair, 'The donor has left the registry'),
  );

  const texts = () => site.partner.XB.about(request, 'text').map(({ body }) => body.request.text);
  await until('the text', () => texts().some((text) => text.includes('The donor has left the registry')));
  await until('the removal', () => texts().some((text) => /\bDE\b/.test(text)));
  await until('the rejection', () => site.partner.XB.citing(request, 'rejection').length === 1);
});

test('a sample result without donorStillOfInterest earns a warning, and does not stop a reservation request', async () => {
  const pair = hubsDonor(402);
  const request = await partnerAsks(site, 'sampleRequest', pair, 'S402');
  const typing = { hlaNomenclatureVersion: '3', hla: hlaWith('13:01') };
  const result = site.partner.XB.followUp('sampleResult', request, 'response', typing);

  site.partner.XB.ask('reservationRequest', pair, 'R402');

  await site.hub.XB.next('RSV_REQ', { ...pair, REF_CODE: 'R402' });
  await until('the warning', () => site.partner.XB.responsesTo(result).includes('warning'));
});

test.each([
  { number: 403, code: 'FML_SYNTAX', right: 'P_SEX = "M"', wrong: 'P_SEX "M"' },
  { number: 404, code: 'SENDER_UNKNOWN', right: 'HUB_SND = "XA"', wrong: 'HUB_SND = "XZ"' },
])('a request waits behind a PAT_UPD with new HLA that is held as $code', async ({ number, code, right, wrong }) => {
  const [pair, other] = [hubsPatient(number), hubsPatient(number + 10)];
  const earlier = await hubAsks(site, 'idmRequest', pair, `I${number}`);
  const corrected = writeFml([say.patient(pair, { HUB_SND: 'XA', HUB_RCV: 'XB', P_DRB12: '15:01' })]);
  site.hub.XB.drop(corrected.replace(right, wrong));
  const held = await site.operator.finds({ state: 'held', code });

  site.hub.XB.send(say.typingRequest(pair, `T${number}`));

  // A new patient's request comes later and needs one call more, so the first would have gone before it.
  await hubAsks(site, 'typingRequest', other, `T${number + 10}`);
  expect(site.partner.XB.about(earlier, 'typingRequest').map(drb1Of)).toEqual([]);

  site.hub.XB.drop(corrected);
  await site.takenIn();
  await site.operator.discard(held);
  expect(drb1Of(await site.partner.XB.request(`T${number}`))).toBe('15:01');
});
