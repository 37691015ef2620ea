import { isComplete } from '../../src/emdis';
import { fieldsIn, outline, read } from './reading';

describe('statements', () => {
  it('reads any spacing, quoted and bare values, and punctuation inside quotes', () => {
    const text = 'TYP_REQ:\n  HUB_SND = "XA", HUB_RCV\t=XB,\n  REMARK = "a value may hold = , ; : and\nline breaks"\n;';
    expect(fieldsIn(text)).toEqual({
      HUB_SND: 'XA',
      HUB_RCV: 'XB',
      REMARK: 'a value may hold = , ; : and\nline breaks',
    });
  });

  it('gives each statement its own bytes and line', () => {
    const items = read('# head\rPAT_STAT: P_ID = A;\r\n\r\nMSG_ACK:\n ACK_ID = B;; ADMIN:;\n\x1a');
    expect(items.map(({ bytes, line }) => [bytes.toString(), line])).toEqual([
      ['PAT_STAT: P_ID = A;', 2],
      ['MSG_ACK:\n ACK_ID = B;;', 4],
      ['ADMIN:;', 5],
    ]);
  });

  it.each([
    ['p_Id = " xa0201 "', { P_ID: 'xa0201' }],
    ['D_ID = 0201, P_DNA_A1 = 01:01:01G', { D_ID: '0201', P_DNA_A1: '01:01:01G' }],
    ["CITY = New York , P_LNAME = O'Brien,", { CITY: 'New York', P_LNAME: "O'Brien" }],
    ['A = "", B = ?, C = !, D = , E = "  ", F = "?"', { F: '?' }],
    [`A = "say ""hi""", B = 'it''s "so"', C = "c:\\"`, { A: 'say "hi"', B: `it's "so"`, C: 'c:\\' }],
    ['A = "#1", # B = "x";\n D_ID = y # z\n', { A: '#1', D_ID: 'y' }],
    ['A = "a\0b\tc\x1bd\r\ne\rf"', { A: 'a b c d\ne\nf' }],
    ['A\u00a0=\u00a0"x"', { A: 'x' }],
    ['A = 1, A = "1", URGENT = y, URGENT = Y', { A: '1', URGENT: 'y' }],
    ['D_CMV = P, D_ANTI_CMV = P, D_CMV_DATE = 1', { D_ANTI_CMV: 'P', D_ANTI_CMV_DATE: '1' }],
    ['D_HIV = N, D_TPHA = P', { D_ANTI_HIV_12: 'N', D_SYPHILIS: 'P' }],
    ['CB_SAMPLE_TYPE = WB, CB_MAT_CMV = N', { CB_CT_SMPL_TYPE: 'WB', CB_MAT_ANTI_CMV: 'N' }],
  ])('reads %j', (body, fields) => expect(fieldsIn(`typ_Res: ${body};`)).toEqual(fields));

  it.each([
    ['P_ID = a,\nP_ID = A', 'P_ID'],
    ['D_ANTI_CMV = P,\nD_CMV = N', 'D_ANTI_CMV'],
  ])('gives the statement and a fault for %j', (body, field) => {
    expect(read(`TYP_RES: ${body};`)).toMatchObject([
      { statement: { type: 'TYP_RES' }, fault: { code: 'FIELD_REPEATED', field, line: 2 } },
    ]);
  });

  it('has a switch for each assumed rule', () => {
    expect(fieldsIn('T: A = lab#3;', { syntax: { comments: false } })).toEqual({ A: 'lab#3' });
    expect(fieldsIn('T: A = ?, B = -;', { syntax: { noValue: ['-'] } })).toEqual({ A: '?' });
    expect(fieldsIn('T: A = "a\\";\\\\";', { syntax: { backslashEscapes: true } })).toEqual({ A: 'a";\\' });
    expect(outline('BLOCK_BEGIN T; T:; BLOCK_END 7;', { syntax: { blockCount: false } })).toEqual(['T']);
    expect(fieldsIn('T: A = ?;', { syntax: { noValue: undefined } })).toEqual({});
  });
});

describe('blocks', () => {
  it.each([
    ['Block_Begin CBU_FULL;  CBU_FULL: CB_ID = "XA1";  block_end 1;', ['CBU_FULL']],
    ['BLOCK_BEGIN T; BLOCK_END 0;', []],
    ['BLOCK_BEGIN T; T: A; U:; BLOCK_END 2;', ['FML_SYNTAX', 'U']],
    ['BLOCK_BEGIN T; T:; BLOCK_BEGIN U; U:; BLOCK_END 1; BLOCK_END 2;', ['T', 'U']],
    ['BLOCK_BEGIN T; T /FIELDS A: 1: 2; BLOCK_END 2;', ['T', 'T']],
    ['BLOCK_BEGIN T; T:; BLOCK_END;', ['FML_BLOCK']],
    ['U:; BLOCK_BEGIN T; T:; T:;', ['U', 'FML_BLOCK']],
    ['T:; BLOCK_END 1; U:;', ['T', 'FML_BLOCK', 'U']],
  ])('reads %j', (text, expected) => expect(outline(text)).toEqual(expected));

  it('holds a block with a wrong count as one item', () => {
    const block = 'BLOCK_BEGIN T;\nT:; T:;\nBLOCK_END 3;';
    const [held, next] = read(`${block} U:;`);
    expect(held).toMatchObject({ bytes: Buffer.from(block), line: 1, fault: { code: 'FML_BLOCK', line: 3 } });
    expect(next!.statement!.type).toBe('U');
  });
});

describe('the list form', () => {
  it('gives each row as a statement that can be read again', () => {
    const items = read('TYP_RES /fields D_ID, D_DNA_A1:\n A, "01:01":\n B, ?;');
    expect(items.map(({ bytes, line, statement }) => [bytes.toString(), line, statement!.fields])).toEqual([
      ['TYP_RES /fields D_ID, D_DNA_A1:\n A, "01:01";', 2, { D_ID: 'A', D_DNA_A1: '01:01' }],
      ['TYP_RES /fields D_ID, D_DNA_A1:\n B, ?;', 3, { D_ID: 'B' }],
    ]);
  });

  it.each(['A, B: 1, 2: 3', 'A, B: 1, 2, 3', 'A, B: 1, 01:01: 2, 02:01', 'A: 1:', 'A B: 1', 'A'])(
    'holds all of /FIELDS %s',
    (list) => expect(outline(`T /FIELDS ${list}; U:;`)).toEqual(['FML_LIST', 'U']),
  );
});

describe('limits', () => {
  it.each([
    [{ statements: 2 }, 'T:; T:; T:; T:;', ['T', 'T', 'FML_LIMIT']],
    [{ statements: 2 }, 'T:; T /FIELDS A: 1: 2;', ['T', 'FML_LIMIT']],
    [{ statements: 1 }, 'BLOCK_BEGIN T; T:; T:; BLOCK_END 2;', ['FML_LIMIT']],
    [{ fields: 2 }, 'T: A=1, B=2, C=3; U: A=1, B=2;', ['FML_LIMIT', 'U']],
    [{ valueLength: 3 }, 'T: A="1234"; U: A="123";', ['FML_LIMIT', 'U']],
    [{ nesting: 1 }, 'BLOCK_BEGIN T; BLOCK_BEGIN T; BLOCK_END 0; BLOCK_END 0; U:;', ['FML_LIMIT', 'U']],
  ])('%j', (limits, text, expected) => expect(outline(text, { limits })).toEqual(expected));
});

describe('isComplete', () => {
  it.each(['T: A = 1;', 'T: A = 1; # it\'s "done\n\x1a', 'rubbish;', 'BLOCK_BEGIN T; T:; BLOCK_END 5;'])(
    'is true of %j',
    (text) => expect(isComplete(Buffer.from(text))).toBe(true),
  );

  it.each(['', ' # x;', 'T: A = 1', 'T: A = "x;', "T: A = 'x'';", 'T: D_ID = 1 # x;', 'T:; U', 'BLOCK_BEGIN T; T:;'])(
    'is false of %j',
    (text) => expect(isComplete(Buffer.from(text))).toBe(false),
  );
});
