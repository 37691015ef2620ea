import { checkStatement, type Fields, fieldsOf, gridChecksumOk, isGrid, MESSAGE_TYPES, VALUES } from '../../src/emdis';

const faultsOf = (type: any, fields: Fields) =>
  checkStatement({ type, fields })
    .faults.filter(({ code }) => code !== 'FIELD_MISSING')
    .map(({ code, field }) => [code, field]);

describe('checkStatement', () => {
  it('brings codes and dates to one spelling, and leaves HLA, ids, names and text', () => {
    const kept = { P_ID: 'xa1', P_LNAME: 'de Vries', P_DIAG_TEXT: 'aml', NOVEL: 'x' };
    const fields = { ...kept, HUB_SND: 'xa', P_ABO: 'ab+', P_DNA_A1: '02:abcd', P_BIRTH_DATE: '1984-02-29' };
    expect(checkStatement({ type: 'PAT_UPD', fields }).statement.fields).toEqual({
      ...kept,
      HUB_SND: 'XA',
      P_ABO: 'AB+',
      P_DNA_A1: '02:abcd',
      P_BIRTH_DATE: '19840229',
    });
  });

  it.each([
    ...['01/02/2027', '2027-1-2', '2027-0102', '270102', '20270229', '19000229', '20271301', '20270100'].map((date) => [
      'TYP_REQ',
      'REQ_DATE',
      date,
      'FIELD_DATE',
    ]),
    ['PAT_UPD', 'P_WEIGHT', '76.5', 'FIELD_FORMAT'],
    ['PAT_UPD', 'P_WEIGHT', '1000', 'FIELD_FORMAT'],
    ['SMP_REQ', 'ACC_DAYS', '111100', 'FIELD_FORMAT'],
    ['IDM_REQ', 'MARKER', '1'.repeat(14), 'FIELD_FORMAT'],
    ['DONOR_CB', 'CB_VOL', '1,5', 'FIELD_FORMAT'],
    ['DONOR_CB', 'CB_NC', '12E', 'FIELD_FORMAT'],
    ['TYP_REQ', 'REF_CODE', 'x'.repeat(16), 'FIELD_LENGTH'],
    ['TYP_REQ', 'INST_PAY', 'x'.repeat(11), 'FIELD_LENGTH'],
    ['SMP_RES', 'D_GRID', '9'.repeat(20), 'FIELD_LENGTH'],
  ])('refuses %s with %s = %s', (type, field, value, code) => {
    expect(faultsOf(type, { [field]: value })).toEqual([[code, field]]);
  });

  it.each([
    ['TYP_REQ', { REQ_DATE: '20000229', REMARK: 'x'.repeat(500), URGENT: 'maybe', NOVEL: '?', P_WEIGHT: 'heavy' }],
    ['IDM_REQ', { MARKER: '1'.repeat(13) }],
    ['IDM_RES', { MARKER: '0'.repeat(19) }],
    ['DONOR_CB', { CB_NC: '999.9e7', CB_VOL: '25.5' }],
  ])('accepts %s %#', (type, fields) => expect(faultsOf(type, fields)).toEqual([]));

  it('names each missing field', () => {
    expect(checkStatement({ type: 'PAT_STAT', fields: { P_ID: 'XA1' } }).faults).toMatchObject([
      { code: 'FIELD_MISSING', field: 'P_NEW_STAT' },
    ]);
  });

  it('knows no other types', () => expect(faultsOf('TYP_RQ', {})).toEqual([['UNKNOWN_TYPE', 'MSG_CODE']]));
});

describe('the dictionary', () => {
  it('lists fields in order, by canonical name, without addressing', () => {
    expect(MESSAGE_TYPES).toHaveLength(32);
    expect([...fieldsOf('PAT_STAT')!.keys()]).toEqual(['P_ID', 'P_OLD_STAT', 'P_NEW_STAT', 'REASON_CHNG']);
    expect(fieldsOf('SMP_RES')!.has('D_SYPHILIS')).toBe(true);
    expect(fieldsOf('TXT_MSG')!.get('TXT_LINE20')).toEqual({ required: false, kind: 'text', length: 60 });
    expect(fieldsOf('SMP_INFO')!.get('REMARK')!.length).toBe(255);
    expect(fieldsOf('constructor' as any)).toBeUndefined();
  });

  it('keeps TQ out of the reasons for NO_RES', () => {
    expect(VALUES.D_STAT_REASON).toContain('TQ');
    expect(VALUES.REASON_DONOR_SIDE).not.toContain('TQ');
  });
});

describe('GRID', () => {
  it.each([
    ['9991012070433201632', true, true],
    ['9991012070433201633', true, false],
    ['999101207043320163', false, false],
    ['9991a12070433201632', false, false],
  ])('%s', (grid, shape, checksum) => expect([isGrid(grid), gridChecksumOk(grid)]).toEqual([shape, checksum]));
});
