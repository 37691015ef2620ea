import { HOUR, start } from './client';

const PATIENT = {
  patientId: '9991P1',
  legalTerms: true,
  hla: Object.fromEntries(['a', 'b', 'c', 'drb1', 'dqb1'].map((locus) => [locus, { field1: '01:01' }])),
};
const SEARCH = { wmdaId: 123456, matchEngine: 2, searchType: 'DR', overallMismatches: 0 };
const DAY = 24 * HOUR;

async function rig(options: object = {}) {
  const registries = [{ ion: 9991 }, { ion: 9992, answers: true }, { ion: 9993, donors: 2 }];
  const { sandbox, clock, xa, xb } = await start({ registries, ...options });
  const call = (method: string, path: string, body?: object) => xa.call('SEARCH', method, path, body);
  await call('POST', 'patients', PATIENT);
  async function search(changes: object = {}) {
    const { searchId } = (await call('POST', 'searches', { ...SEARCH, ...changes })).body;
    clock.now += 1000;
    return searchId;
  }
  const page = (searchId: number, query: object = {}, source = 'donors') =>
    call('POST', `searches/searchResults/${source}`, { searchId, ...query });
  const setStatus = async (newStatus: string, changeReason?: string) =>
    (await call('PUT', 'patients/status', { wmdaId: 123456, newStatus, changeReason })).status;
  return { sandbox, clock, xb, call, search, page, setStatus };
}

/** ISO 7064 MOD 37-2 as the standard states it: the weighted sum, with the check value, leaves 1. */
function sound(grid: string) {
  const values = [...[...grid.slice(0, 17)].map((character) => parseInt(character, 36)), Number(grid.slice(17))];
  return grid.length === 19 && values.reduce((sum, value) => sum * 2 + value) % 37 === 1;
}

test('a search runs for a moment, makes a new patient PRE, and has no results until it ends', async () => {
  const { sandbox, clock, xb, call, page, setStatus } = await rig();
  expect(await setStatus('ACT')).toBe(400);
  expect((await call('POST', 'searches', { ...SEARCH, matchEngine: 1 })).status).toBe(400);
  expect((await call('POST', 'searches', { ...SEARCH, wmdaId: 7 })).status).toBe(404);
  expect(await call('POST', 'searches', SEARCH)).toMatchObject({ status: 201, body: { searchId: 1 } });
  expect(sandbox.patients[0]?.status).toBe('PRE');
  expect([(await call('GET', 'searches/1')).body.status, (await page(1)).status]).toEqual(['Running', 409]);
  clock.now += 50;
  expect((await call('GET', 'searches/patientSearches/123456')).body).toEqual([
    { ...SEARCH, lociToBeConsidered: ['A', 'B', 'C', 'DRB1', 'DQB1'], searchId: 1, status: 'Completed' },
  ]);
  expect((await page(1, {}, 'cbus')).status).toBe(400);
  expect((await xb.call('SEARCH', 'GET', 'searches/1')).status).toBe(404);
});

test('a search needs loci that suit the patient, and a finished one with one mismatch fewer', async () => {
  const { clock, call } = await rig();
  const { a, b, drb1 } = PATIENT.hla;
  await call('PUT', 'patients', { ...PATIENT, wmdaId: 123456, hla: { a, b, drb1 } });
  const ask = async (overallMismatches: number, lociToBeConsidered?: string[]) =>
    (await call('POST', 'searches', { ...SEARCH, overallMismatches, lociToBeConsidered })).status;
  const three = ['A', 'B', 'DRB1'];
  expect([await ask(0), await ask(0, ['A', 'B']), await ask(1, three)]).toEqual([400, 400, 400]);
  expect([await ask(0, three), await ask(1, three)]).toEqual([201, 400]);
  const later = [];
  for (const mismatches of [2, 1, 2, 3]) {
    clock.now += 1000;
    later.push(await ask(mismatches, three));
  }
  expect(later).toEqual([400, 201, 201, 400]);
});

test('results are filtered by ION and paged, and a fault caps the page', async () => {
  const { sandbox, search, page } = await rig();
  const id = await search();
  const all = (await page(id)).body.searchResults;
  expect(all.map((row: any) => row.donorRegistryIon)).toEqual([9992, 9993, 9992, 9993, 9992, 9992, 9992]);
  const query = { filters: { donorRegistryIon: [9992] }, pagination: { offset: 1, limit: 3 } };
  expect((await page(id, query)).body).toEqual({
    paging: { limit: 3, offset: 1, totalCount: 5 },
    searchResults: [all[2], all[4], all[5]],
  });
  sandbox.faults.add({ name: 'smallPages', limit: 1 });
  expect((await page(id, query)).body).toEqual({
    paging: { limit: 1, offset: 1, totalCount: 5 },
    searchResults: [all[2]],
  });
  expect((await page(id, { filters: { ion: 9992 } })).status).toBe(400);
  expect((await page(await search({ searchType: 'CB' }), {}, 'cbus')).body.paging.totalCount).toBe(2);
});

test('a large pool has distinct, sound GRIDs, and the seed decides its values', async () => {
  const donors = async (pool: object) => (await start({ pool })).sandbox.pool.donors();
  const large = await donors({ donors: 2000 });
  expect(sound('9991012070433201632')).toBe(true);
  expect(new Set(large.map(({ grid }) => grid as string).filter(sound)).size).toBe(2000);
  expect(await donors({})).toEqual(large.slice(0, 5));
  expect(await donors({ seed: 2 })).not.toEqual(large.slice(0, 5));
});

test('only an active patient sees new and changed donors', async () => {
  const { sandbox, clock, search, page, setStatus } = await rig({ pool: { hla: 'nested' } });
  const id = await search();
  const filters = { recordLastUpdatedFrom: new Date(clock.now).toISOString() };
  const news = async () => (await page(id, { filters })).body.searchResults;
  const grid = sandbox.pool.donors()[2]!.grid as string;
  sandbox.pool.change(grid, { status: 'TU', hla: { a: { field1: '11:01' } } });
  const added = sandbox.pool.addDonor(9993);
  expect(await news()).toEqual([]);
  await setStatus('ACT');
  expect(await news()).toMatchObject([
    { grid: added.grid },
    { grid, status: 'TU', hla: { a: { dna: { field1: '11:01' } } } },
  ]);
  await setStatus('SUS');
  sandbox.pool.addDonor(9993);
  expect(await news()).toHaveLength(2);
});

test('changed HLA runs the search again, and a fault fails one', async () => {
  const { sandbox, call, search } = await rig();
  const statusOf = async (id: number) => (await call('GET', `searches/${id}`)).body.status;
  sandbox.faults.add({ name: 'failedSearch', count: 1 });
  const [failed, good] = [await search(), await search()];
  await call('PUT', 'patients', { ...PATIENT, wmdaId: 123456, weight: 70 });
  expect([await statusOf(failed), await statusOf(good)]).toEqual(['Failed', 'Completed']);
  await call('PUT', 'patients', { ...PATIENT, wmdaId: 123456, hla: { a: { field1: '02:01' } } });
  expect(await statusOf(good)).toBe('Running');
});

test('a stop deletes the searches, and only a new search ends it', async () => {
  const { search, page, setStatus } = await rig();
  const id = await search();
  expect([await setStatus('STP', 'PDC'), (await page(id)).status, await setStatus('ACT')]).toEqual([200, 404, 400]);
  await search();
  expect(await setStatus('ACT')).toBe(200);
});

test('a patient is stopped after 42 days unseen, and erased six months later', async () => {
  const { clock, call, search, page } = await rig();
  const listed = async () => (await call('POST', 'patients/list', {})).body.patients.map((each: any) => each.status);
  const id = await search();
  clock.now += 41 * DAY;
  await page(id);
  clock.now += 41 * DAY;
  expect(await listed()).toEqual(['PRE']);
  clock.now += 2 * DAY;
  expect([(await page(id)).status, await listed()]).toEqual([404, ['STP']]);
  clock.now += 184 * DAY;
  expect(await listed()).toEqual([]);
});

test('the controls work over HTTP, and an erased patient comes back under a new id', async () => {
  const { sandbox, call, search, page } = await rig();
  const control = async (path: string, body?: object): Promise<any> => {
    const post = body && {
      method: 'POST',
      headers: { 'content-type': 'application/json' },
      body: JSON.stringify(body),
    };
    return (await fetch(`${sandbox.url}/sandbox/${path}`, post)).json();
  };
  const { cordId } = await control('cords', { ion: 9993 });
  await control('change', { id: cordId, changes: { status: 'RS' } });
  expect(await control('cords?limit=1')).toMatchObject({ total: 3, items: [{ cordId, status: 'RS' }] });
  const id = await search();
  await control('erase', { wmdaId: 123456 });
  expect([(await page(id)).status, (await call('GET', 'patients/123456')).status]).toEqual([404, 404]);
  expect((await call('POST', 'patients', PATIENT)).body).toEqual({ wmdaId: 123457 });
});
