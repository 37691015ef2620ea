import {
  answer,
  CITED,
  donorCb,
  donorSide,
  HLA_FIELDS,
  lines,
  OUR_BLOCK,
  paths,
  patientSide,
  THEIR_BLOCK,
  THEIR_DONOR_CB,
  THEIR_IDS,
} from './results-setting';

const RESERVED = { D_STATUS: 'RS', D_STAT_END_DATE: '20270301' };
const RESERVED_BLOCK = { ...OUR_BLOCK, status: 'RS', statusEndDate: '2027-03-01', reservedPatientWmdaId: 777 };
const YES = { confirmed: true, expirationDate: '2027-03-01T00:00:00Z' };

describe('from the hub', () => {
  test.each([
    [{ CONFIRM: 'Y', EXPI_DATE: '20270301' }, RESERVED, YES, RESERVED_BLOCK],
    [
      { CONFIRM: 'N', REMARK: 'Taken' },
      { D_STATUS: 'OP' },
      { confirmed: false, remark: 'Taken' },
      { ...OUR_BLOCK, status: 'RS' },
    ],
  ])('RSV_RES %j and its DONOR_CB are one response', (fields, status, response, donor) => {
    const seen = donorSide('reservation').hub(answer('RSV_RES', fields) + donorCb(status));
    expect(paths(seen)).toEqual(['reservationDonorResponseRequest']);
    expect(seen.posts[0]!.body).toEqual({
      response: { ...CITED, ...response },
      receivingRegistry: 9992,
      patient: { wmdaId: 777 },
      donor,
    });
  });

  test('a DONOR_CB of nomenclature 2 is refused where it would be a block without a version', () => {
    const seen = donorSide('reservation').hub(donorCb({ ...RESERVED, HLA_NOM_VER: '2' }));
    expect(seen.posts).toEqual([]);
    expect(seen.hub).toMatchObject([{ type: 'MSG_DEN', REMARK: expect.stringContaining('HLA_NOM_VER') }]);
  });

  test('RSV_RES without CONFIRM is refused', () => {
    expect(donorSide('reservation').hub(answer('RSV_RES', {})).states).toEqual(['refused FIELD_MISSING']);
  });

  test('a yes without DONOR_CB takes neither the end nor the reason of an earlier status', () => {
    const known = donorCb({ D_STATUS: 'TU', D_STAT_REASON: 'MR', D_STAT_END_DATE: '20260101' });
    const gateway = donorSide('reservation', { known });
    gateway.hub(answer('RSV_RES', { CONFIRM: 'Y' }));
    expect(gateway.expire().posts[0]!.body.donor).toEqual({ ...OUR_BLOCK, status: 'RS', reservedPatientWmdaId: 777 });
  });

  test('DONOR_CB alone announces a new RS and a changed expiry, and no repeat', () => {
    const gateway = donorSide('sample');
    const responses = (fields: typeof RESERVED) => gateway.hub(donorCb(fields)).posts.map(({ body }) => body.response);
    expect(responses(RESERVED)).toEqual([{ ...CITED, ...YES }]);
    expect(responses(RESERVED)).toEqual([]);
    expect(responses({ ...RESERVED, D_STAT_END_DATE: '20270401' })).toEqual([
      { ...CITED, confirmed: true, expirationDate: '2027-04-01T00:00:00Z' },
    ]);
  });

  test('a new RS is announced after a result too', () => {
    const seen = donorSide('typing').hub(answer('TYP_RES', HLA_FIELDS) + donorCb(RESERVED));
    expect(paths(seen)).toEqual(['extendedTypingDonorResponseRequest', 'reservationDonorResponseRequest']);
    expect(seen.posts[1]!.body.donor).toEqual(RESERVED_BLOCK);
  });

  test('a stored OP is not reserved for a patient who has given the donor up', () => {
    const gateway = donorSide('sample');
    gateway.hub(donorCb(RESERVED));
    gateway.partner('sampleResult', { response: { ...CITED, donorStillOfInterest: 'N' } });
    gateway.hub(donorCb({ P_ID: 'XB8', D_STATUS: 'OP' }));
    gateway.hub(answer('IDM_RES', { MARKER: '0100000000000', D_EXTR_DATE: '20270110' }));
    expect(gateway.expire().posts[0]!.body.donor).toEqual({ ...OUR_BLOCK, status: 'RS' });
  });
});

describe('from a partner', () => {
  const UNNAMED = { ...THEIR_BLOCK, status: 'RS' };

  test.each([
    [YES, {}, { CONFIRM: 'Y', EXPI_DATE: '20270301' }, { D_STATUS: 'RS' }],
    [{ confirmed: false }, {}, { CONFIRM: 'N' }, { D_STATUS: 'OP' }],
    [
      { confirmed: true, expirationDate: '2027-01-11' },
      {},
      { CONFIRM: 'Y', EXPI_DATE: '20270111' },
      { D_STATUS: 'OP' },
    ],
    [
      { confirmed: true },
      { statusEndDate: '2027-01-11' },
      { CONFIRM: 'Y' },
      { D_STATUS: 'OP', D_STAT_END_DATE: '20270111' },
    ],
  ])('%j with an RS that names nobody %j', (response, block, fields, status) => {
    expect(patientSide('reservation').reply('reservationResponse', response, { ...UNNAMED, ...block }).hub).toEqual([
      { type: 'RSV_RES', ...THEIR_IDS, REF_CODE: 'R1', ...fields },
      { ...THEIR_DONOR_CB, ...status },
    ]);
  });

  test('a response to another request is DONOR_CB alone', () => {
    expect(patientSide('typing').reply('reservationResponse', YES, UNNAMED).hub).toEqual([
      { ...THEIR_DONOR_CB, ...RESERVED },
    ]);
  });

  test("the reservation's expiry is not the end of another status", () => {
    const seen = patientSide('typing').reply('reservationResponse', YES, { ...THEIR_BLOCK, status: 'TU' });
    expect(seen.hub[0]).toEqual({ ...THEIR_DONOR_CB, D_STATUS: 'TU' });
    expect(lines(seen)).toContain('expirationDate: 2027-03-01T00:00:00Z');
  });
});
