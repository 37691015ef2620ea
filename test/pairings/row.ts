export type Fields = Record<string, string>;
/** Values by their path, such as `donor.hla.a.dna.field1` or `IDM/CMV`. */
export type Values = Record<string, unknown>;

/** EMDIS fields, and what says the same on WMDA's side. */
export interface Row {
  fields: Fields;
  values: Values;
  /** Unset for a row that holds in both directions. */
  only?: 'to WMDA' | 'from WMDA';
}

export function row(field: string, value: string, path: string, theirs: unknown, only?: Row['only']): Row {
  return { fields: { [field]: value }, values: { [path]: theirs }, only };
}

/** Puts the rows' JSON paths inside a block. */
export function inside(block: string, rows: Row[]): Row[] {
  return rows.map((one) => ({
    ...one,
    values: Object.fromEntries(Object.entries(one.values).map(([path, value]) => [`${block}.${path}`, value])),
  }));
}

function titled(rows: Row[]): [title: string, row: Row][] {
  return rows.map((one) => [`${JSON.stringify(one.fields)} is ${JSON.stringify(one.values)}`, one]);
}

export const toWmda = (rows: Row[]) => titled(rows.filter(({ only }) => only !== 'from WMDA'));
export const fromWmda = (rows: Row[]) => titled(rows.filter(({ only }) => only !== 'to WMDA'));
