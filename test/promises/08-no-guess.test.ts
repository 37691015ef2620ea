import { cleanUp } from '../support/cleanup';
import { hubsDonor } from './rig/ids';
import { inventoryOf } from './rig/imports';
import { partnerAsks } from './rig/openings';
import { hlaWith } from './rig/partner';
import { type Site, startSite } from './rig/site';
import * as say from './rig/statements';

let site: Site;

beforeAll(async () => {
  site = await startSite({ keepOnEmdis: { XB: ['sample'] } });
});
afterAll(cleanUp);

test('a MSG_DEN that fits two requests is held', async () => {
  const [one, another] = [hubsDonor(801), hubsDonor(801, 811)];
  const requests = [
    await partnerAsks(site, 'typingRequest', one, 'T801'),
    await partnerAsks(site, 'typingRequest', another, 'T811'),
  ];

  site.hub.XB.send({ type: 'MSG_DEN', MSG_CODE: 'TYP_REQ', P_ID: one.P_ID, ORG_DEN: 'XA', REMARK: 'Not offered' });

  await site.quiet();
  expect(requests.flatMap((request) => site.partner.XB.responsesTo(request))).not.toContain('deny');
  expect(await site.api.messages('held')).toContainEqual(expect.objectContaining({ type: 'MSG_DEN' }));
});

test('a girl born in 2010 does not take over the P_ID of a man born in 1958', async () => {
  const man = hubsDonor(7, 802);
  site.ecs.XB.bring(say.patient(man, { P_SEX: 'M', P_BIRTH_DATE: '19580314' }));
  await site.quiet();

  const girl = { patientId: '9992P7', emdisPatientId: undefined, sex: 'F', dateOfBirth: '2010-09-01' };
  site.partner.XB.ask('typingRequest', man, 'T802', { ...girl, hla: hlaWith('15:01') });

  const { P_ID } = await site.hub.XB.next('TYP_REQ', { REF_CODE: 'T802' });
  expect(P_ID).not.toBe('XBP7');
  expect(site.hub.XB.about({ P_ID: P_ID! }, 'PAT_UPD')).toMatchObject([{ P_BIRTH_DATE: '20100901', P_DRB12: '15:01' }]);
  expect(site.hub.XB.about(man, 'PAT_UPD')).toMatchObject([{ P_BIRTH_DATE: '19580314', P_DRB12: '13:01' }]);
});

// It ends the rule by which the tests above name their donors, so it comes last.
test('no D_ID is derived from a GRID once the inventory contradicts donorIdFromGrid', async () => {
  const donors = Array.from({ length: 30 }, (_, at) => ({ ...hubsDonor(8300 + at), D_ID: `XAK${500 - at}` }));
  const { output } = await site.operator.run('import', inventoryOf(...donors));
  const unlisted = hubsDonor(803);

  site.partner.XB.ask('typingRequest', unlisted, 'T803');

  await site.quiet();
  expect(site.hub.XB.about(unlisted, 'TYP_REQ')).toEqual([]);
  expect(await site.api.messages('held')).toContainEqual(expect.objectContaining({ code: 'DONOR_UNKNOWN' }));
  expect(output).toContain('donorIdFromGrid');
});
