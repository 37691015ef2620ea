import { decodeText } from '../../src/common/charset';
import { isComplete } from '../../src/emdis';
import { fieldsIn, latin1, outline, read, utf16be, utf16le } from './reading';

const TEXT = 'NEW_ADD: CITY = "Köln";';

describe('charsets', () => {
  it.each([
    ['UTF-8', Buffer.from(TEXT)],
    ['UTF-8', Buffer.from(`\ufeff${TEXT}`)],
    ['UTF-16LE', utf16le(`\ufeff${TEXT}`)],
    ['UTF-16BE', utf16be(`\ufeff${TEXT}`)],
    ['UTF-16LE', utf16le(TEXT)],
    ['UTF-16BE', utf16be(TEXT)],
    ['ISO-8859-1', latin1(TEXT)],
  ])('recognises %s (%#)', (encoding, bytes) => {
    expect(decodeText(bytes)).toEqual({ text: TEXT, encoding });
    expect(read(bytes)).toMatchObject([{ encoding, statement: { fields: { CITY: 'Köln' } } }]);
  });

  it("falls back on the mapping's charset only for what is not UTF-8", () => {
    expect(fieldsIn(latin1('T: A = \xa3\xf3d\xbc;'), { charset: 'ISO-8859-2' })).toEqual({ A: 'Łódź' });
    expect(fieldsIn('T: A = Łódź;', { charset: 'ISO-8859-2' })).toEqual({ A: 'Łódź' });
  });

  it('reads 0x80 to 0x9F as Windows-1252', () => {
    expect(fieldsIn(latin1('T: A = "\x80\x81\x93x\x94";'))).toEqual({ A: '€ “x”' });
  });

  it("keeps the file's encoding for a statement that alone would pass for UTF-8", () => {
    const [item] = read(latin1('T: A = "Ã©"; T: A = "é";'));
    expect(fieldsIn(item!.bytes, { encoding: item!.encoding })).toEqual({ A: 'Ã©' });
  });

  it('holds only the statement whose bytes do not fit the encoding', () => {
    expect(outline(latin1('\xef\xbb\xbfT: A = "\xe9"; U:;'))).toEqual(['FML_SYNTAX', 'U']);
    expect(outline(utf16le('\ufeffT: A = "\ud800"; U:;'))).toEqual(['FML_SYNTAX', 'U']);
  });

  it('reads files that were joined with their byte-order marks', () => {
    expect(outline('\ufeffT:;\n\ufeffU:;')).toEqual(['T', 'U']);
  });

  it('does not take half a UTF-16 character for the end', () => {
    expect(isComplete(utf16le('\ufeffT:;').subarray(0, -1))).toBe(false);
  });
});
