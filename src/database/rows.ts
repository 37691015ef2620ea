/** Column name, Postgres type, and how to get the value from an item. */
export type Column<Item> = readonly [name: string, type: string, value: (item: Item) => unknown];

export interface Rows {
  /** The column names, separated by commas. */
  names: string;
  /** A table expression named `given`, for a FROM clause. */
  table: string;
  values: unknown[];
}

const BYTEA_OID = 17;

/** Postgres's binary form of a bytea[]; the text form would double every message in size. */
function byteaArray(items: readonly (Buffer | null)[]): Buffer {
  const array = Buffer.allocUnsafe(items.reduce((size, item) => size + 4 + (item?.length ?? 0), 20));
  let at = 0;
  for (const word of [1, 1, BYTEA_OID, items.length, 1]) at = array.writeInt32BE(word, at);
  for (const item of items) {
    at = array.writeInt32BE(item?.length ?? -1, at);
    at += item?.copy(array, at) ?? 0;
  }
  return array;
}

const isPlain = (item: unknown): boolean => item === null || typeof item === 'string' || typeof item === 'boolean';

/** JSON and Postgres write a list alike, except for control characters. pg's own way takes ten times as long. */
export function asParameter(value: unknown): unknown {
  if (!Array.isArray(value) || !value.every(isPlain)) return value;
  const json = JSON.stringify(value);
  return /\\[^"\\]/.test(json) ? value : `{${json.slice(1, -1)}}`;
}

/** Turns items into one array for each column, so that a whole batch travels in one statement. */
export function rows<Item>(columns: readonly Column<Item>[], items: readonly Item[]): Rows {
  const names = columns.map(([name]) => name).join(', ');
  const arrays = columns.map(([, type], index) => `$${index + 1}::${type}[]`).join(', ');
  const values = columns.map(([, type, value]) => {
    const column = items.map((item) => value(item) ?? null);
    return type === 'bytea' ? byteaArray(column as (Buffer | null)[]) : column;
  });
  return { names, table: `unnest(${arrays}) WITH ORDINALITY AS given (${names}, position)`, values };
}
