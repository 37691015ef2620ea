import {
  answer,
  donorCb,
  donorSide,
  HLA,
  HLA_FIELDS,
  lines,
  OUR_BLOCK,
  patientSide,
  THEIR_BLOCK,
  THEIR_DONOR_CB,
} from './results-setting';

const sent = (fields: Record<string, string>) =>
  donorSide('typing').hub(answer('TYP_RES', HLA_FIELDS) + donorCb(fields)).posts[0]!.body;
const written = (block: object) =>
  patientSide('typing').reply('typingResult', { hla: HLA }, { ...THEIR_BLOCK, ...block });

test.each<[Record<string, string>, object]>([
  [{ D_ABO: 'ABN' }, { abo: 'AB', rhesus: 'N' }],
  [{ D_ABO: 'O' }, { abo: 'O' }],
  [
    { D_SEX: 'F', D_ETHN: 'CAEU', D_CCR5: 'DW' },
    { sex: 'F', ethnicity: 'CAEU', ccr5: 'DW' },
  ],
  [
    { D_STATUS: 'TU', D_STAT_REASON: 'TQ', D_STAT_END_DATE: '20270301' },
    { status: 'TU', statusReason: 'TQ', statusEndDate: '2027-03-01' },
  ],
  [{ D_STATUS: 'OP' }, { status: 'RS' }],
  [{ DON_POOL: '1234' }, { donorRegistryIon: 1234 }],
  [{ D_KIR2DL5A: 'POS', D_KIR3DS1: 'NEG' }, { kir: { kir2Dl5aStatus: 'P', kir3Ds1Status: 'N' } }],
  [
    { D_WEIGHT: '70', D_HEIGHT: '180', D_NMBR_PREG: '0' },
    { weight: 70, height: 180, pregnanciesCount: 0 },
  ],
])('%j is %j in the donor block, both ways', (fields, block) => {
  expect(sent(fields).donor).toEqual({ ...OUR_BLOCK, ...block });
  expect(written(block).hub.slice(1)).toEqual([{ ...THEIR_DONOR_CB, ...fields }]);
});

test.each([
  ['D_DNA_A', 'a', 'dna', '01:01:01G', '02:ABCD'],
  ['D_DNA_B', 'b', 'dna', '07:XX', 'NEW'],
  ['D_DNA_C', 'c', 'dna', '07:01', '04:09N'],
  ['D_DRB1', 'drb1', 'dna', '04:01', '13:02'],
  ['D_DRB3', 'drb3', 'dna', '01:01', 'NNNN'],
  ['D_DRB4', 'drb4', 'dna', '01:03', 'NNNN'],
  ['D_DRB5', 'drb5', 'dna', '02:02', 'NNNN'],
  ['D_DQA1', 'dqa1', 'dna', '01:02', '05:05'],
  ['D_DQB1', 'dqb1', 'dna', '02:01', '06:02'],
  ['D_DPA1', 'dpa1', 'dna', '01:03', '02:01'],
  ['D_DPB1', 'dpb1', 'dna', '04:01', '105:01'],
  ['D_A', 'a', 'serology', '1', '203'],
  ['D_B', 'b', 'serology', '7', '8'],
  ['D_C', 'c', 'serology', '4', '7'],
  ['D_DR', 'drb1', 'serology', '3', '15'],
  ['D_DQ', 'dqb1', 'serology', '2', '6'],
])('%s1 and 2 are hla.%s.%s, both ways', (stem, locus, method, field1, field2) => {
  const fields = { [`${stem}1`]: field1, [`${stem}2`]: field2 };
  const hla = { ...HLA, [locus]: { ...HLA[locus as 'a'], [method]: { field1, field2 } } };
  expect(sent(fields).donor.hla).toEqual(hla);
  expect(written({ hla }).hub[1]).toEqual({ ...THEIR_DONOR_CB, ...fields });
});

test.each<[Record<string, string>, object, string?]>([
  [{ D_ABO: 'A+' }, { abo: 'A', rhesus: 'P' }, undefined],
  [{ D_ABO: 'AB-' }, { abo: 'AB', rhesus: 'N' }, undefined],
  [{ D_ABO: 'B', D_RHESUS: 'P' }, { abo: 'B', rhesus: 'P' }, undefined],
  [{ D_STATUS: 'RS' }, { status: 'RS', reservedPatientWmdaId: 777 }, undefined],
  [{ D_STATUS: 'DE' }, { status: 'TU' }, 'D_STATUS: DE (the donor has been removed)'],
  [{ D_STAT_REASON: 'NS' }, { statusReason: 'OT' }, 'D_STAT_REASON: NS'],
])("the hub's %j is %j", (fields, block, remark) => {
  const { donor, response } = sent(fields);
  expect([donor, response.remark]).toEqual([{ ...OUR_BLOCK, ...block }, remark]);
});

test.each([
  [123456, 'RS'],
  [999, 'OP'],
])("a partner's RS for patient %d is %s", (reservedPatientWmdaId, D_STATUS) => {
  expect(written({ status: 'RS', reservedPatientWmdaId }).hub.slice(1)).toEqual([{ ...THEIR_DONOR_CB, D_STATUS }]);
});

test('a code that EMDIS lacks becomes "other", and is said in text', () => {
  const seen = written({ ethnicity: 'ZZZZ' });
  expect(seen.hub[1]).toEqual({ ...THEIR_DONOR_CB, D_ETHN: 'OT' });
  expect(lines(seen)).toContain('donor.ethnicity: ZZZZ');
});

describe('DONOR_CB alone', () => {
  function told() {
    const gateway = donorSide('typing');
    gateway.hub(donorCb());
    return gateway;
  }

  test('gives a partner that has had nothing the status and all HLA, though the directory had them', () => {
    expect(lines(donorSide('typing').hub(donorCb())).slice(1)).toEqual([
      'D_STATUS: AV',
      ...['D_DNA_A1: 01:01', 'D_DNA_A2: 02:01', 'D_DNA_B1: 07:02', 'D_DNA_B2: 08:01'],
      ...['D_DRB11: 03:01', 'D_DRB12: 15:01', 'HLA_NOM_VER: 3'],
    ]);
  });

  test('tells a pair with an open request that another patient has the donor', () => {
    expect(lines(told().hub(donorCb({ P_ID: 'XB8', D_STATUS: 'RS' }))).slice(1)).toEqual([
      'D_STATUS: OP',
      'HLA_NOM_VER: 3',
    ]);
  });

  test.each<[Record<string, string | undefined>, string[]]>([
    [{ D_STATUS: 'TU', D_STAT_REASON: 'MR' }, ['D_STATUS: TU', 'D_STAT_REASON: MR']],
    [{ D_DNA_A2: '03:01' }, ['D_DNA_A1: 01:01', 'D_DNA_A2: 03:01']],
    [{ D_DNA_A2: undefined }, ['D_DNA_A1: 01:01', 'D_DNA_A2: (no value)']],
    [{ D_ANTI_CMV: 'P' }, ['D_ANTI_CMV: P']],
  ])('gives the change %j as text, once', (change, expected) => {
    const gateway = told();
    expect(lines(gateway.hub(donorCb(change))).slice(1)).toEqual([...expected, 'HLA_NOM_VER: 3']);
    expect(gateway.hub(donorCb(change)).posts).toEqual([]);
  });

  test.each([{}, { D_WEIGHT: '71' }, { P_ID: 'XB8' }])('with %j is only remembered', (change) => {
    expect(told().hub(donorCb(change))).toMatchObject({ states: ['done'], posts: [], hub: [] });
  });
});
