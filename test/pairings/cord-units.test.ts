import { valuesFor } from './carry';
import { type Fields, inside, toWmda, type Values } from './row';
import { CBU_FULL } from './rows/cord-units';
import { InMemoryGateway, fieldsOf } from './source';
import { TABLES } from './tables';

/** The cord block for a unit that the hub has listed with these fields. */
function blockOf(fields: Fields): Values {
  const gateway = new InMemoryGateway();
  const given = Object.entries(fields).map(([field, value]) => `${field} = "${value}"`);
  expect(gateway.hub(`CBU_FULL: CB_ID = XAC7, ${given.join(', ')};`).states).toEqual(['done']);
  return valuesFor(TABLES['cord block']!, gateway.rehearsal.facts.directoryRow('donor', 'XA', 'XAC7')!.detail.fields!);
}

test.each(toWmda(inside('donor', CBU_FULL)))('from CBU_FULL to a cord block, %s', (_, { fields, values }) => {
  expect(blockOf(fields)).toEqual(values);
});

test('no field of CBU_FULL reaches a cord block without a row', () => {
  const named = CBU_FULL.flatMap(({ fields }) => Object.keys(fields));
  const samples: Fields = { text: 'P', date: '20210527' };
  const others = [...fieldsOf('CBU_FULL')!]
    .filter(([field]) => /^CB_(?!ID$)/.test(field) && !named.includes(field))
    .map(([field, { kind }]) => [field, samples[kind] ?? '1']);
  expect(blockOf(Object.fromEntries(others))).toEqual({});
});
