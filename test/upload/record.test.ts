import { buildRecord } from '../../src/inventory-xml/diff/build';
import { diffXml } from '../../src/inventory-xml/diff/write';
import type { InventoryRecord } from '../../src/inventory-xml/record';
import { elementsXml, FILLED_CORD, FILLED_DONOR } from '../inventory/filled';

const OPTIONS = { uploadPlainCmv: ['2.0', '2.1'], uploadCordMarkers: 'unit' as const };

/** A change is written `FIELD=value FIELD=value`, for patient XB0042 unless it has a P_ID. */
function build(record: InventoryRecord, ...changes: string[]) {
  const read = changes.map((change) => Object.fromEntries(change.split(' ').map((pair) => pair.split('='))));
  return buildRecord(
    record,
    read.map((fields) => ({ patient: fields.P_ID ?? 'XB0042', fields })),
    OPTIONS,
  );
}

function having(record: InventoryRecord, changes: object): InventoryRecord {
  return { ...record, elements: JSON.parse(JSON.stringify({ ...record.elements, ...changes })) };
}

describe('the overlay', () => {
  const IDS = /<ID>.*<\/GRID>/;
  test.each([
    [
      'D_DNA_A1=03:01 D_DNA_A2=11:01:01G',
      '<A><SER><FIELD1>1</FIELD1><FIELD2>2</FIELD2></SER><DNA><FIELD1>03:01</FIELD1><FIELD2>11:01:01G</FIELD2></DNA></A>',
    ],
    ['D_DQB11=05:02:01G', '<DNA><FIELD1>05:02:01G</FIELD1><FIELD2/></DNA></DQB1>'],
    ['D_DR1=4 D_DR2=7', '<DRB1><SER><FIELD1>4</FIELD1><FIELD2>7</FIELD2></SER><DNA><FIELD1>15:01<'],
    ['D_ABO=O+', '<ABO>O</ABO><RHESUS>P</RHESUS>'],
    ['D_ABO=ABP', '<ABO>AB</ABO><RHESUS>P</RHESUS>'],
    ['D_ABO=B', '<ABO>B</ABO><RHESUS>N</RHESUS>'],
    ['D_ANTI_CMV=N', '<IDM><CMV>N</CMV><CMV_NAT>N</CMV_NAT><HBS_AG>'],
    ['D_ANTI_CMV=G', '<IDM><CMV>G</CMV><CMV_NAT>N</CMV_NAT><CMV_DATE>2024-03-05</CMV_DATE>'],
    ['D_ANTI_CMV=N D_ANTI_CMV_DATE=20270102', '<CMV>N</CMV><CMV_NAT>N</CMV_NAT><CMV_DATE>2027-01-02</CMV_DATE>'],
    ['D_ANTI_CMV=Q D_ANTI_CMV_DATE=20270102 D_HBS_AG=Q', '<IDM><CMV_NAT>N</CMV_NAT><ANTI_HBC>'],
    ['D_WNV_NAT=P D_ANTI_CHAGAS=P D_EBV=M', '<WNV>P</WNV><CHAGAS>P</CHAGAS><EBV>M</EBV>'],
    ['D_BIRTH_DATE=19900101', '<BIRTH_DATE>1990-06-28<'],
    ['D_WEIGHT=70 D_KIR2DL2=POS', '<WEIGHT>70</WEIGHT><HEIGHT>171</HEIGHT>'],
    ['D_STATUS=AV D_STAT_END_DATE=20270301 D_STAT_REASON=OT', '</IDM><STATUS>AV</STATUS><CONTACT_DATE>'],
    ['D_STATUS=DE D_STAT_REASON=DD', '</IDM><STATUS>DE</STATUS><STAT_REASON>DD</STAT_REASON>'],
    [
      'D_STATUS=TU D_STAT_END_DATE=20270301 D_STAT_REASON=NS',
      '</IDM><STATUS>TU</STATUS><STAT_END_DATE>2027-03-01</STAT_END_DATE><STAT_REASON>OT<',
    ],
    ['D_STATUS=RS', '<RSV_PAT>XB0042</RSV_PAT><STATUS>RS</STATUS><STAT_END_DATE>2031-01-31<'],
    ['D_STATUS=OP P_ID=XB7', '<RSV_PAT>XB0042</RSV_PAT><STATUS>RS</STATUS><STAT_END_DATE>2031-01-31<'],
    ['D_STATUS=OP', '</IDM><STATUS>RS</STATUS><CONTACT_DATE>'],
    ['D_STATUS=RS P_ID=XB7', '</IDM><STATUS>RS</STATUS><CONTACT_DATE>'],
  ])('%s', (change, expected) => {
    const { xml, faults } = build(FILLED_DONOR, change);
    expect(faults).toEqual([]);
    expect(xml.replace(IDS, '')).toContain(expected);
  });

  test.each([
    [
      'CB_VOL=95.6 CB_VOL_FRZN=25.4 CB_NC=1.805E9 CB_NC_FRZN=14E8',
      '<VOL>96</VOL><VOL_FRZN>25</VOL_FRZN><TNC>180.5E7</TNC><TNC_FRZN>14E8<',
    ],
    [
      'CB_REDUCTION=NOT',
      '</PROC_DATE><PROC_METH_TYPE>SPX</PROC_METH_TYPE><FREEZE_DATE>2015-04-12</FREEZE_DATE><FREEZE_METH>C</FREEZE_METH><PROD_MOD>NOT<',
    ],
    ['DNA_AVA=N D_WEIGHT=3', '<DNA_SMPL>false<'],
  ])('a cord unit: %s', (change, expected) => {
    expect(build(FILLED_CORD, change)).toMatchObject({ faults: [], xml: expect.stringContaining(expected) });
  });

  test('new elements take their places, and a later value mends an earlier one', () => {
    const HLA = { A: { SER: { FIELD1: '1', FIELD2: '' } }, B: { SER: { FIELD1: '8' } } };
    const elements = { ID: 'XA1', BIRTH_DATE: '1980-02-29', SEX: 'M', HLA, STATUS: 'AV', WEIGHT: '' };
    const record = { ...FILLED_DONOR, schemaVersion: '2.1', elements };
    expect(build(record, 'HLA_NOM_VER=2 D_DNA_A1=0101 D_TOXO=X', 'D_DNA_A1=01:01 D_TOXO=N D_ABO=AN')).toMatchObject({
      faults: [],
      xml:
        '<DONOR><ID>XA1</ID><BIRTH_DATE>1980-02-29</BIRTH_DATE><SEX>M</SEX><ABO>A</ABO><RHESUS>N</RHESUS><HLA><A>' +
        '<SER><FIELD1>1</FIELD1><FIELD2/></SER><DNA><FIELD1>01:01</FIELD1><FIELD2/></DNA></A><B><SER>' +
        '<FIELD1>8</FIELD1></SER></B></HLA><IDM><TOXO>N</TOXO></IDM><STATUS>AV</STATUS><WEIGHT/></DONOR>',
    });
  });
});

describe('the check', () => {
  test.each([
    ['D_WEIGHT=0', 'D_WEIGHT was left out: the inventory takes no such number'],
    ['D_ALT=0', 'D_ALT was left out: the inventory takes no such number'],
  ])('lets a status go beside %s', (change, note) => {
    const { xml, faults, notes } = build(FILLED_DONOR, `${change} D_STATUS=DE`);
    expect([faults, notes]).toEqual([[], [note]]);
    expect(xml).toContain('<STATUS>DE</STATUS>');
    expect(xml).not.toMatch(/<(WEIGHT|ALT)>0</);
  });

  test.each([
    ['D_DNA_A1=01:01/01:02', 'HLA/A/DNA/FIELD1 is not one HLA value of at most 20 characters'],
    ['D_DNA_B1=0801', 'HLA/B/DNA/FIELD1 is not one HLA value of at most 20 characters'],
    ['HLA_NOM_VER=2 D_DNA_A1=01', 'HLA/A/DNA came with an HLA_NOM_VER other than 3'],
    ['D_ABO=X', 'ABO is not one of A, B, O, AB'],
    ['D_ABO=AP D_RHESUS=N', 'RHESUS differs between D_ABO and D_RHESUS'],
    ['D_HBS_AG=G', 'IDM/HBS_AG is not one of P, N'],

    ['D_STATUS=XX', 'STATUS is not one of AV, TU, RS, DE'],
    ['DON_POOL=9995', "POOL differs from the hub's DON_POOL"],
  ])('of a change: %s', (change, fault) => expect(build(FILLED_DONOR, change).faults).toEqual([fault]));

  test.each([
    [FILLED_DONOR, { SEX: undefined }, 'SEX is missing'],
    [FILLED_DONOR, { GRID: '' }, 'GRID is missing'],

    [FILLED_CORD, { HLA: { A: { SER: { FIELD1: '1' } }, B: { SER: { FIELD1: '8' } } } }, 'HLA/DRB1 is missing'],
  ])('of an imported record: %#', (record, changes, fault) => {
    expect(build(having(record, changes)).faults).toEqual([fault]);
  });

  test.each([
    [FILLED_DONOR, { SEX: ['F', 'M'] }, 'D_SEX=F', ['SEX is repeated, so it cannot be changed', 'SEX is missing']],
    [FILLED_DONOR, { BIRTH_DATE: '1990-02-30', VOL: '5' }, 'D_STATUS=AV', []],
    [FILLED_CORD, { ID: 'XA3456789012345678', MAT: { SER_QUANT: '1.25' } }, 'D_STATUS=AV', []],
  ])("judges only what the gateway writes, and not the registry's export: %#", (record, changes, change, faults) => {
    expect(build(having(record, changes), change).faults).toEqual(faults);
  });

  test('an unknown element keeps its place', () => {
    const { ID, GRID, ...rest } = FILLED_CORD.elements;
    const elements = { ID: ID!, GRID: GRID!, NEWER: 'x', ...rest };
    const { xml, faults } = buildRecord({ ...FILLED_CORD, elements }, [], OPTIONS);
    expect(faults).toEqual([]);
    expect(xml).toBe(elementsXml({ CBU: elements }).replace(/<(\w+)><\/\1>/g, '<$1/>'));
  });
});

test('a profile can have the header written as elements', () => {
  const heading = { kind: 'cord', pool: '9991', organisation: '9990', version: '2.2' } as const;
  expect(diffXml(heading, ['<CBU/>'], new Date('2027-01-12T09:30:00.5Z'), 'elements').split('\n').slice(1, 4)).toEqual([
    '<INVENTORIES><CREATION_TIME>2027-01-12T09:30:00Z</CREATION_TIME>',
    '<INVENTORY><LISTING_ORGANIZATION>9990</LISTING_ORGANIZATION><POOL>9991</POOL><CONTENT_TYPE>C</CONTENT_TYPE>' +
      '<UPDATE_MODE>DIFF</UPDATE_MODE><SNAPSHOT_TIME>2027-01-12T09:30:00Z</SNAPSHOT_TIME><SCHEMA_VERSION>2.2</SCHEMA_VERSION>',
    '<CBU/>',
  ]);
});

describe('a second allele without a first', () => {
  test.each([
    ['D_DPB12=04:01', 'HLA/DPB1/DNA'],
    ['D_DNA_A2=11:01', 'HLA/A/DNA'],
    ['D_B2=44', 'HLA/B/SER'],
  ])('is left out, and the status goes: %s', (allele, path) => {
    const { xml, faults, notes } = build(FILLED_DONOR, `${allele} D_STATUS=DE`);
    expect(xml).toBe(build(FILLED_DONOR, 'D_STATUS=DE').xml);
    expect(xml).toContain('<STATUS>DE</STATUS>');
    expect([faults, notes]).toEqual([[], [`${path} has FIELD2 without FIELD1, so that change was left out`]]);
  });

  test('keeps an earlier change of its locus, and is settled by a later one', () => {
    const [whole, lone] = ['D_DNA_A1=03:01 D_DNA_A2=11:01', 'D_DNA_A2=24:02'];
    expect(build(FILLED_DONOR, whole, lone).xml).toContain('<FIELD1>03:01</FIELD1><FIELD2>11:01</FIELD2>');
    expect(build(FILLED_DONOR, lone, whole).leftOut).toEqual([]);
  });
});
