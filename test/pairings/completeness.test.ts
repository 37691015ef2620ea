import { usualPaths } from './carry';
import { findPairings, type Found, type Names } from './find-pairings';
import { inside, type Row } from './row';
import { MATCH_ROWS } from './rows/match-lists';
import { PAT_STAT } from './rows/messages';
import { ROW_TABLES, TRANSLATION_FOLDER } from './source';
import { type Table, TABLES } from './tables';

const namesOf = ({ fields, values }: Row): Names => ({ fields: Object.keys(fields), paths: Object.keys(values) });

/** The rows that the tests put through this table, in any profile. */
function rowsOf(pairings: unknown): Names[] {
  const named = (table: Table) =>
    table.rows.map(({ fields, values }) => ({ fields: Object.keys(fields), paths: usualPaths(table, values) }));
  return Object.values(TABLES)
    .filter(({ table }) => table === pairings)
    .flatMap(named);
}

const TESTED: { name: string; pairings: readonly Names[]; rows: Names[]; emdis?: string; connect?: string }[] = [
  ...Object.entries(TABLES).map(([name, { table, emdis, connect }]) => {
    return { name, pairings: table, rows: rowsOf(table), emdis, connect };
  }),
  ...(['adult', 'cbu'] as const).map((type) => {
    const rows = inside('donor', MATCH_ROWS[type]).map(namesOf);
    return { name: `search result for ${type}`, pairings: ROW_TABLES[type], rows };
  }),
];

/** The fields and paths that no row sets against the pairing's other side. */
function lacking(pairings: readonly Names[], rows: Names[]): string[] {
  // A part of a table does not know the block that it is put under.
  const hasPath = ({ paths }: Names, path: string) => paths.some((full) => `.${full}`.endsWith(`.${path}`));
  return pairings.flatMap(({ fields, paths }) => {
    const own = rows.filter(
      (row) => fields.some((field) => row.fields.includes(field)) && paths.some((path) => hasPath(row, path)),
    );
    return [
      ...fields.filter((field) => !own.some((row) => row.fields.includes(field))),
      ...paths.filter((path) => !own.some((row) => hasPath(row, path))),
    ];
  });
}

/** A message needs rows of its own. Any other table may be part of one that has them. */
function withoutRows({ pairings, message }: Found): string[] {
  const candidates = message
    ? TESTED.filter(({ emdis, connect }) => emdis === message.emdis && connect === message.connect)
    : [...TESTED, { rows: PAT_STAT.map(namesOf) }];
  const gaps = [[], ...candidates.map(({ rows }) => rows)].map((rows) => lacking(pairings, rows));
  return gaps.sort((a, b) => a.length - b.length)[0]!;
}

test.each(TESTED)('every pairing of the $name has a row', ({ pairings, rows }) => {
  expect(lacking(pairings, rows)).toEqual([]);
});

test('the source has no other pairing without a row', () => {
  const found = findPairings(TRANSLATION_FOLDER);
  // A search that had gone blind would pass.
  const fields = new Set(found.flatMap(({ pairings }) => pairings.flatMap(({ fields }) => fields)));
  const tested = TESTED.flatMap(({ pairings }) => pairings.flatMap(({ fields }) => fields));
  expect(tested.filter((field) => !fields.has(field))).toEqual([]);

  expect(found.flatMap((one) => withoutRows(one).map((name) => `${one.where}: ${name}`))).toEqual([]);
});
