import fc from 'fast-check';
import { parseJson, stringifyJson } from '../../src/match-connect/json';

test('a MARKER of nineteen digits keeps every digit, both ways', () => {
  const text = '{"marker":1010101010101010101,"grid":"9991000000000081535","weight":76.5,"n":999999999999999}';
  const json = { marker: 1010101010101010101n, grid: '9991000000000081535', weight: 76.5, n: 999999999999999 };
  expect(parseJson(text)).toEqual(json);
  expect(stringifyJson(json)).toBe(text);
});

test('any other JSON reads as the native parser reads it, beside a long integer too', () => {
  const plain = fc.json({ maxDepth: 5 }).filter((text) => !/\d{16}/.test(text));
  const property = fc.property(plain, (text) => {
    expect(parseJson(text)).toEqual(JSON.parse(text));
    expect(parseJson(`[${text},-1000000000000000]`)).toEqual([JSON.parse(text), -1000000000000000n]);
  });
  fc.assert(property, { seed: 1 });
});

test.each(['1', '1010101010101010101'])('__proto__ is a plain key beside the number %s', (number) => {
  const json: any = parseJson(`{"__proto__":{"admin":true},"n":${number}}`);
  expect(json.admin).toBeUndefined();
  expect(Object.keys(json)).toEqual(['__proto__', 'n']);
});

test('nesting is limited, and brackets in text do not count', () => {
  expect(() => parseJson('['.repeat(100_000))).toThrow('nested more than 64 deep');
  expect(parseJson(JSON.stringify(['\\', `"${'['.repeat(100)}`]))).toHaveLength(2);
});

test('values are limited, and commas in text do not count', () => {
  expect(() => parseJson(JSON.stringify(Array(50_001).fill(0)))).toThrow('more than 50000 values');
  expect(parseJson(JSON.stringify([','.repeat(60_000)]))).toHaveLength(1);
});

test.each(['{"name": Müller}', '{"n":1010101010101010101,"name": Müller}', ''])(
  'an error quotes nothing of %j',
  (text) => {
    expect(() => parseJson(text)).toThrow(/^The text is not well-formed JSON\.$/);
  },
);
