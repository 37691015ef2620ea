import { randomBytes } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, readlinkSync } from 'node:fs';
import { join } from 'node:path';
import { ShelvedFacts } from '../../src/import/dry-run/shelved-facts';
import { asciiPiecesOf, splitHeader } from '../../src/import/history/ecs-file';
import { inOrder, latestDay } from '../../src/import/history/order';
import { Scratch } from '../../src/import/scratch/scratch';
import { ScratchList } from '../../src/import/scratch/scratch-list';
import { ScratchMap } from '../../src/import/scratch/scratch-map';
import { sorted } from '../../src/import/scratch/sorted';
import { Facts } from '../../src/translation/facts/facts';
import type { Correlation } from '../../src/translation/facts/records';
import { cleanUp, onCleanUp, tempFolder } from '../support/cleanup';

afterEach(cleanUp);

function scratchIn(folder = tempFolder()): Scratch {
  const scratch = new Scratch(folder);
  onCleanUp(() => scratch.close());
  return scratch;
}

test.each([
  ['a folder', ''],
  ['no folder that can be written', 'missing'],
])('with %s, bytes come back as they went in, across pages', (_, below) => {
  const scratch = scratchIn(join(tempFolder(), below));
  const pieces = [7, 2 ** 20 - 8, 1, 33, 0, 2_500_001, 5].map((length) => randomBytes(length));
  const places = pieces.map((piece) => scratch.append(piece));
  expect(places.map((place, at) => scratch.read(place).equals(pieces[at]!))).toEqual(Array(7).fill(true));
});

(existsSync('/proc/self/fd') ? test : test.skip)('the file has no name, and nothing in it can be read', () => {
  const folder = tempFolder();
  scratchIn(folder).append(Buffer.from('Muster'.repeat(400_000)));
  const open = readdirSync('/proc/self/fd').map((number) => `/proc/self/fd/${number}`);
  const stored = readFileSync(open.find((link) => existsSync(link) && readlinkSync(link).startsWith(folder))!);
  expect([readdirSync(folder), stored.length, stored.includes('Muster')]).toEqual([[], 2 * 2 ** 20, false]);
});

test('a map keeps the values of each key apart, newest first', () => {
  const map = new ScratchMap<number>(scratchIn());
  for (let value = 0; value < 60_000; value++) map.add(`Jürgen ${value % 20_000}`, value);
  const keys = Array.from({ length: 20_000 }, (_, key) => key);
  expect(
    keys.filter((key) => map.valuesOf(`Jürgen ${key}`).join() !== [key + 40_000, key + 20_000, key].join()),
  ).toEqual([]);
  expect([map.newest('Jürgen 7'), map.newest('Jürgen')]).toEqual([40_007, undefined]);
});

test('a sort of several runs is stable', () => {
  const items = Array.from({ length: 35_001 }, (_, at) => ({ key: (at * 7919) % 101, at }));
  const byKey = (a: { key: number }, b: { key: number }) => a.key - b.key;
  expect(JSON.stringify([...sorted(scratchIn(), items, byKey)])).toBe(JSON.stringify(items.toSorted(byKey)));
});

test('two long folders are merged by time, each in the order of its numbers', () => {
  const scratch = scratchIn();
  const files = Array.from({ length: 25_000 }, (_, at) => ({
    name: `${at % 2 ? 'in' : 'out'}/${at}.msg`,
    modified: 1e12 + at,
  }));
  const listed = new ScratchList(
    scratch,
    files.toSorted((a, b) => (a.name < b.name ? -1 : 1)),
  );
  const names = [...inOrder(listed, scratch).ordered].map(({ file }) => file.name);
  expect(names.join()).toBe(files.map(({ name }) => name).join());
});

test.each([
  ['latin1', '', 2 ** 20],
  ['utf16le', '\ufeff', 2 ** 19],
] as const)('a date is found where a large file in %s is cut into pieces', (encoding, mark, cut) => {
  const text = `${mark}TYP_REQ: REQ_DATE = "20200101";`.padEnd(cut - 14) + 'TYP_REQ: REQ_DATE = "20200203";';
  expect(latestDay(asciiPiecesOf(splitHeader(Buffer.from(text, encoding))))).toBe(Date.UTC(2020, 1, 3));
});

describe('shelved facts', () => {
  const request: Correlation = {
    ...{ id: '1', partner: 'XB', requester: 'hub', kind: 'typing', patient: 'XA1', donor: 'XB1', refCode: 'R1' },
    ...{
      state: 'open',
      inDoubt: false,
      fingerprint: 'f',
      detail: { donorType: 'adult', connectDonorId: 'G1', addresses: { INST_PAY: 'XAFIN1' } },
    },
  };

  function withShelved(...requests: Correlation[]) {
    const facts = new Facts(true);
    const shelved = new ShelvedFacts(facts, scratchIn(), 0);
    for (const one of requests) {
      facts.correlations.put(one);
      shelved.tidy();
      expect(facts.correlations.held(one.id)).toBeUndefined();
    }
    return { facts, shelved };
  }

  test.each([
    ['correlation', '1'],
    ['byRefCode', 'XB', 'R1'],
    ['byPatient', 'XB', 'XA1'],
    ['byPair', 'XB', 'XA1', 'XB1'],
    ['byDonor', 'XB1'],
    ['openByAddress', 'XB', 'XAFIN1'],
  ])('are found by %s, as they were last written', (lookup, ...key) => {
    const { facts } = withShelved(request, { ...request, inDoubt: true });
    expect(facts.correlations.find(lookup as any, ...key)).toEqual([{ ...request, inDoubt: true }]);
  });

  test('are found only by the lookups that fit them now', () => {
    const theirs: Correlation = { ...request, requester: 'partner', detail: { ...request.detail, onEmdis: true } };
    const { correlations } = withShelved(request, theirs).facts;
    expect([correlations.find('byPatient', 'XB', 'XA1'), correlations.find('openByAddress', 'XB', 'XAFIN1')]).toEqual([
      [],
      [],
    ]);
    expect(correlations.find('onEmdis', 'XB', 'XA1')).toEqual([theirs]);
    expect(withShelved(theirs).facts.correlations.find('openByFingerprint', 'XB', 'f')).toEqual([theirs]);
  });

  test('outlast a write that is rolled back', () => {
    const { facts, shelved } = withShelved(request);
    facts.correlations.put({ ...request, state: 'denied' });
    facts.correlations.put({ ...request, id: '2' });
    facts.rollBack(0);
    expect(facts.correlations.find('byDonor', 'XB1')).toEqual([request]);
    shelved.tidy();
    expect(facts.correlations.find('byDonor', 'XB1')).toEqual([request]);
  });

  test('go by their newest alias', () => {
    const { facts, shelved } = withShelved();
    for (const alias of ['old', 'new']) {
      facts.putDirectoryRow({ kind: 'donor', owner: 'XB', id: 'XB1', alias, detail: { type: 'adult' } });
      shelved.tidy();
    }
    expect(['old', 'new'].map((alias) => facts.directoryRowByAlias('donor', 'XB', alias)?.id)).toEqual([
      undefined,
      'XB1',
    ]);
  });
});
