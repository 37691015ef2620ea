import { flatten, nest } from './paths';
import type { Fields, Values } from './row';
import {
  carryIn,
  carryOut,
  FieldRules,
  mappingsWith,
  FieldAccount,
  readMessage,
  Additions,
  writeMessage,
} from './source';
import type { Table } from './tables';

function placeOf({ emdis, profile: name, donorType = 'adult' }: Table) {
  const { profile, partners } = mappingsWith({ profile: name });
  const messageIds = { donor: { type: donorType } } as any;
  return { profile, partner: partners[0]!, messageIds, additions: new Additions(), type: emdis as any };
}

/** The JSON that one table makes of the fields, as its profile spells it. */
export function valuesFor(table: Table, fields: Fields): Values {
  const [place, json] = [placeOf(table), {}];
  carryOut(table.table, FieldAccount.of(fields), json, FieldRules.for(place.profile, table.connect), place);
  return flatten(writeMessage(table.connect, json, place.profile));
}

function read({ connect, profile }: Table, values: Values) {
  return readMessage({ originalMessage: nest(values) }, connect, mappingsWith({ profile }).profiles).values;
}

/** The fields that one table makes of the JSON. */
export function fieldsFor(table: Table, values: Values): Fields {
  const fields = {};
  carryIn(table.table, new FieldAccount(read(table, values)), fields, placeOf(table));
  return fields;
}

/** The paths as pairings name them: without the wrapper, and in version 2's spelling. */
export function usualPaths(table: Table, values: Values): string[] {
  return [...read(table, values).values()].map(({ name }) => name);
}
