import {
  answer,
  CITED,
  donorCb,
  donorSide,
  HLA,
  HLA_FIELDS,
  lines,
  OUR_BLOCK,
  paths,
  patientSide,
  THEIR_BLOCK,
  THEIR_DONOR_CB,
  THEIR_IDS,
  types,
} from './results-setting';

const NEW_A = { D_DNA_A1: '01:01:01G', D_DNA_A2: '02:ABCD' };
const a = { dna: { field1: '01:01:01G', field2: '02:ABCD' } };
const TYP_RES = answer('TYP_RES', { HLA_NOM_VER: '3', ...NEW_A });
const CMV = { MARKER: '0100000000000', D_EXTR_DATE: '20270110', D_ANTI_CMV: 'P' };

describe("the hub's result", () => {
  test('waits for its DONOR_CB, and goes with it as one message', () => {
    const gateway = donorSide('typing');
    expect(gateway.hub(TYP_RES)).toMatchObject({ states: ['waiting AWAITING_DONOR_CB'], posts: [] });
    const seen = gateway.hub(donorCb(NEW_A));
    expect(paths(seen)).toEqual(['extendedTypingDonorResponseRequest']);
    expect(seen.posts[0]!.body).toEqual({
      response: { ...CITED, hlaNomenclatureVersion: '3', hla: { a } },
      receivingRegistry: 9992,
      patient: { wmdaId: 777 },
      donor: { ...OUR_BLOCK, hla: { ...HLA, a } },
    });
  });

  test('is laid over the stored donor when no DONOR_CB comes, and a late one adds nothing', () => {
    const gateway = donorSide('typing');
    gateway.hub(TYP_RES);
    expect(gateway.expire().posts.map(({ body }) => body.donor)).toEqual([{ ...OUR_BLOCK, hla: { ...HLA, a } }]);
    expect(gateway.hub(donorCb(NEW_A)).posts).toEqual([]);
  });

  test('replaces both values of a stored locus', () => {
    const gateway = donorSide('typing');
    gateway.hub(answer('TYP_RES', { D_DNA_A1: '03:01' }));
    expect(gateway.expire().posts[0]!.body.donor.hla.a).toEqual({ dna: { field1: '03:01' } });
  });

  test('gives a new CMV result no older date', () => {
    const gateway = donorSide('idm', { known: donorCb({ D_ANTI_CMV: 'N', D_ANTI_CMV_DATE: '20150101' }) });
    gateway.hub(answer('IDM_RES', CMV));
    expect(gateway.expire().posts[0]!.body.donor.idm).toEqual({ antiCmvStatus: 'P' });
  });

  test('is not withdrawn by a late DONOR_CB that has no field for its marker', () => {
    const gateway = donorSide('idm');
    gateway.hub(answer('IDM_RES', { ...CMV, D_HBS_AG: 'P' }));
    gateway.expire();
    expect(gateway.hub(donorCb({ D_ANTI_CMV: 'P' })).posts).toEqual([]);
  });

  test('has its serology in the donor block, though the DONOR_CB is silent on it', () => {
    const seen = donorSide('typing').hub(answer('TYP_RES', { D_A1: '1', D_A2: '2' }) + donorCb());
    expect(paths(seen)).toEqual(['extendedTypingDonorResponseRequest']);
    expect(seen.posts[0]!.body.response.hla).toEqual({});
    expect(seen.posts[0]!.body.donor.hla.a).toEqual({ ...HLA.a, serology: { field1: '1', field2: '2' } });
  });

  test('has all its HLA in the donor block in v1', () => {
    const seen = donorSide('typing', { profile: 'v1' }).hub(TYP_RES + donorCb(NEW_A));
    expect(paths(seen)).toEqual(['extendedTypingResponseRequest']);
    expect(seen.posts[0]!.body.response.hla).toBeUndefined();
    expect(seen.posts[0]!.body.donor.hla).toEqual({ ...HLA, a });
  });

  test('goes as text if the stored donor lacks a required field, and whole once a DONOR_CB brings it', () => {
    const gateway = donorSide('typing', { known: donorCb({ D_BIRTH_DATE: undefined }) });
    gateway.hub(TYP_RES);
    const seen = gateway.expire();
    expect(seen.states).toEqual(['held RESULT_INCOMPLETE']);
    expect(lines(seen)).toEqual(expect.arrayContaining(['D_DNA_A1: 01:01:01G', 'D_DNA_A2: 02:ABCD']));
    expect(paths(gateway.hub(donorCb(NEW_A)))).toEqual(['infoMessageRequest', 'extendedTypingDonorResponseRequest']);
  });

  test('keeps nomenclature 2, and never shares a message with values of version 3', () => {
    const old = { HLA_NOM_VER: '2', D_DNA_A1: '0101', D_DNA_A2: '0201' };
    const { response } = donorSide('typing').hub(answer('TYP_RES', old) + donorCb(old)).posts[0]!.body;
    expect(response).toEqual({
      ...CITED,
      hlaNomenclatureVersion: '2',
      hla: { a: { dna: { field1: '0101', field2: '0201' } } },
    });
    expect(paths(donorSide('typing').hub(answer('TYP_RES', old) + donorCb()))).toEqual([
      'infoMessageRequest',
      'infoMessageRequest',
    ]);
  });

  test('IDM_RES names its markers', () => {
    const seen = donorSide('idm').hub(
      answer('IDM_RES', { ...CMV, MARKER: '1100000000001', D_ABO: 'AB', D_RHESUS: 'N', D_WEIGHT: '70' }) + donorCb(),
    );
    expect(paths(seen)).toEqual(['infectiousDiseaseMarkerDonorResultRequest']);
    expect(seen.posts[0]!.body.response).toEqual({
      ...CITED,
      marker: ['bloodGroup', 'cmv', 'antiHtlv'],
      sampleExtractionDate: '2027-01-10T00:00:00Z',
      idm: { antiCmvStatus: 'P' },
      abo: 'AB',
      rhesus: 'N',
    });
    expect(seen.posts[0]!.body.donor).toEqual({
      ...OUR_BLOCK,
      weight: 70,
      abo: 'AB',
      rhesus: 'N',
      idm: { antiCmvStatus: 'P' },
    });
  });

  test("IDM_RES without D_EXTR_DATE goes as text at once, and whole with its sample's COLL_DATE", () => {
    const gateway = donorSide('sample');
    const first = gateway.hub(answer('IDM_RES', { ...CMV, D_EXTR_DATE: undefined }) + donorCb());
    expect(first.states[0]).toBe('held EXTRACTION_DATE_MISSING');
    expect(lines(first)).toContain('D_ANTI_CMV: P');
    const seen = gateway.hub(answer('SMP_ARR', { ARRV_DATE: '20270120', COLL_DATE: '20270118', D_LABEL_ID: 'L1' }));
    expect(paths(seen)).toEqual(['sampleArrivalRequest', 'infectiousDiseaseMarkerDonorResultRequest']);
    expect(seen.posts[1]!.body.response.sampleExtractionDate).toBe('2027-01-18T00:00:00Z');
  });
});

describe("a partner's result", () => {
  test('becomes TYP_RES with the serology of its block, and then DONOR_CB', () => {
    const hla = { ...HLA, a: { ...a, serology: { field1: '1', field2: '2' } } };
    const seen = patientSide('typing').reply('typingResult', { hla: { a } }, { ...THEIR_BLOCK, hla });
    const locus = { ...NEW_A, D_A1: '1', D_A2: '2' };
    expect(seen.hub).toEqual([
      { type: 'TYP_RES', ...THEIR_IDS, REF_CODE: 'R1', HLA_NOM_VER: '3', D_BIRTH_DATE: '19900504', ...locus },
      { ...THEIR_DONOR_CB, ...locus },
    ]);
    expect(seen.acknowledged).toEqual(['in-1']);
  });

  test('takes its HLA from the block in v1', () => {
    const seen = patientSide('typing', { profile: 'v1' }).reply('typingResult', {}, THEIR_BLOCK);
    expect(seen.hub[0]).toMatchObject({ type: 'TYP_RES', ...HLA_FIELDS });
  });

  test('becomes IDM_RES with the blood group apart', () => {
    const result = {
      marker: ['bloodGroup', 'hiv'],
      sampleExtractionDate: '2027-01-10T23:30:00-05:00',
      abo: 'O',
      rhesus: 'N',
      idm: { antiHiv12Status: 'N' },
    };
    expect(patientSide('idm').reply('idmResult', result, THEIR_BLOCK).hub).toEqual([
      {
        type: 'IDM_RES',
        ...THEIR_IDS,
        REF_CODE: 'R1',
        MARKER: '1000100000000',
        D_EXTR_DATE: '20270110',
        D_ABO: 'O',
        D_RHESUS: 'N',
        D_ANTI_HIV_12: 'N',
      },
      { ...THEIR_DONOR_CB, D_ABO: 'ON', D_ANTI_HIV_12: 'N' },
      expect.objectContaining({ type: 'TXT_MSG', TXT_LINE2: 'sampleExtractionDate: 2027-01-10T23:30:00-05:00' }),
    ]);
  });

  test('goes as text and is held if it lacks what EMDIS requires', () => {
    const seen = patientSide('idm').reply('idmResult', { idm: { antiHiv12Status: 'P' } }, THEIR_BLOCK);
    expect(seen.states).toEqual(['held RESULT_INCOMPLETE']);
    expect(types(seen)).toEqual(['TXT_MSG']);
    expect(lines(seen)).toContain('idm.antiHiv12Status: P');
  });

  test("keeps what EMDIS has given the hub, and clears only what Match-Connect's own earlier block had", () => {
    const { gateway, reply } = patientSide('typing');
    gateway.emdis('DONOR_CB: P_ID = XA1, D_ID = XB4711, DNA_AVA = Y, D_WEIGHT = 70;');
    const kept = { ...THEIR_DONOR_CB, DNA_AVA: 'Y', D_WEIGHT: '70' };
    expect(reply('typingResult', { hla: { a } }, { ...THEIR_BLOCK, height: 180 }).hub[1]).toEqual({
      ...kept,
      D_HEIGHT: '180',
    });
    expect(reply('typingResult', { hla: { a } }, THEIR_BLOCK).hub[1]).toEqual(kept);
  });

  test('has its donor as text if DONOR_CB would lack a required field', () => {
    const seen = patientSide('typing').reply(
      'typingResult',
      { hla: { a } },
      { ...THEIR_BLOCK, dateOfBirth: undefined },
    );
    expect(types(seen)).toEqual(['TYP_RES', 'TXT_MSG']);
    expect(lines(seen)).toContain('donor.status: AV');
  });
});

test.each([
  ['D_ANTI_CMV', 'G', 'antiCmvStatus', 'G'],
  ['D_ANTI_CMV_DATE', '20270102', 'antiCmvDate', '2027-01-02'],
  ['D_CMV_NAT', 'P', 'cmvNatStatus', 'P'],
  ['D_CMV_NAT_DATE', '20270103', 'cmvNatDate', '2027-01-03'],
  ['D_HBS_AG', 'N', 'hepatitisBSurfaceAntigenStatus', 'N'],
  ['D_ANTI_HBC', 'Q', 'antiHepatitisBCoreStatus', 'Q'],
  ['D_ANTI_HBS', 'P', 'antiHepatitisBSurfaceAntigenStatus', 'P'],
  ['D_HBV_NAT', 'N', 'hepatitisBNatStatus', 'N'],
  ['D_ANTI_HCV', 'P', 'antiHepatitisCStatus', 'P'],
  ['D_HCV_NAT', 'N', 'hepatitisCNatStatus', 'N'],
  ['D_ANTI_HEV', 'P', 'antiHepatitisEStatus', 'P'],
  ['D_HEV_NAT', 'N', 'hepatitisENatStatus', 'N'],
  ['D_ANTI_HIV_12', 'P', 'antiHiv12Status', 'P'],
  ['D_HIV_1_NAT', 'N', 'hiv1NatStatus', 'N'],
  ['D_HIV_P24', 'P', 'hivP24Status', 'P'],
  ['D_ANTI_HTLV', 'N', 'antiHtlvStatus', 'N'],
  ['D_SYPHILIS', 'P', 'syphilisStatus', 'P'],
  ['D_WNV_NAT', 'N', 'westNileVirusNatStatus', 'N'],
  ['D_ANTI_CHAGAS', 'P', 'antiChagasStatus', 'P'],
  ['D_CHAGAS_NAT', 'N', 'chagasNatStatus', 'N'],
  ['D_EBV', 'B', 'antiEbvStatus', 'B'],
  ['D_TOXO', 'O', 'antiToxoplasmosisStatus', 'O'],
  ['D_PB19_NAT', 'P', 'parvoB19NatStatus', 'P'],
  ['D_ALT', '0', 'alanineAminotransferaseStatus', 0],
])('%s = %s is idm.%s, both ways', (field, value, key, json) => {
  const result = answer('IDM_RES', { ...CMV, D_ANTI_CMV: undefined, [field]: value });
  expect(donorSide('idm').hub(result + donorCb()).posts[0]!.body.response.idm).toEqual({ [key]: json });
  const seen = patientSide('idm').reply('idmResult', { marker: ['cmv'], idm: { [key]: json } }, THEIR_BLOCK);
  expect(seen.hub[0]).toEqual({
    type: 'IDM_RES',
    ...THEIR_IDS,
    REF_CODE: 'R1',
    MARKER: '0100000000000',
    [field]: value,
  });
});
