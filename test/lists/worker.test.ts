import { cleanUp } from '../support/cleanup';
import { until } from '../support/until';
import { type Case, donor, listSite } from './site';

let site: Awaited<ReturnType<typeof listSite>>;
let one: Case;

beforeAll(async () => {
  site = await listSite();
});
beforeEach(() => {
  one = site.newCase();
});
// A patient who stayed ACT would be read again and again during the later tests.
afterEach(() => Promise.all(['XB', 'XC'].map((partner) => site.status(one, partner, 'STP'))));
afterAll(cleanUp);

const xb = (...numbers: number[]) => numbers.map((number) => `XB DONOR_CB XB${String(number).padStart(13, '0')}`);
const SUM = 'XB MATCH_SUM';
const called = (call: string) => until(call, () => one.calls.at(-1) === call);
const isResults = ({ path }: { path: string }) => path.startsWith('searches/searchResults');

async function ask(status: string, more?: string) {
  await site.update(one, 'XB', more);
  await site.status(one, 'XB', status);
}

async function readAgain(pages: number) {
  const before = one.pagesRead;
  await until('another reading', () => one.pagesRead > before + pages);
}

test('partners share a search and a status, and each gets only its own rows from a WMDA that ignores the filter', async () => {
  one.rows.DR = [donor(1, {}, 9993), donor(3), donor(1), donor(1, {}, 9994), donor(2), donor(1, {}, 1234)];
  await site.update(one, 'XC');
  await site.update(one, 'XD');
  await site.status(one, 'XD', 'SUS');
  await ask('ACT', 'P_MAX_DON_DR = 2, P_MAX_DON_CB = 0');
  expect(await site.next(one, 3)).toEqual([...xb(3, 1), SUM]);
  expect(one.statements.at(-1)).toMatchObject({ TOTAL_DR: '3' });
  expect(one.statements.at(-1)).not.toHaveProperty('TOTAL_CB');

  await site.status(one, 'XD', 'PRE');
  await site.status(one, 'XC', 'PRE');
  expect(await site.next(one, 2)).toEqual(['XC DONOR_CB XC0000000000001', 'XC MATCH_SUM']);
  await site.status(one, 'XD', 'STP');
  await site.status(one, 'XC', 'SUS');
  await site.status(one, 'XB', 'STP', 'FND');
  await called('SUS');
  await site.status(one, 'XC', 'STP', 'PDC');
  await called('STP PDC');
  expect(one.calls).toEqual(['search DR', 'ACT', 'SUS', 'STP PDC']);
  expect(site.wmda.calls.find(({ path }) => path === 'searches')?.body).toEqual({
    wmdaId: one.wmdaId,
    matchEngine: 2,
    searchType: 'DR',
    overallMismatches: 0,
    lociToBeConsidered: ['A', 'B', 'DRB1'],
  });
  expect(site.wmda.calls.find(isResults)?.body.filters).toEqual({ donorRegistryIon: [9992] });
});

test.each([
  ['works', '50', 1],
  ['is ignored', '49', 26],
])('the total of a long list is right when the filter %s', async (how, TOTAL_DR, pages) => {
  one.rows.DR = Array.from({ length: 50 }, (_, at) => donor(at + 1));
  if (how === 'is ignored') one.rows.DR[49] = donor(1, {}, 9993);
  else
    one.script = ({ body }) =>
      body.filters?.donorRegistryIon[0] === 9991 ? { body: { paging: { totalCount: 0 } } } : undefined;
  await ask('PRE', 'P_MAX_DON_DR = 1, P_MAX_DON_CB = 0');
  expect(await site.next(one, 2)).toEqual([...xb(1), SUM]);
  expect(one.statements[1]).toMatchObject({ TOTAL_DR });
  expect(one.pagesRead).toBe(pages);
});

describe('a search gets one more mismatch at a time', () => {
  const started = () =>
    site.wmda.calls
      .filter(({ path, body }) => path === 'searches' && body.wmdaId === one.wmdaId)
      .map(({ body }) => `${body.overallMismatches} ${body.lociToBeConsidered}`);
  afterEach(() => void (site.runtime.mappings.local.cordMismatches = 2));

  test.each([
    ['', 2, 'A,B,DRB1', [0, 1, 2]],
    ['', 4, 'A,B,DRB1', [0, 1, 2, 3]],
    [', P_DQ1 = 2', 1, 'A,B,DRB1', [0, 1]],
    [', P_C1 = 7', 4, 'A,B,C,DRB1', [0, 1, 2, 3, 4]],
    [', P_C1 = 7, P_DQB11 = "02:01"', 0, 'A,B,C,DRB1,DQB1', [0]],
  ])('for a patient with A, B, DRB1%s and a limit of %i', async (typing, limit, loci, mismatches) => {
    site.runtime.mappings.local.cordMismatches = limit;
    await ask('PRE', `P_MAX_DON_DR = 0${typing}`);
    expect(await site.next(one, 1)).toEqual([SUM]);
    expect(started()).toEqual(mismatches.map((count) => `${count} ${loci}`));
  });

  test('until it has 40,000 results, and then the hub is warned', async () => {
    one.script = (call) =>
      isResults(call) && !call.body.filters
        ? { body: { paging: { totalCount: 40_000 }, searchResults: [] } }
        : undefined;
    await ask('PRE', 'P_MAX_DON_DR = 0');
    expect((await site.next(one, 2)).sort()).toEqual([SUM, 'XB WARNING']);
    expect(started()).toEqual(['0 A,B,DRB1']);
  });
});

test('an empty list has its MATCH_SUM, even when PAT_STAT comes first, and limits of 0 need no search', async () => {
  await site.status(one, 'XB', 'PRE');
  await site.update(one, 'XB', 'P_SEX = F');
  expect(await site.next(one, 1)).toEqual([SUM]);
  expect(one.statements).toMatchObject([{ TOTAL_DR: '0', TOTAL_CB: '0' }]);
  expect(one.calls).toEqual(['search DR', 'search CB', 'search CB', 'search CB']);

  one = site.newCase();
  await ask('ACT', 'P_MAX_DON_DR = 0, P_MAX_DON_CB = 0');
  expect(await site.next(one, 1)).toEqual([SUM]);
  expect(one.calls).toEqual([]);
});

test('while ACT only news is sent, until NML, new HLA or a restart calls for the whole list', async () => {
  one.rows.DR = [donor(1), donor(2)];
  const limits = 'P_MAX_DON_DR = 2, P_MAX_DON_CB = 0';
  await ask('ACT', limits);
  expect(await site.next(one, 3)).toEqual([...xb(1, 2), SUM]);

  // The second donor has dropped out of the best two, but the hub has it.
  one.rows.DR = [donor(3), donor(1, { isSelected: true }), donor(2, { status: 'TU' }), donor(4)];
  expect(await site.next(one, 2)).toEqual(xb(3, 2));
  expect(one.statements.at(-1)).toMatchObject({ D_STATUS: 'TU' });
  await ask('ACT', `${limits}, P_WEIGHT = 70`);
  await readAgain(4);
  expect(await site.next(one, 0)).toEqual([]);

  await site.status(one, 'XB', 'ACT', 'NML');
  expect(await site.next(one, 3)).toEqual([...xb(3, 1), SUM]);
  await site.status(one, 'XB', 'ACT', 'NPH');
  expect(await site.next(one, 1)).toEqual([SUM]);
  await site.update(one, 'XB', limits, '02:01');
  expect(await site.next(one, 3)).toEqual([...xb(3, 1), SUM]);
  await site.status(one, 'XB', 'STP');
  await called('STP UNK');
  await site.status(one, 'XB', 'ACT');
  expect(await site.next(one, 3)).toEqual([...xb(3, 1), SUM]);
  expect(one.calls).toEqual(['search DR', 'ACT', 'search DR', 'STP UNK', 'search DR', 'ACT']);
});

test('a row that is unfit is reported once, takes no place, and goes when it is mended', async () => {
  one.rows.DR = [donor(1, { dateOfBirth: null }), donor(2)];
  await ask('ACT', 'P_MAX_DON_DR = 1, P_MAX_DON_CB = 0');
  expect(await site.next(one, 3)).toEqual([...xb(2), 'XB WARNING', SUM]);
  expect(one.statements[1]!.REMARK).toBe('Left out of the match list: 9992000000000000100: dateOfBirth is missing');
  await readAgain(1);
  one.rows.DR = [donor(1), donor(2)];
  expect(await site.next(one, 1)).toEqual(xb(1));
  expect(await site.database.query("SELECT code FROM journal WHERE state = 'held'")).toEqual([
    { code: 'LIST_ROW_UNFIT' },
  ]);
});

test('a donor is not missed when the results move between two pages', async () => {
  one.rows.DR = [1, 2, 3, 4].map((number) => donor(number));
  one.script = () => void (one.pagesRead === 1 && (one.rows.DR = [2, 3, 4].map((number) => donor(number))));
  await ask('PRE');
  expect(await site.next(one, 5)).toEqual([...xb(1, 2, 3, 4), SUM]);
});

test('failed searches are one WARNING, and the next PAT_STAT tries again', async () => {
  one.script = ({ path }) => (/^searches\/\d+$/.test(path) ? { body: { status: 'Failed' } } : undefined);
  await ask('ACT', 'P_SEX = F');
  expect(await site.next(one, 1)).toEqual(['XB WARNING']);
  expect(one.statements[0]).toMatchObject({
    MSG_CODE: 'PAT_STAT',
    REMARK: 'The central search for donors and cord units failed: WMDA reports it as failed',
  });
  one.script = () => undefined;
  await site.status(one, 'XB', 'ACT', 'NML');
  expect(await site.next(one, 1)).toEqual([SUM]);
});

test('a start whose reply is lost gives no second search', async () => {
  one.script = ({ path }) => {
    if (path !== 'searches') return undefined;
    one.searches.set(9000 + one.searches.size, 'DR');
    return 'reset';
  };
  await ask('PRE');
  expect(await site.next(one, 1)).toEqual([SUM]);
  expect([...one.searches.keys()]).toEqual([9000]);
});

test('a patient whom WMDA has erased is registered and searched for again', async () => {
  one.rows.DR = [donor(1)];
  await ask('ACT');
  await site.next(one, 2);
  const erased = one.wmdaId;
  Object.assign(one, { wmdaId: undefined, searches: new Map(), rows: { DR: [donor(1), donor(2)] } });
  expect(await site.next(one, 1)).toEqual(xb(2));
  expect(one.wmdaId).toBeGreaterThan(erased!);
  expect(one.calls).toEqual(['search DR', 'ACT', 'search DR', 'ACT']);
});

test('a PRE patient is looked at again when the days to keep alive have passed', async () => {
  await ask('PRE');
  await site.next(one, 1);
  const { local } = site.runtime.mappings;
  local.keepAliveDays = 50 / 86_400_000;
  await site.update(one, 'XB');
  await readAgain(1).finally(() => (local.keepAliveDays = 7));
  expect(site.wmda.calls.findLast(isResults)?.body.pagination).toEqual({ offset: 0, limit: 1 });
  expect(await site.next(one, 0)).toEqual([]);
});

test('a list waits while two of its pages are queued for the hub', async () => {
  one.rows.DR = [1, 2, 3, 4, 5, 6, 7, 8].map((number) => donor(number));
  await ask('PRE');
  await until('two pages', () => one.pagesRead === 2);
  await new Promise((resolve) => setTimeout(resolve, 150));
  expect(one.pagesRead).toBe(2);
  expect(await site.next(one, 9)).toEqual([...xb(1, 2, 3, 4, 5, 6, 7, 8), SUM]);
});

test('a search that never ends is a WARNING once patience has run out', async () => {
  const { local } = site.runtime.mappings;
  local.searchPatienceMinutes = 0.003;
  one.script = ({ path }) => (/^searches\/\d+$/.test(path) ? { body: { status: 'Running' } } : undefined);
  await ask('PRE');
  expect(await site.next(one, 1).finally(() => (local.searchPatienceMinutes = 120))).toEqual(['XB WARNING']);
  expect(one.statements[0]!.REMARK).toBe('The central search for donors failed: it did not end in time');
});

test.each([
  ['is unknown to the server', { status: 404 }, ['match-lists search']],
  ['hangs', 'hang', []],
] as const)('a search that %s holds up no other message', async (_, answer, troubles) => {
  const subjects = async () => (await site.runtime.troubles.current()).map(({ subject }) => subject);
  await until('no trouble', async () => (await subjects()).length === 0);
  let tries = 0;
  one.script = ({ path }) => (path === 'searches' && ++tries ? answer : undefined);
  await ask('ACT');
  await until('the tries', () => tries >= (answer === 'hang' ? 1 : 3));
  await site.send(
    `TXT_MSG: HUB_RCV = XB, P_ID = ${one.id}, D_ID = XB77, D_GRID = 9992000000000007700, TXT_LINE1 = Hi;`,
  );
  await until('the text', () => site.wmda.calls.some(({ body }) => body.patient?.wmdaId === one.wmdaId));
  expect(await site.next(one, 0)).toEqual([]);
  expect(await subjects()).toEqual(troubles);
});
