import { type FmlItem, readFml, type ReadOptions } from '../../src/emdis';

export const read = (input: string | Buffer, options?: ReadOptions): FmlItem[] => [
  ...readFml(typeof input === 'string' ? Buffer.from(input) : input, options),
];

/** Each item as its fault's code, or else its type. */
export const outline = (input: string | Buffer, options?: ReadOptions) =>
  read(input, options).map(({ statement, fault }) => fault?.code ?? statement!.type);

/** The fields of the only statement, which must be good. */
export function fieldsIn(input: string | Buffer, options?: ReadOptions) {
  const items = read(input, options);
  expect(items.map(({ fault }) => fault)).toEqual([undefined]);
  return items[0]!.statement!.fields;
}

export const utf16le = (text: string) => Buffer.from(text, 'utf16le');
export const utf16be = (text: string) => utf16le(text).swap16();
export const latin1 = (text: string) => Buffer.from(text, 'latin1');
