import { cleanUp } from '../support/cleanup';
import { until } from '../support/until';
import { hoursAgo, hubsDonor, hubsPatient, IONS } from './rig/ids';
import { archiveOf, inventoryOf } from './rig/imports';
import { hubReserves } from './rig/openings';
import { PATHS, requestBody } from './rig/partner';
import { prepareSite, type Site } from './rig/site';
import * as say from './rig/statements';
import { type DataManager, dataManager } from './rig/uploads';

const [POSITIVE, RETIRED, OTHER] = [hubsDonor(106), hubsDonor(107), hubsDonor(117)];

let site: Site;
let uploads: DataManager;

beforeAll(async () => {
  site = await prepareSite({ keepOnEmdis: { XB: ['idm', 'workup'] } });
  uploads = await dataManager(site.wmda);
  // The first test is about what lies ready at the start.
  site.hub.XB.sendAt(hoursAgo(20), say.donor(RETIRED, { D_STATUS: 'AV' }));
  await site.operator.import(inventoryOf(POSITIVE, { ...RETIRED, status: 'TU' }, OTHER));
  await site.start(uploads.env);
});
afterEach(() => site.mend());
afterAll(cleanUp);

test('a DONOR_CB that lay in the spool for 20 hours does not undo the inventory of an hour ago', async () => {
  site.hub.XB.send(say.donor(OTHER, say.UNAVAILABLE));
  await until('a later change in a DIFF', async () => (await uploads.recordsOf(OTHER)).length > 0);
  await site.quiet();

  const records = await uploads.recordsOf(RETIRED);
  expect(records.filter((record) => !record.includes('<STATUS>TU</STATUS>'))).toEqual([]);
});

test('a DIFF has the marker that the hub reported on EMDIS', async () => {
  site.ecs.XB.bring(say.patient(POSITIVE), say.idmRequest(POSITIVE, 'I106', { INST_PAY: 'XBFIN1' }));
  await site.hub.XB.next('IDM_REQ', { REF_CODE: 'I106' });
  await site.quiet();

  const result = say.idmResult(POSITIVE, 'I106', { D_HBS_AG: 'P', D_EXTR_DATE: '20260113' });
  site.hub.XB.send(result, say.donor(POSITIVE, say.UNAVAILABLE));

  await site.ecs.XB.gets('IDM_RES', POSITIVE);
  await site.quiet();
  expect((await uploads.recordsOf(POSITIVE)).at(-1)).toContain('<HBS_AG>P</HBS_AG>');
});

test('a release that meets an outage never goes once the work-up request has left on EMDIS', async () => {
  const pair = hubsPatient(103);
  const reservation = await hubReserves(site, pair, 'R103');
  const outage = { name: 'serverError', status: 503, path: PATHS.release } as const;
  site.wmda.faults.add(outage);
  site.hub.XB.send(say.cancellation(pair, 'R103', 'RSV'));
  await site.operator.finds({ patient: pair.P_ID, state: 'pending', code: 'WMDA_UNAVAILABLE' });
  site.hub.XB.send(say.reservationRequest(pair, 'R103-2'), say.workUpRequest(pair, 'W103'));
  await site.ecs.XB.gets('WOR_REQ', pair);

  // An attempt that left before the work-up request was read must still fail.
  site.mend();
  site.wmda.faults.add({ ...outage, count: 1 });

  await site.partner.XB.request('R103-2');
  await site.quiet();
  expect(site.partner.XB.about(reservation, 'release')).toEqual([]);
  expect(site.hub.XB.about(pair)).toContainEqual(expect.objectContaining({ MSG_CODE: 'REQ_CAN' }));
});

test('a request that waited 20 hours at WMDA does not undo the HLA that EMDIS has brought since', async () => {
  const pair = hubsDonor(104, 117);
  site.ecs.XB.bring(say.patient(pair, { P_DRB12: '15:01' }));
  await site.quiet();

  const stamp = { sendingRegistry: IONS.XB, deliveredAtUtc: hoursAgo(20).toISOString() };
  site.wmda.inject(IONS.XA, 'extendedTypingRequestRetrieve', requestBody('typingRequest', pair, 'T104'), stamp);

  await site.hub.XB.next('TYP_REQ', { P_ID: pair.P_ID, REF_CODE: 'T104' });
  await site.quiet();
  expect(site.hub.XB.about(pair, 'PAT_UPD').at(-1)).toMatchObject({ P_DRB12: '15:01' });
});

test('the STP of an older archive that is imported last is not written before a work-up request', async () => {
  const pair = hubsPatient(108);
  const [thisYear, lastYear] = [hoursAgo(24), hoursAgo(24 * 400)];
  await site.operator.import(archiveOf(thisYear, say.patient(pair), say.status(pair, 'ACT')));
  await site.operator.import(archiveOf(lastYear, say.stop(pair)));

  site.hub.XB.send(say.workUpRequest(pair, 'W108'));

  await site.ecs.XB.gets('WOR_REQ', pair);
  await site.quiet();
  expect(site.ecs.XB.about(pair).filter(({ P_NEW_STAT }) => P_NEW_STAT === 'STP')).toEqual([]);
});
