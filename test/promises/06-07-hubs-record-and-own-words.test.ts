import { cleanUp } from '../support/cleanup';
import { hubsDonor, hubsPatient } from './rig/ids';
import { partnerAsks } from './rig/openings';
import { hlaWith, patientBlock } from './rig/partner';
import { type Site, startSite } from './rig/site';
import * as say from './rig/statements';

let site: Site;

beforeAll(async () => {
  site = await startSite({ keepOnEmdis: { XB: ['sample'], XC: ['sample'] } });
});
afterAll(cleanUp);

describe("the hub's record has several writers", () => {
  test('the hub keeps what EMDIS said about a patient when a request on Match-Connect lacks it', async () => {
    const pair = hubsDonor(601);
    const details = { P_FNAME: 'Jan', P_LNAME: 'Voorbeeld', P_WEIGHT: '81', P_ABO: 'AP', P_GRAF_ID: 'XBTC1' };
    site.ecs.XB.bring(say.patient(pair, details), say.status(pair, 'ACT'));
    await site.quiet();

    await partnerAsks(site, 'typingRequest', pair, 'T601');

    await site.quiet();
    expect(site.hub.XB.about(pair, 'PAT_UPD').at(-1)).toMatchObject(details);
  });
});

describe('the gateway says nothing of its own', () => {
  test('a patient update does not activate a patient whom the partner has stopped on EMDIS', async () => {
    const pair = hubsDonor(701);
    site.ecs.XB.bring(say.patient(pair), say.status(pair, 'ACT'));
    await site.quiet();
    await partnerAsks(site, 'typingRequest', pair, 'T701');
    site.ecs.XB.bring(say.stop(pair));
    await site.quiet();

    site.partner.XB.send('patientUpdate', { patient: patientBlock(pair, { hla: hlaWith('15:01') }) });

    await site.hub.XB.next('PAT_UPD', { P_ID: pair.P_ID, P_DRB12: '15:01' });
    await site.quiet();
    expect(site.hub.XB.about(pair, 'PAT_STAT').at(-1)).toMatchObject({ P_NEW_STAT: 'STP' });
  });

  test('each generic request for a known patient brings PAT_UPD, ACT and its text', async () => {
    const pair = hubsDonor(702);
    await partnerAsks(site, 'typingRequest', pair, 'T702');

    for (const time of ['first', 'second']) {
      const before = site.hub.XB.about(pair).length;
      const request = site.partner.XB.ask('genericRequest', pair, 'G702');
      await site.quiet();

      const brought = site.hub.XB.about(pair).slice(before);
      expect({ time, brought, responses: site.partner.XB.responsesTo(request) }).toMatchObject({
        brought: [{ type: 'PAT_UPD' }, { type: 'PAT_STAT', P_NEW_STAT: 'ACT' }, { type: 'TXT_MSG' }],
        responses: ['acknowledge'],
      });
      expect(Object.values(brought[2]!).join(' ')).toContain('Please begin the work-up');
    }
  });

  test('a partner on EMDIS never gets the name that the hub gave only to another', async () => {
    const pair = hubsPatient(703, 703, 'XC');
    site.hub.XC.send(say.payer(), say.lab(), say.patient(pair, { P_FNAME: 'ANON', P_LNAME: 'ANON' }));
    await site.quiet();
    site.hub.XB.send(say.patient(pair, { P_FNAME: 'Konrad', P_LNAME: 'Klarname' }));
    await site.quiet();

    site.hub.XC.send(say.sampleRequest(pair, 'S703'));

    await site.ecs.XC.gets('SMP_REQ', pair);
    await site.quiet();
    expect(JSON.stringify([site.ecs.XC.received(), site.partner.XC.received()])).not.toMatch(/Konrad|Klarname/);
  });
});
