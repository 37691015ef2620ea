import {
  answer,
  CITED,
  cordCb,
  cordUnit,
  donorSide,
  fml,
  HLA,
  lines,
  OUR_CORD_BLOCK,
  OUR_CORD_IDS,
  paths,
  patientSide,
  THEIR_CORD_BLOCK,
  THEIR_CORD_IDS,
  THEIR_DONOR_CB,
  types,
} from './results-setting';

const TYP_RES = answer('TYP_RES', { D_DNA_A1: '01:01', D_DNA_A2: '02:01', CB_CT_SMPL_TYPE: 'AS' }, OUR_CORD_IDS);
const diff = (fields: Record<string, string>) =>
  fml('CBU_DIFF', { CB_ID: 'XAC1', DON_POOL: '9991', CB_STATUS: 'AV', ...fields });
const notice = (EXPI_DATE: string) => answer('RSV_NOT', { EXPI_DATE }, { P_ID: 'XB7', CB_ID: 'XAC1' });
const RESERVED_BLOCK = { ...OUR_CORD_BLOCK, status: 'RS', statusEndDate: '2027-03-01', reservedPatientWmdaId: 777 };

describe("the hub's cord unit", () => {
  test('has the collection date of CBU_FULL in the block of its DONOR_CB', () => {
    const seen = donorSide('typing', { cord: true, known: cordUnit() }).hub(TYP_RES + cordCb());
    expect(paths(seen)).toEqual(['extendedTypingCbuResponseRequest']);
    expect(seen.posts[0]!.body.response).toEqual({
      ...CITED,
      hlaNomenclatureVersion: '3',
      hla: { a: HLA.a },
      SampleType: 'AS',
    });
    expect(seen.posts[0]!.body.donor).toEqual(OUR_CORD_BLOCK);
  });

  test.each(['CB_MAT_HBS_AG', 'CB_MAT_HIV_1_NAT', 'CB_BACT_CULT'])(
    'has a change of %s told where it is live',
    (name) => {
      const gateway = donorSide('typing', { cord: true, known: cordUnit() + diff({ [name]: 'N', CB_MAT_TOXO: 'N' }) });
      expect(gateway.hub(diff({ [name]: 'N' })).posts).toEqual([]);
      const { posts } = gateway.hub(diff({ [name]: 'P', CB_MAT_TOXO: 'N' }));
      expect(posts.map(({ body }) => (body.request?.text ?? body.text).split('\n').slice(1))).toEqual([[`${name}: P`]]);
      gateway.hub(TYP_RES + cordCb());
      expect(gateway.hub(diff({ [name]: 'N' })).posts).toEqual([]);
    },
  );

  test('goes as text without a collection date, and whole once CBU_DIFF brings one', () => {
    const gateway = donorSide('typing', { cord: true, known: cordCb() });
    expect(paths(gateway.hub(TYP_RES + cordCb()))).toEqual(['infoMessageRequest']);
    expect(gateway.hub(diff({ CB_COLL_DATE: '20180604' })).posts.map(({ body }) => body.donor)).toEqual([
      OUR_CORD_BLOCK,
    ]);
  });

  test.each([
    ['markers, but not the mother’s', cordUnit({ CB_CMV: 'N', CB_MAT_HBS_AG: 'P' }), { idm: { antiCmvStatus: 'N' } }],
    ['RE as RS', cordUnit() + diff({ CB_STATUS: 'RE' }), { status: 'RS' }],
    ['no reason of an earlier status', cordUnit({ CB_STATUS: 'TU', CB_STAT_REASON: 'QR' }) + diff({}), {}],
    ['its collection date through a CBU_FULL without one', cordUnit() + cordUnit({ CB_COLL_DATE: undefined }), {}],
  ])('is stored with %s', (_, known, block) => {
    const gateway = donorSide('typing', { cord: true, known });
    gateway.hub(TYP_RES);
    expect(gateway.expire().posts[0]!.body.donor).toEqual({ ...OUR_CORD_BLOCK, ...block });
  });

  test('keeps no HLA of version 2 under a CBU_DIFF of version 3', () => {
    const known = cordUnit({ HLA_NOM_VER: '2', CB_DNA_B1: '0702', CB_DNA_B2: '0801' }) + diff({ HLA_NOM_VER: '3' });
    const gateway = donorSide('typing', { cord: true, known });
    gateway.hub(TYP_RES);
    expect(gateway.expire().states).toEqual(['held RESULT_INCOMPLETE']);
  });

  test('has MARKER as an integer', () => {
    const result = answer('IDM_RES', { MARKER: '0100000000001', D_EXTR_DATE: '20270110' }, OUR_CORD_IDS);
    const [post] = donorSide('idm', { cord: true, known: cordUnit() }).hub(result + cordCb()).posts;
    expect([post!.path, post!.body.response.marker]).toEqual(['infectiousDiseaseMarkerCbuResultRequest', 100000000001]);
  });

  test('is reserved by RSV_NOT, again for a new expiry, and stays so in a later result', () => {
    const gateway = donorSide('typing', { cord: true, known: cordUnit() });
    expect(paths(gateway.hub(notice('20270201') + notice('20270201')))).toEqual(['reservationCbuResponseRequest']);
    const { response, donor } = gateway.hub(notice('20270301')).posts[0]!.body;
    expect([response, donor]).toEqual([
      { ...CITED, confirmed: true, expirationDate: '2027-03-01T00:00:00Z' },
      RESERVED_BLOCK,
    ]);
    gateway.hub(TYP_RES);
    expect(gateway.expire().posts[0]!.body.donor).toEqual(RESERVED_BLOCK);
  });
});

describe("a partner's cord unit", () => {
  const DONOR_CB = {
    ...THEIR_DONOR_CB,
    ...THEIR_CORD_IDS,
    CB_ID: 'XBC1',
    D_GRID: undefined,
    D_TYPE: 'C',
    D_BIRTH_DATE: '20180603',
  };

  function asked(kind: 'idm' | 'cordReport') {
    const { reply, remember } = patientSide(kind, { cord: true });
    remember({ D_BIRTH_DATE: '20180603', D_ABO: 'ON' });
    return reply;
  }

  test.each([
    [100000000000, '0100000000000', false],
    [10000000000, '0010000000000', true],
  ])('has marker %d as %s', (marker, MARKER, contradicts) => {
    const seen = asked('idm')('idmResult', { marker, idm: { antiCmvStatus: 'N' } }, THEIR_CORD_BLOCK);
    expect(seen.hub.slice(0, 2)).toEqual([
      { type: 'IDM_RES', ...THEIR_CORD_IDS, REF_CODE: 'R1', MARKER, D_ANTI_CMV: 'N' },
      { ...DONOR_CB, D_ABO: 'ON', D_ANTI_CMV: 'N' },
    ]);
    expect(lines(seen).some((line) => line.startsWith(`marker: ${marker}`))).toBe(contradicts);
  });

  test("has the result's blood group in its DONOR_CB, not the stored one", () => {
    const seen = asked('idm')(
      'idmResult',
      { marker: 1000000000000, abo: 'A', rhesus: 'P', ccr5: 'WW' },
      THEIR_CORD_BLOCK,
    );
    expect(seen.hub[1]).toEqual({ ...DONOR_CB, D_ABO: 'AP', D_CCR5: 'WW' });
  });

  test('is reserved by a confirmed report, and stays so through one that does not say', () => {
    const [reply, block] = [asked('cordReport'), { ...THEIR_CORD_BLOCK, status: 'RS' }];
    const seen = reply('cordReport', { confirmed: true, expirationDate: '2027-03-01T00:00:00Z' }, block);
    expect(seen.hub[0]).toEqual({ ...DONOR_CB, D_ABO: 'ON', D_STATUS: 'RS', D_STAT_END_DATE: '20270301' });
    expect(lines(seen)).toContain('donor.dateCollected: 2018-06-04');
    expect(reply('cordReport', {}, block).hub[0]!.D_STATUS).toBe('RS');
    expect(reply('cordReport', { confirmed: false }, block).hub[0]!.D_STATUS).toBe('OP');
  });

  test('goes as text if no birth date is stored', () => {
    const seen = patientSide('cordReport', { cord: true }).reply('cordReport', { confirmed: true }, THEIR_CORD_BLOCK);
    expect(types(seen)).toEqual(['TXT_MSG']);
    expect(lines(seen)).toEqual(expect.arrayContaining(['confirmed: true', 'donor.hla.a.dna.field1: 01:01']));
  });
});
