import { cleanUp } from '../support/cleanup';
import { until } from '../support/until';
import { hubsDonor, hubsPatient, IONS, type Pair } from './rig/ids';
import { hubAsks, hubReserves } from './rig/openings';
import { drb1Of, hlaWith, PATHS } from './rig/partner';
import { type Site, startSite } from './rig/site';
import * as say from './rig/statements';

let site: Site;

beforeAll(async () => {
  // Without donorIdFromGrid, a GRID is unknown until somebody names its donor.
  site = await startSite({ local: '', listedDonors: 1 });
});
afterEach(() => site.mend());
afterAll(cleanUp);

const drb1AtHub = (pair: Pair) => site.hub.XB.about(pair, 'PAT_UPD').at(-1)?.P_DRB12;

test("a request that was held for its donor does not undo the patient's corrected HLA", async () => {
  const pair = hubsDonor(101);
  const request = site.partner.XB.ask('typingRequest', pair, 'T101');
  await site.operator.finds({ state: 'held', code: 'DONOR_UNKNOWN' });
  site.partner.XB.send('patientUpdate', { patient: { ...request.body.patient, hla: hlaWith('15:01') } });
  await site.takenIn();

  await site.operator.linkDonor(pair);

  await site.hub.XB.next('TYP_REQ', { ...pair, REF_CODE: 'T101' });
  await site.quiet();
  expect(drb1AtHub(pair)).toBe('15:01');
});

test('a held release never goes once the donor is reserved again and in work-up', async () => {
  const pair = hubsPatient(102);
  const reservation = await hubReserves(site, pair, 'R102');
  site.refuse(PATHS.release, 409);
  site.hub.XB.send(say.cancellation(pair, 'R102', 'RSV'));
  const release = await site.operator.finds({ state: 'held', patient: pair.P_ID });
  site.mend();
  await hubReserves(site, pair, 'R102-2');
  site.hub.XB.send(say.workUpRequest(pair, 'W102'));
  await site.partner.XB.request('W102');

  // The gateway may turn the retry down, or take it and then drop the release.
  await site.operator.retry(release);

  await site.quiet();
  expect(site.partner.XB.about(reservation, 'release')).toEqual([]);
  expect(site.hub.XB.about(pair)).toContainEqual(expect.objectContaining({ MSG_CODE: 'REQ_CAN' }));
});

test("a list row that changes in one value does not undo a typing result's HLA and status", async () => {
  const [row] = site.wmda.pool.donors(IONS.XB);
  const D_GRID = String(row!.grid);
  const P_ID = 'XAP105';
  site.wmda.pool.change(D_GRID, { hla: { drb1: { field1: '03:01', field2: '13:01' } } });
  site.hub.XB.send(say.payer(), say.patient({ P_ID }, { P_MAX_DON_CB: '0' }), say.status({ P_ID }, 'ACT'));
  const { D_ID } = await site.hub.XB.next('DONOR_CB', { P_ID, D_DRB12: '13:01', D_STATUS: 'AV' });
  site.hub.XB.send(say.typingRequest({ P_ID, D_ID: D_ID! }, 'T105'));
  site.partner.XB.sendTyping(await site.partner.XB.request('T105'), '15:01', { status: 'TU' });
  await site.hub.XB.next('DONOR_CB', { P_ID, D_DRB12: '15:01', D_STATUS: 'TU' });

  site.wmda.pool.change(D_GRID, { lastContactDate: '2025-06-30' });

  const changed = await until("the row's change", () =>
    site.hub.XB.about({ P_ID }, 'DONOR_CB').find((donor) => Object.values(donor).includes('20250630')),
  );
  expect(changed).toMatchObject({ D_DRB12: '15:01', D_STATUS: 'TU' });
});

test('of two PAT_UPDs that wait in two folders, the later one stands everywhere', async () => {
  // NO comes before XB in the alphabet, so reading folder by folder would take the newer file first.
  const [atXb, atNo] = [hubsPatient(109), hubsPatient(109, 109, 'NO')];
  const request = await hubAsks(site, 'typingRequest', atXb, 'T109');
  await hubAsks(site, 'typingRequest', atNo, 'T109');
  await site.quiet();
  const stopping = new Date();
  await site.stop();
  site.hub.XB.sendAt(stopping, say.patient(atXb, { P_DRB12: '14:01' }));
  site.hub.NO.sendAt(new Date(), say.patient(atNo, { P_DRB12: '15:01' }));

  await site.start();

  await site.quiet();
  const drb1At = (code: 'XB' | 'NO') => site.partner[code].about(request).map(drb1Of).findLast(Boolean);
  const wmda = site.patientAtWmda(atXb.P_ID).body.hla.drb1.field2;
  expect({ XB: drb1At('XB'), NO: drb1At('NO'), wmda }).toEqual({ XB: '15:01', NO: '15:01', wmda: '15:01' });
});
