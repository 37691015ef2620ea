import { cleanUp } from '../support/cleanup';
import { hubsDonor, hubsPatient } from './rig/ids';
import { hubAsks, partnerAsks } from './rig/openings';
import { drb1Of, PATHS } from './rig/partner';
import { type Site, startSite } from './rig/site';
import * as say from './rig/statements';

let site: Site;

beforeAll(async () => {
  site = await startSite();
});
afterEach(() => site.mend());
afterAll(cleanUp);

describe('told means delivered', () => {
  test('a patient update that WMDA refused reaches the partner when the hub sends it again', async () => {
    const pair = hubsPatient(201);
    const request = await hubAsks(site, 'typingRequest', pair, 'T201');
    const corrected = say.patient(pair, { P_DRB12: '15:01' });
    site.refuse(PATHS.patientUpdate, 400);
    site.hub.XB.send(corrected);
    await site.hub.XB.next('MSG_DEN', { P_ID: pair.P_ID, MSG_CODE: 'PAT_UPD' });
    site.mend();

    site.hub.XB.send(corrected);

    await site.quiet();
    expect(site.partner.XB.about(request, 'patientUpdate').map(drb1Of)).toEqual(['15:01']);
  });

  test("a donor's TU that one patient's side has had is also told to the next patient's", async () => {
    const [first, second] = [hubsDonor(202), hubsDonor(212, 202)];
    await partnerAsks(site, 'typingRequest', first, 'T202');
    site.hub.XB.send(say.donor(first, say.UNAVAILABLE));
    await site.quiet();
    const request = await partnerAsks(site, 'typingRequest', second, 'T212');

    site.hub.XB.send(say.donor(second, say.UNAVAILABLE));

    await site.quiet();
    expect(JSON.stringify(site.partner.XB.about(request))).toMatch(/\bTU\b/);
  });

  test("the laboratory's new address reaches the partner that has an open sample request", async () => {
    const request = await hubAsks(site, 'sampleRequest', hubsPatient(203), 'S203');

    site.hub.XB.send(say.lab({ ADDR_2: 'Neuer Weg 7' }));

    await site.quiet();
    expect(JSON.stringify(site.partner.XB.about(request))).toContain('Neuer Weg 7');
  });
});

describe('what was denied is not used', () => {
  test("after the Patient API has refused a patient's HLA, a search and a request are refused too", async () => {
    const pair = hubsPatient(301);
    const earlier = await hubAsks(site, 'idmRequest', pair, 'I301');
    site.refuse('patients', 400, (body) => body.includes('99:99'));
    site.hub.XB.send(say.patient(pair, { P_DRB12: '99:99', ACK_ID: 'A301' }));
    await site.hub.XB.next('MSG_DEN', { P_ID: pair.P_ID, MSG_CODE: 'PAT_UPD' });

    site.hub.XB.send(
      say.status(pair, 'ACT', { REASON_CHNG: 'NML', ACK_ID: 'A302' }),
      say.typingRequest(pair, 'T301', { ACK_ID: 'A303' }),
    );

    await site.quiet();
    const denied = site.hub.XB.about(pair, 'MSG_DEN').map(({ MSG_CODE }) => MSG_CODE);
    expect(denied.sort()).toEqual(['PAT_STAT', 'PAT_UPD', 'TYP_REQ']);
    expect(site.hub.XB.types()).not.toContain('MSG_ACK');
    expect(site.partner.XB.about(earlier).map(({ kind }) => kind)).toEqual(['idmRequest']);
    expect(site.wmda.searches).toEqual([]);
  });
});
