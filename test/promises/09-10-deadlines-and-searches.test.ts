import { cleanUp } from '../support/cleanup';
import { until } from '../support/until';
import { hoursAgo, hubsDonor, hubsPatient } from './rig/ids';
import { archiveOf } from './rig/imports';
import { partnerAsks } from './rig/openings';
import { type Site, startSite } from './rig/site';
import * as say from './rig/statements';

const WAIT_MS = 2500;

let site: Site;

beforeAll(async () => {
  // `search` has moved to Match-Connect, and the old ECS is still there for samples.
  site = await startSite({ keepOnEmdis: { XB: ['sample'] }, env: { BRIDGE_WAIT_MS: String(WAIT_MS) } });
});
afterAll(cleanUp);

describe('deadlines count only time spent listening', () => {
  test('a result goes with the DONOR_CB that the hub wrote in time while the gateway was down', async () => {
    const pair = hubsDonor(901);
    site.hub.XB.send(say.donor(pair, { D_STATUS: 'AV' }));
    const request = await partnerAsks(site, 'typingRequest', pair, 'T901');
    await site.quiet();
    site.hub.XB.send(say.typingResult(pair, 'T901'));
    await site.operator.finds({ type: 'TYP_RES', state: 'waiting' });
    const waitingSince = Date.now();
    await site.stop('SIGKILL');
    site.hub.XB.sendAt(new Date(waitingSince), say.donor(pair, say.UNAVAILABLE));
    await until('the deadline to pass', () => Date.now() > waitingSince + WAIT_MS);

    await site.start();

    await site.quiet();
    expect(site.partner.XB.citing(request, 'typingResult').map(({ body }) => body.donor.status)).toEqual(['TU']);
  });
});

describe('a search finishes where it began', () => {
  test('a search that came on EMDIS is answered there', async () => {
    const pair = hubsDonor(1001);
    site.ecs.XB.bring(say.patient(pair, { P_MAX_DON_DR: '10' }), say.status(pair, 'ACT'));
    await site.quiet();

    site.hub.XB.send(say.donor(pair), { type: 'MATCH_SUM', P_ID: pair.P_ID, MATCH_DATE: '20260112', TOTAL_DR: '1' });

    await site.quiet();
    expect(site.ecs.XB.about(pair)).toMatchObject([
      { type: 'DONOR_CB', D_ID: pair.D_ID },
      { type: 'MATCH_SUM', TOTAL_DR: '1' },
    ]);
  });

  test('corrected HLA starts a central search for an imported, active patient', async () => {
    const pair = hubsPatient(1002);
    await site.operator.import(archiveOf(hoursAgo(24), say.patient(pair), say.status(pair, 'ACT')));

    site.hub.XB.send(say.patient(pair, { P_DRB12: '15:01' }));

    const searched = () => site.wmda.searches.some(({ wmdaId }) => wmdaId === site.patientAtWmda(pair.P_ID)?.wmdaId);
    await until('a search', searched);
    expect(site.patientAtWmda(pair.P_ID).body.hla.drb1.field2).toBe('15:01');
  });
});

test('an imported, active patient without a search is counted, until the operator starts one', async () => {
  const pair = hubsPatient(1003);
  const lacking = async () => (await site.api.get('/health/status')).body.patientsWithoutSearch;
  const searched = () => site.wmda.searches.some(({ wmdaId }) => wmdaId === site.patientAtWmda(pair.P_ID)?.wmdaId);
  await site.operator.import(archiveOf(hoursAgo(24), say.patient(pair), say.status(pair, 'ACT')));
  await until('the count', async () => (await lacking()) === 1);
  expect(searched()).toBe(false);

  expect(await site.operator.run('messages', 'start-searches')).toMatchObject({ code: 0 });

  await until('a search', searched);
  await until('the count to fall', async () => (await lacking()) === 0);
});
