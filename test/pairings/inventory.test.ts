import { flatten, nest } from './paths';
import { type Fields, fromWmda, toWmda, type Values } from './row';
import { INVENTORY_ROWS } from './rows/inventory';
import { Draft, type Group, inventoryFields, isGroup, layoutOf, overlay } from './source';

function elementsIn(group: Group, above = ''): string[] {
  return [...group].flatMap(([name, type]) => (isGroup(type) ? elementsIn(type, `${above}${name}/`) : above + name));
}

describe.each(['donor', 'cord'] as const)("the inventory's %s", (kind) => {
  const rows = INVENTORY_ROWS[kind];
  const record = (values: Values) => ({ kind, schemaVersion: '2.1', header: {}, elements: nest(values, '/') });
  const imported = (values: Values, pool?: string) => inventoryFields(record(values), pool);
  function uploaded(fields: Fields, cmv: 'CMV' | 'ANTI_CMV' = 'ANTI_CMV') {
    const draft = new Draft(kind, {}, layoutOf(kind, {}, cmv), cmv);
    overlay(draft, [{ fields }], { pool: '9991', cordMarkers: 'unit' });
    return flatten(draft.elements, '/');
  }

  test.each(fromWmda(rows))('in an import, %s', (_, { fields, values }) => {
    expect(imported(values)).toEqual(fields);
  });

  test.each(toWmda(rows))('in a DIFF upload, %s', (_, { fields, values }) => {
    const cmv = 'IDM/CMV' in values || 'IDM/CMV_DATE' in values ? 'CMV' : 'ANTI_CMV';
    const second = Object.keys(values).find((path) => path.endsWith('/FIELD2'));
    // A second allele is uploaded only beside a first.
    const firstField = second && { [Object.keys(fields)[0]!.replace(/2$/, '1')]: '1' };
    const firstValue = second && { [second.replace(/2$/, '1')]: '1' };
    expect(uploaded({ ...firstField, ...fields }, cmv)).toEqual({ ...firstValue, ...values });
  });

  test('in an import, POOL is DON_POOL', () => {
    expect(imported({}, '1234')).toEqual({ DON_POOL: '1234' });
  });

  test('an import reads no element of the schema that lacks a row', () => {
    const named = fromWmda(rows).flatMap(([, { values }]) => Object.keys(values));
    const all = new Set((['CMV', 'ANTI_CMV'] as const).flatMap((cmv) => elementsIn(layoutOf(kind, {}, cmv))));
    // A date passes for any text too.
    const isRead = (element: string) => Object.keys(imported({ [element]: '2021-05-27' })).length > 0;
    expect([...all].filter((element) => !named.includes(element) && isRead(element))).toEqual([]);
  });

  test('a DIFF upload asks for no field that lacks a row', () => {
    const asked = new Set<string>();
    uploaded(new Proxy({}, { get: (_, field) => void asked.add(String(field)) }));
    const named = toWmda(rows).flatMap(([, { fields }]) => Object.keys(fields));
    // These give no element: two are only checked, and a donor's CB_REDUCTION is passed over.
    const known = [...named, 'DON_POOL', 'HLA_NOM_VER', 'CB_REDUCTION'];
    expect(asked).toContain('D_SEX');
    expect([...asked].filter((field) => !known.includes(field))).toEqual([]);
  });
});
