import fc from 'fast-check';
import { fitCharset, isComplete, MESSAGE_TYPES, writeFml } from '../../src/emdis';
import { latin1, read, utf16be, utf16le } from './reading';

const RUNS = { seed: 20270111, numRuns: 300 };

const piece = fc.constantFrom(
  ...[...`""''\\;;,,::==#?!/ \n\r\0xé`],
  ...['PAT_STAT:', '\nADMIN: ', 'A = ', 'B = "b"', 'T /FIELDS A, B:', 'T /FIELDS A:', 'MSG_ACK: A = 1;', 'T: A = "a";'],
);
const soup = (unit: fc.Arbitrary<string>) => fc.string({ unit, maxLength: 30, size: 'max' });
const text = fc.oneof(soup(piece), fc.string({ unit: 'binary' }), fc.string({ unit: 'grapheme' }));
const charset = fc.constantFrom('ISO-8859-1', 'ISO-8859-2', 'windows-1252', 'US-ASCII', 'UTF-8');
const statements = fc.array(
  fc.record({
    type: fc.constantFrom(...MESSAGE_TYPES),
    fields: fc.dictionary(fc.constantFrom('P_ID', 'REMARK', 'CITY', 'NOVEL'), text),
  }),
  { minLength: 1, maxLength: 4 },
);

describe('write, then read', () => {
  it('gives every value as the charset spells it', () => {
    const property = fc.property(statements, charset, fc.boolean(), (given, charset, double) => {
      const { bytes } = writeFml(given, { charset, quote: double ? 'double' : 'apostrophe' });
      const spelled = (value: string) => {
        const line = fitCharset(value.trim(), charset).replaceAll('\n', ' ').trim();
        return double ? line.replaceAll('\\"', '\\ "') : line.replaceAll('"', "'");
      };
      const expected = given.map(({ type, fields }) => {
        const entries = Object.entries(fields).map(([name, value]) => [name, spelled(value)]);
        return { type, fields: Object.fromEntries(entries.filter(([, value]) => value)) };
      });
      expect(read(bytes, { encoding: charset }).map((item) => item.fault ?? item.statement)).toEqual(expected);
      expect(isComplete(bytes)).toBe(true);

      const escaping = read(bytes, { encoding: charset, syntax: { backslashEscapes: true } });
      expect(escaping.map((item) => item.fault ?? item.statement!.type)).toEqual(given.map(({ type }) => type));
    });
    fc.assert(property, RUNS);
  });

  it('has nothing left to change in fitted text', () => {
    const property = fc.property(text, charset, (value, charset) => {
      const fitted = fitCharset(value, charset);
      expect(fitCharset(fitted, charset)).toBe(fitted);
    });
    fc.assert(property, RUNS);
  });

  it('is complete only where a statement ends', () => {
    const property = fc.property(statements, (given) => {
      const { bytes } = writeFml(given, { quote: 'double' });
      const ends = read(bytes).map((item) => item.bytes.byteOffset - bytes.byteOffset + item.bytes.length);
      for (let length = 0; length <= bytes.length; length++) {
        if (isComplete(bytes.subarray(0, length)) !== (ends.includes(length) || ends.includes(length - 1)))
          return false;
      }
      return true;
    });
    fc.assert(property, { ...RUNS, numRuns: 100 });
  });

  it('passes on no changed or invented statement when any one quote is lost', () => {
    const property = fc.property(statements, fc.nat(), (given, choice) => {
      const written = writeFml(given).bytes.toString('latin1');
      const quotes = [...written.matchAll(/"/g)];
      // The closing quote of a value that ends in `=` passes for an opening one, as does a leading apostrophe.
      fc.pre(quotes.length > 0 && !/= *"([,;]\n|')/.test(written));
      const { index } = quotes[choice % quotes.length]!;
      const options = { encoding: 'ISO-8859-1' };
      const originals = read(latin1(written), options).map(({ statement }) => statement);
      const items = read(latin1(written.slice(0, index) + written.slice(index + 1)), options);
      for (const { statement } of items) if (statement) expect(originals).toContainEqual(statement);
    });
    fc.assert(property, RUNS);
  });
});

describe('any input', () => {
  const framing = fc.constantFrom('BLOCK_BEGIN T;', 'BLOCK_END 1;', 'BLOCK_END 0;');
  const encode = fc.constantFrom(latin1, utf16le, utf16be, (value: string) => Buffer.from(value));
  const encoded = fc.tuple(soup(fc.oneof(piece, piece, piece, framing)), encode).map(([value, to]) => to(value));

  it('gives items that are faults, or read the same again', () => {
    const property = fc.property(
      fc.oneof(
        encoded,
        fc.uint8Array().map((array) => Buffer.from(array)),
      ),
      (bytes) => {
        isComplete(bytes);
        for (const { bytes: own, encoding, statement, fault } of read(bytes)) {
          if (statement) expect(read(own, { encoding }).map((item) => item.statement)).toEqual([statement]);
          else expect(fault!.code).toMatch(/^FML_/);
        }
      },
    );
    fc.assert(property, { ...RUNS, numRuns: 1500 });
  });

  it('leaves only blanks, comments and the frames of good blocks between items', () => {
    const withoutLists = piece.filter((value) => !value.includes('FIELDS'));
    const property = fc.property(soup(fc.oneof(withoutLists, withoutLists, framing)), (value) => {
      const bytes = Buffer.from(` ${value}`);
      let from = 0;
      let between = '';
      for (const item of read(bytes, { encoding: 'UTF-8' })) {
        const start = item.bytes.byteOffset - bytes.byteOffset;
        expect(start).toBeGreaterThanOrEqual(from);
        between += bytes.toString('utf8', from, start);
        from = start + item.bytes.length;
      }
      between += bytes.toString('utf8', from);
      expect(between.replace(/#.*|[\s\0]/g, '').replace(/BLOCK_(BEGINT|END\d);+/g, '')).toBe('');
    });
    fc.assert(property, { ...RUNS, numRuns: 1500 });
  });
});
