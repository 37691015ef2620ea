import { fitCharset, writeFml, type WriteOptions } from '../../src/emdis';
import { latin1 } from './reading';

const write = (type: any, fields: Record<string, string>, options?: WriteOptions) =>
  writeFml([{ type, fields }], options).bytes.toString('latin1');

describe('writeFml', () => {
  it('writes statements in order, addressing first, in Latin-1', () => {
    const { bytes, notes } = writeFml([
      { type: 'new_add', fields: { city: 'Köln', INST_TYPE: 'lab', FAX: ' ', HUB_SND: 'XB' } } as any,
      { type: 'MSG_ACK', fields: { ACK_ID: 'a1', ACK_DATE: '2027-01-12' } },
    ]);
    expect(bytes).toEqual(
      latin1(
        'NEW_ADD:\n  HUB_SND = "XB",\n  CITY = "Köln",\n  INST_TYPE = "LAB";\n' +
          'MSG_ACK:\n  ACK_ID = "a1",\n  ACK_DATE = "20270112";\n',
      ),
    );
    expect(notes).toEqual([{ type: 'NEW_ADD', field: 'INST_TYPE', change: 'was put in capitals' }]);
  });

  it('writes the name that the message lists, or the chosen one', () => {
    const fields = { D_ANTI_HIV_12: 'N' };
    expect(write('SMP_RES', fields)).toBe('SMP_RES:\n  D_HIV = "N";\n');
    expect(write('IDM_RES', fields)).toBe('IDM_RES:\n  D_ANTI_HIV_12 = "N";\n');
    expect(write('IDM_RES', fields, { fieldNames: { D_ANTI_HIV_12: 'D_HIV' } })).toBe('IDM_RES:\n  D_HIV = "N";\n');
  });

  it.each<[string, string, WriteOptions?]>([
    ['x"; ADMIN: A = "y', `x'; ADMIN: A = 'y`],
    ['“x”＂', "'x''"],
    ['a\r\nb\0c\u2028d', 'a b c d'],
    ['c:\\', 'c:\\ '],
    ['c:＼', 'c:\\ '],
    ['a\\";', 'a\\ "";', { quote: 'double' }],
    ['Łukasz', 'Lukasz'],
  ])('writes %j as %j, with a note', (...[REMARK, expected, options]) => {
    const { bytes, notes } = writeFml([{ type: 'WARNING', fields: { REMARK } }], options);
    expect(bytes.toString('latin1')).toBe(`WARNING:\n  REMARK = "${expected}";\n`);
    expect(notes[0]).toMatchObject({ type: 'WARNING', field: 'REMARK' });
    expect(JSON.stringify(notes)).not.toContain(expected);
  });

  it('never writes a field twice, or a name that is not one', () => {
    expect(write('TYP_RES', { D_CMV: 'P', D_ANTI_CMV: 'P' })).toBe('TYP_RES:\n  D_ANTI_CMV = "P";\n');
    expect(() => write('TYP_RES', { D_CMV: 'P', D_ANTI_CMV: 'N' })).toThrow('two values for D_ANTI_CMV');
    expect(() => write('TYP_RES', { 'A = 1; B': 'x' })).toThrow('FML name');
  });
});

describe('fitCharset', () => {
  it.each([
    ['Dvořák – 5 €\r\nŒuvre', 'ISO-8859-1', 'Dvorák - 5 EUR\nOeuvre'],
    ['Mu\u0308ller', 'ISO-8859-1', 'Müller'],
    ['Straße Ærø', 'US-ASCII', 'Strasse Aero'],
    ['Łódź', 'ISO-8859-2', 'Łódź'],
    ['Жуков Νίκος 李', 'ISO-8859-1', 'Zhukov Nikos Li'],
    ['5×10⁶/μl, 10¹⁰, 1½', 'US-ASCII', '5x10^6/ul, 10^10, 1 1/2'],
    ['李\t😀', 'UTF-8', '李 😀'],
  ])('spells %j in %s', (text, charset, expected) => expect(fitCharset(text, charset)).toBe(expected));
});
