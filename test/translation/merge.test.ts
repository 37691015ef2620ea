import { everything, type Fact, merge, type Report } from '../../src/translation/facts/merge';
import { isNewer, type Version } from '../../src/translation/facts/version';

const at = (time: number, more: Partial<Version> = {}): Version => ({ at: time, id: time, ...more });
const whole = (fields: Report['fields'], time: number): Report => ({ fields, version: at(time), replaces: everything });
const result = (fields: Report['fields'], time: number): Report => ({ fields, version: at(time) });
const block = (network: Report['network'], fields: Report['fields'], time: number): Report => ({
  fields,
  version: at(time),
  network,
});
const after = (...reports: Report[]) =>
  reports.reduce<Fact | undefined>((fact, report) => merge(fact, report).fact, undefined)!.fields;

function orders<Item>(items: Item[]): Item[][] {
  if (items.length <= 1) return [items];
  return items.flatMap((item, place) => orders(items.toSpliced(place, 1)).map((rest) => [item, ...rest]));
}

test.each<[string, Version, Version, boolean]>([
  ['within one folder, by order', { at: 1, from: 'XB', id: 2 }, { at: 9, from: 'XB', id: 1 }, true],
  ['between folders, by time', { at: 1, from: 'XC', id: 2 }, { at: 9, from: 'XB', id: 1 }, false],
  ['at one time, by order', { at: 9, from: 'XC', id: 2 }, { at: 9, from: 'XB', id: 1 }, true],
  ['among archives, by date', { at: 0, from: 'archive', place: 1, id: 2 }, { at: 0, from: 'archive', place: 9 }, false],
  ['after the upgrade, if it was pending', { at: 1, from: 'XB', id: 2 }, { at: 9, from: 'stored' }, true],
  ['after the upgrade, by time if it was held', { at: 1, id: 2, late: true }, { at: 9, from: 'stored' }, false],
])('one version is newer than another %s', (_, one, other, newer) => {
  expect([isNewer(one, other), isNewer(other, one)]).toEqual([newer, !newer]);
});

test("the owner's records and results end the same in any order", () => {
  const reports = [
    whole({ D_STATUS: 'AV', D_DRB11: '13:01', D_DRB12: '03:01', D_WEIGHT: '70' }, 1),
    whole({ D_STATUS: 'TU', D_STAT_REASON: 'MR', D_DRB11: '13:01', D_DRB12: '03:01' }, 2),
    result({ D_DRB11: '15:01' }, 3),
    result({ D_STATUS: 'RS' }, 4),
  ];
  for (const order of orders(reports)) expect(after(...order)).toEqual({ D_STATUS: 'RS', D_DRB11: '15:01' });
});

test('blocks of two networks end the same in any order', () => {
  const reports = [
    block('emdis', { P_DRB11: '13:01', P_WEIGHT: '70', P_GRAF_ID: 'XBTC' }, 1),
    block('connect', { P_DRB11: '14:01', P_CMV: 'P' }, 2),
    block('connect', { P_DRB11: '15:01' }, 3),
  ];
  for (const order of orders(reports))
    expect(after(...order)).toEqual({ P_DRB11: '15:01', P_WEIGHT: '70', P_GRAF_ID: 'XBTC' });
});

test('a block does not clear a value that the other network has replaced, nor a name', () => {
  const first = block('connect', { P_WEIGHT: '70', P_LNAME: 'Byron' }, 1);
  expect(after(first, block('emdis', { P_WEIGHT: '72' }, 2), block('connect', {}, 3))).toEqual({
    P_WEIGHT: '72',
    P_LNAME: 'Byron',
  });
});

test("a list's row changes only what differs from the row before", () => {
  const row = { D_STATUS: 'AV', D_DRB11: '13:01', D_CONTACT_DATE: '20260101' };
  const known = [block('list', row, 1), block('connect', { D_STATUS: 'TU', D_DRB11: '15:01' }, 2)];
  const contacted = { ...row, D_CONTACT_DATE: '20260202' };
  expect(after(...known, block('list', contacted, 3))).toEqual({ ...contacted, D_STATUS: 'TU', D_DRB11: '15:01' });
  expect(after(...known, block('list', { ...row, D_STATUS: 'DE' }, 3))).toMatchObject({ D_STATUS: 'DE' });
});

test("a list's row that catches up with a reservation keeps its patient and its end", () => {
  const reserved = { D_STATUS: 'RS', RSV_PAT: 'XA1', D_STAT_END_DATE: '20270219' };
  const known = [block('list', { D_STATUS: 'AV' }, 1), block('connect', reserved, 2)];
  expect(after(...known, block('list', { D_STATUS: 'RS' }, 3))).toEqual(reserved);
});

test('HLA of two nomenclatures is never mixed', () => {
  const reports = [
    whole({ HLA_NOM_VER: '2', D_DNA_A1: '0101', D_DRB11: '1301' }, 1),
    result({ HLA_NOM_VER: '3', D_DRB11: '13:01' }, 2),
  ];
  for (const order of orders(reports)) expect(after(...order)).toEqual({ HLA_NOM_VER: '3', D_DRB11: '13:01' });
});
