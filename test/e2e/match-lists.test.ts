import { cleanUp } from '../support/cleanup';
import type { Statement } from '../support/fml';
import { startGateway, type TestGateway } from '../support/gateway';
import { SimulatedHub } from '../support/hub';
import { patient, payer, typingRequest } from '../support/messages';
import { until } from '../support/until';
import { startWmda, type Wmda } from '../support/wmda';

const POOL = 3000;
const RESULTS = 'searches/searchResults/donors';

let wmda: Wmda;
let gateway: TestGateway;
let xb: SimulatedHub;
let xc: SimulatedHub;
/** The rows of XB's donors, best first. */
let rows: any[];

beforeAll(async () => {
  const partners = [
    { ion: 9992, answers: true, donors: POOL, cords: 3 },
    { ion: 9993, answers: true, donors: 4, cords: 0 },
  ];
  wmda = await startWmda({ registries: [{ ion: 9991 }, ...partners] });
  gateway = await startGateway({ wmda, mappings: { 'partners/XC.yaml': 'hubCode: XC\nion: 9993\n' } });
  xb = gateway.hub;
  xc = new SimulatedHub(xb.spool, 'XA', 'XC');
  rows = wmda.pool.donors(9992);
  xb.send(payer());
});
afterEach(() => {
  wmda.faults.clear();
  wmda.hooks.before = undefined;
});
afterAll(cleanUp);

const status = (P_ID: string, P_NEW_STAT: string, more = {}) => ({ type: 'PAT_STAT', P_ID, P_NEW_STAT, ...more });

function search(hub: SimulatedHub, P_ID: string, donors: number, cords = 0, newStatus = 'PRE') {
  hub.send(patient({ P_ID, P_MAX_DON_DR: String(donors), P_MAX_DON_CB: String(cords) }), status(P_ID, newStatus));
}

const about = (hub: SimulatedHub, id: string) => hub.received().filter(({ P_ID }) => P_ID === id);
/** A donor's GRID, a cord unit's id, or the name of any other message. */
const told = (statements: Statement[]) =>
  statements.map(({ type, D_GRID, CB_ID }) => (type === 'DONOR_CB' ? (D_GRID ?? CB_ID) : type));
const grids = (donors: any[]) => donors.map(({ grid }) => grid);
const atWmda = (P_ID: string) => wmda.patients.find(({ patientId }) => patientId?.endsWith(P_ID.slice(2)))!;

/** A request that names its donor by D_ID alone. */
function requestFor({ P_ID, D_ID }: Statement, REF_CODE: string): Statement {
  const request = typingRequest({ P_ID: P_ID!, D_ID: D_ID!, REF_CODE, RESOLUT: 'HH-H-------', URGENT: 'Y' });
  delete request.D_GRID;
  return request;
}

test('a patient gets a match list, and a request by D_ID alone gets the result of that donor', async () => {
  const P_ID = 'XA100001';
  search(xb, P_ID, 5, 2);

  const sum = await xb.next('MATCH_SUM', { P_ID });
  expect(sum).toMatchObject({ HUB_SND: 'XB', HUB_RCV: 'XA', TOTAL_DR: String(POOL), TOTAL_CB: '3' });
  const list = about(xb, P_ID);
  const cordIds = wmda.pool.cords(9992).map(({ cordId }) => cordId);
  expect(told(list.filter(({ D_TYPE }) => D_TYPE === 'D'))).toEqual(grids(rows.slice(0, 5)));
  expect(told(list.filter(({ D_TYPE }) => D_TYPE === 'C'))).toEqual(cordIds.slice(0, 2));
  expect(list.slice(7)).toEqual([sum]);

  const { grid, hla, dateOfBirth, sex } = rows[2];
  const same = {
    D_ID: `XB${grid.slice(4, 17)}`,
    D_DNA_A1: hla.a.field1,
    D_DNA_B2: hla.b.field2,
    D_DRB11: hla.drb1.field1,
  };
  const listed = list.find(({ D_GRID }) => D_GRID === grid)!;
  expect(listed).toMatchObject({
    ...same,
    DON_POOL: '9992',
    D_BIRTH_DATE: dateOfBirth.replaceAll('-', ''),
    D_SEX: sex,
  });

  xb.send(requestFor(listed, 'XA27-L1'));
  expect(await xb.next('TYP_RES', { REF_CODE: 'XA27-L1' })).toMatchObject({ ...same, P_ID, D_GRID: grid });
  expect(wmda.posted.find(({ path }) => path === 'extendedTypingRequestRequest')?.body).toMatchObject({
    patient: { wmdaId: atWmda(P_ID).wmdaId },
    donor: { donorType: 'adult', donorId: grid },
  });
});

test('two partners share one search and one status, and each lists its own donors', async () => {
  const P_ID = 'XA100002';
  search(xb, P_ID, 2, 0, 'ACT');
  search(xc, P_ID, 10);

  expect(await xb.next('MATCH_SUM', { P_ID })).toMatchObject({ HUB_SND: 'XB', TOTAL_DR: String(POOL) });
  expect(await xc.next('MATCH_SUM', { P_ID })).toMatchObject({ HUB_SND: 'XC', TOTAL_DR: '4' });
  expect(told(about(xb, P_ID))).toEqual([...grids(rows.slice(0, 2)), 'MATCH_SUM']);
  expect(told(about(xc, P_ID))).toEqual([...grids(wmda.pool.donors(9993)), 'MATCH_SUM']);

  const reaches = (wanted: string) => until(`status ${wanted} at WMDA`, () => atWmda(P_ID).status === wanted);
  await reaches('ACT');
  xb.send(status(P_ID, 'STP', { REASON_CHNG: 'PDC' }));
  await reaches('PRE');
  xc.send(status(P_ID, 'STP', { REASON_CHNG: 'PDC' }));
  await reaches('STP');
  expect(wmda.searches.filter(({ wmdaId }) => wmdaId === atWmda(P_ID).wmdaId)).toMatchObject([{ searchType: 'DR' }]);
});

test('an urgent request for the first donor is answered before the rest of a long list has come', async () => {
  const P_ID = 'XA100003';
  wmda.faults.add({ name: 'smallPages', limit: 200 });
  search(xb, P_ID, POOL);
  xb.send(requestFor(await xb.next('DONOR_CB', { P_ID }), 'XA27-L2'));

  await xb.next('MATCH_SUM', { P_ID });
  const order = told(about(xb, P_ID));
  expect(order.slice(0, order.indexOf(rows.at(-1).grid))).toContain('TYP_RES');
});

test('after kill -9 in the middle of a list, the hub has each donor once and one MATCH_SUM', async () => {
  const [P_ID, length] = ['XA100004', 1500];
  wmda.faults.add({ name: 'smallPages', limit: 200 });
  // The last pages do not come before the kill, so it cannot miss the list.
  wmda.hooks.before = ({ path, body }) =>
    path === RESULTS && JSON.parse(body.toString()).pagination.offset >= 1200 ? new Promise(() => {}) : undefined;
  search(xb, P_ID, length);
  await xb.next('DONOR_CB', { P_ID });
  await gateway.stop('SIGKILL');
  expect(about(xb, P_ID).length).toBeLessThan(length);

  wmda.hooks.before = undefined;
  await gateway.start();
  await xb.next('MATCH_SUM', { P_ID });
  await gateway.api.settled();
  expect(told(about(xb, P_ID))).toEqual([...grids(rows.slice(0, length)), 'MATCH_SUM']);
  expect(wmda.searches.filter(({ wmdaId }) => wmdaId === atWmda(P_ID).wmdaId)).toHaveLength(1);
  expect(await gateway.api.messages('held')).toEqual([]);
});
