import { InMemoryGateway } from './in-memory-gateway';
import { ADDRESS, causeOf, HLA, OUR_GRID, PAYER, readyGateway, textOf, THEIR_GRID } from './requests-fixtures';
import { TYP_REQ, typing, TYPING, written } from './requests-fixtures';

const ask = (gateway: InMemoryGateway, ...changes: object[]) => gateway.partner('typingRequest', typing(...changes));
const asked = (gateway: InMemoryGateway, ...changes: object[]) => written(ask(gateway, ...changes), 'TYP_REQ');
const request = (ids: string, refCode = 'R2') => `TYP_REQ: P_ID = XA1, ${ids}, REF_CODE = ${refCode}, ${TYPING};`;

describe('REF_CODE', () => {
  test.each(['0201', 'Q23456789012345'])('is the requestId %s', (requestId) => {
    expect(asked(new InMemoryGateway(), { requestId }).REF_CODE).toBe(requestId);
  });

  test.each(['Q234567890123456', 'Q"1', 'R1'])('is generated for %s, which follows as text', (requestId) => {
    const gateway = readyGateway();
    gateway.hub(TYP_REQ);
    const seen = ask(gateway, { requestId });
    expect(written(seen, 'TYP_REQ').REF_CODE).toMatch(/^MC[0-9A-Z]{13}$/);
    expect(textOf(seen)).toContain(`requestId: ${requestId.replace('"', "'")}`);
  });

  test('is generated for each request without a requestId', () => {
    const gateway = new InMemoryGateway();
    const codes = ['a', 'b'].map((remark) => asked(gateway, { requestId: null, remark }).REF_CODE);
    expect(codes.join()).toMatch(/^(MC\w{13}),(?!\1)MC\w{13}$/);
  });
});

describe('a patient', () => {
  test.each([
    [{ emdisPatientId: 'XB0042' }, /^XB0042$/],
    [{ emdisPatientId: 'XC0042' }, /^XBP7$/],
    [{ patientId: '99920201' }, /^XB0201$/],
    [{ patientId: '9992123456789012345' }, /^XB123456789012345$/],
    [{ patientId: '99921234567890123456' }, /^XB(?!12345)[0-9A-Z]{15}$/],
    [{ patientId: null }, /^XB[0-9A-Z]{15}$/],
  ])('with %j has the P_ID %s', (patient, id) => {
    expect(asked(new InMemoryGateway(), {}, patient).P_ID).toMatch(id);
  });

  test('keeps its P_ID, which no other patient gets', () => {
    const gateway = new InMemoryGateway();
    ask(gateway);
    expect(asked(gateway, { requestId: 'Q2' }, { emdisPatientId: 'XB9' }).P_ID).toBe('XBP7');
    const other = { wmdaId: 778, patientId: '9992P8', emdisPatientId: 'XBP7' };
    const { P_ID } = asked(gateway, { requestId: 'Q3' }, other);
    expect(P_ID).toMatch(/^XB[0-9A-Z]{15}$/);
    expect(asked(gateway, { requestId: 'Q4' }, other).P_ID).toBe(P_ID);
  });

  test.each([
    ['XA0201', /^99910201$/],
    ['XA1234567890123', /^99911234567890123$/],
    ['XA12345678901234', /^9991(?!12345)[0-9A-Z]{13}$/],
  ])('%s has the patientId %s', (id, patientId) => {
    const seen = readyGateway().hub(`PAT_UPD: P_ID = ${id}, ${HLA}; ${TYP_REQ.replace('XA1', id)}`);
    expect(seen.posts[0]!.body.patient).toMatchObject({ emdisPatientId: id, patientId: seen.patients[0].patientId });
    expect(seen.patients[0].patientId).toMatch(patientId);
  });
});

test.each([
  ['999212345678', /^XB12345678$/],
  ['9992123456789', /^XB(?!12345)[0-9A-Z]{8}$/],
  [null, /^XB[0-9A-Z]{8}$/],
])('the organisationId %s has the INST_ID %s, and keeps it', (organisationId, id) => {
  const [gateway, institutionPaying] = [new InMemoryGateway(), { ...PAYER, organisationId }];
  const { INST_PAY } = asked(gateway, { institutionPaying });
  expect(INST_PAY).toMatch(id);
  expect(ask(gateway, { institutionPaying, requestId: 'Q2' }).hub).toMatchObject([{ INST_PAY }]);
});

describe("the hub's donor", () => {
  test.each([
    ['as-is', 'XA0120704332016'],
    ['strip-zeros', 'XA120704332016'],
  ] as const)('is derived %s as %s', (donorIdFromGrid, D_ID) => {
    expect(asked(new InMemoryGateway({ local: { donorIdFromGrid } }))).toMatchObject({ D_ID, D_GRID: OUR_GRID });
  });

  test('comes from the directory before the rule', () => {
    const gateway = new InMemoryGateway();
    gateway.hub(`DONOR_CB: P_ID = XBP7, D_ID = XA5, D_GRID = ${OUR_GRID};`);
    expect(asked(gateway).D_ID).toBe('XA5');
  });

  test.each([
    ['no rule', undefined, OUR_GRID],
    ['wrong check digits', 'as-is', '9991012070433201633'],
    ['a foreign ION', 'as-is', THEIR_GRID],
  ] as const)('is waited for and held with %s', (_, donorIdFromGrid, donorId) => {
    const gateway = new InMemoryGateway({ local: { donorIdFromGrid } });
    expect(ask(gateway, {}, {}, { donorId })).toMatchObject({ states: ['waiting DONOR_UNKNOWN'], hub: [], posts: [] });
    const posts = [{ body: { organisationResponse: { responseType: 'warning' } } }];
    expect(gateway.expire()).toMatchObject({ states: ['held DONOR_UNKNOWN'], hub: [], posts });
    expect(written(gateway.hub(`DONOR_CB: P_ID = XBP7, D_ID = XA5, D_GRID = ${donorId};`), 'TYP_REQ').D_ID).toBe('XA5');
  });

  test.each([`D_GRID = ${OUR_GRID}`, 'D_TYPE = D'])('is not taken for a cord unit once known with %s', (field) => {
    const gateway = new InMemoryGateway();
    gateway.hub(`DONOR_CB: P_ID = XBP7, D_ID = XA5, ${field};`);
    expect(ask(gateway, {}, {}, { donorType: 'cbu', donorId: 'XA5' }).states).toEqual(['held DONOR_CONTRADICTION']);
  });

  test.each([
    [{ donorType: 'adcu' }, 'donor.donorType is adcu, and EMDIS has no form for an ADCU'],
    [{ donorId: 'XA5' }, 'donor.donorId is not a GRID of 19 characters'],
    [{ donorId: '9991012070433201633' }, 'donor.donorId has wrong check digits'],
  ])('%j is denied under strictGridChecksum', (donor, cause) => {
    expect(causeOf(ask(new InMemoryGateway({ partner: { strictGridChecksum: true } }), {}, {}, donor))).toBe(cause);
  });
});

describe("a partner's donor", () => {
  test.each([
    ['D_ID = XB4711', THEIR_GRID],
    ['D_ID = XB5, D_GRID = 9992000000000abcd00', '9992000000000ABCD00'],
  ])('with %s is %s', (ids, donorId) => {
    const gateway = readyGateway();
    gateway.hub(TYP_REQ);
    expect(gateway.hub(request(ids)).posts[0]!.body.donor).toEqual({ donorType: 'adult', donorId });
  });

  test.each([
    'D_ID = XB4711, D_GRID = 9992000000000471200',
    `D_ID = XB4712, D_GRID = ${THEIR_GRID}`,
    'D_ID = XB4711, CB_ID = XB4711',
  ])('is held when %s contradicts the directory', (ids) => {
    const gateway = readyGateway();
    gateway.hub(TYP_REQ);
    expect(gateway.hub(request(ids))).toMatchObject({
      states: ['held DONOR_CONTRADICTION'],
      posts: [],
      hub: [{ type: 'WARNING', REF_CODE: 'R2' }],
    });
  });

  test.each([
    [THEIR_GRID, 'XB4711'],
    ['9992000000000471200', 'XB0000000004712'],
  ])('%s reaches the hub as %s', (donorId, D_ID) => {
    const gateway = readyGateway();
    gateway.hub(TYP_REQ);
    const text = { request: { text: 'Hello' }, patient: { wmdaId: 123456 }, donor: { donorType: 'adult', donorId } };
    expect(gateway.partner('text', text).hub).toMatchObject([{ P_ID: 'XA1', D_ID }]);
  });
});

describe.each([
  ['PATIENT_UNKNOWN', TYP_REQ.replace('XA1', 'XA2'), `PAT_UPD: P_ID = XA2, ${HLA};`],
  ['INSTITUTION_UNKNOWN', TYP_REQ.replace('XAFIN1', 'XAFIN2'), `NEW_ADD: INST_ID = XAFIN2, ${ADDRESS};`],
  ['GRID_UNKNOWN', request('D_ID = XB4711', 'R1'), request(`D_ID = XB4711, D_GRID = ${THEIR_GRID}`)],
])('a request that waits with %s', (code, fml, supply) => {
  test('goes when the fact comes', () => {
    const gateway = readyGateway();
    expect(gateway.hub(fml).states).toEqual([`waiting ${code}`]);
    expect(gateway.hub(supply).posts.map(({ body }) => body.request.requestId)).toContain('R1');
  });

  test('is refused when the wait ends', () => {
    const gateway = readyGateway();
    gateway.hub(fml);
    expect(gateway.expire()).toMatchObject({ states: [`refused ${code}`], hub: [{ type: 'MSG_DEN', REF_CODE: 'R1' }] });
  });
});
