import { type Choices, InMemoryGateway, type Seen } from '../translation/in-memory-gateway';
import {
  ADDRESS,
  asking,
  causeOf,
  HLA as PATIENT_HLA,
  ORGANISATION,
  PATIENT,
  PAYER,
  textOf,
  TYP_REQ,
  typesOf,
  typing,
  written,
} from '../translation/requests-fixtures';
import {
  answer,
  donorCb,
  donorSide,
  HLA,
  HLA_FIELDS,
  lines,
  patientSide,
  THEIR_BLOCK,
} from '../translation/results-setting';

const changes = ({ accounts }: Seen) => accounts.flatMap((account) => account?.changed ?? []);
const toPartner = ({ posts }: Seen) =>
  posts.flatMap(({ body }) =>
    body.organisationResponse?.responseType === 'warning' ? body.organisationResponse.remark : [],
  );
const toHub = ({ hub }: Seen) => hub.filter(({ type }) => type === 'WARNING').map(({ REMARK }) => REMARK);

const request = (patient: object, own: object = {}, choices?: Choices) =>
  new InMemoryGateway(choices).partner('typingRequest', typing(own, patient));
const result = (own: object, donor: object = {}) =>
  patientSide('typing').reply('typingResult', own, { ...THEIR_BLOCK, ...donor });
const arrival = (labelId: string) =>
  patientSide('sample').reply('sampleArrival', { arrivalDate: '2027-01-20', labelId });
const payer = (organisation: object) => ({
  institutionPaying: { ...PAYER, organisation: { ...ORGANISATION, ...organisation } },
});

describe("where a partner's value loses meaning, the hub gets text and the partner a warning", () => {
  const ALLELES = '07:01/07:02/07:04/07:06/07:18';
  const c = { dna: { field1: ALLELES, field2: '04:01' } };
  const tooLong = 'hla.c.dna.field1 is longer than 20 characters, so it goes only as text';

  test.each<[string, () => Seen, string, string]>([
    ["a patient's HLA", () => request({ hla: { ...PATIENT.hla, c } }), ALLELES, `patient.${tooLong}`],
    [
      'a second allele',
      () => result({ hla: { c: { dna: { field1: '04:01', field2: ALLELES } } } }),
      ALLELES,
      tooLong.replace('field1', 'field2'),
    ],
    ["a result's HLA", () => result({ hla: { c } }), ALLELES, tooLong],
    ["a donor's HLA", () => result({}, { hla: { ...HLA, c } }), ALLELES, `donor.${tooLong}`],
    [
      'a status',
      () => result({}, { status: 'ZZ' }),
      'donor.status: ZZ',
      'donor.status is not a donor status, so it goes only as text',
    ],
    [
      'a donor block that cannot be DONOR_CB',
      () => result({}, { hla: undefined }),
      'donor.status: AV',
      'The donor block reached the registry only as text, because donor.hla is missing',
    ],
    [
      'a marker',
      () => result({}, { idm: { syphilisStatus: 'weak' } }),
      'syphilisStatus: weak',
      'donor.idm.syphilisStatus is not one of the markerResult codes, so it goes only as text',
    ],
    [
      'a code that becomes "other"',
      () => request({ ethnicity: 'ZZZZ' }),
      'patient.ethnicity: ZZZZ',
      "patient.ethnicity became 'other', and its code goes only as text",
    ],
    [
      'a label',
      () => arrival('Ł-1'),
      'labelId: L-1 Respelled in this text: labelId.',
      'labelId does not fit EMDIS as it is, so it goes only as text',
    ],
    [
      'a line of an address',
      () => request({}, payer({ addressLine1: 'Quay '.repeat(10) + '12' })),
      'Quay 12',
      'institutionPaying.organisation.addressLine1 was cut to 40 characters, and goes whole only as text',
    ],
    [
      'a stand-in in an address',
      () => request({}, payer({ postalCode: undefined })),
      'The address of XBF1 in full',
      'EMDIS requires ZIP in an address, so the registry has a stand-in',
    ],
    [
      "a reminder's type",
      () => donorSide('typing').partner('reminder', { message: { referenceMessageId: 'in-1', resultType: 'report' } }),
      'resultType: report',
      'resultType is not one of the resultType codes, so it goes only as text',
    ],
    [
      'an attachment',
      () => result({ attachment: [{ fileName: 'a.pdf' }] }),
      'cannot be fetched',
      'attachment has no attachmentGuid, so it goes only as text',
    ],
  ])('%s', (_what, send, text, warning) => {
    const seen = send();
    expect([seen.states, seen.acknowledged, toPartner(seen)]).toEqual([['done'], [], [warning]]);
    expect(textOf(seen)).toContain(text);
  });

  test.each([
    [{ sex: undefined }, 'P_SEX', 'patient.sex'],
    [{ dateOfBirth: undefined }, 'P_BIRTH_DATE', 'patient.dateOfBirth'],
    [{ diagnosis: undefined }, 'P_DIAG', 'patient.diagnosis.diagnosisCode'],
  ])('a patient with %p', (patient, field, path) => {
    const seen = request(patient);
    expect(written(seen, 'PAT_UPD')[field]).toBeUndefined();
    expect(textOf(seen)).toContain(`${field} was not given.`);
    expect(toPartner(seen)).toEqual([`EMDIS requires ${path}, and the registry has none`]);
  });

  test("a mapping's stand-in, and a patient update", () => {
    const gateway = new InMemoryGateway({ partner: { patientStandIns: { P_DIAG: 'OL' } } });
    const seen = gateway.partner('patientUpdate', { patient: { ...PATIENT, diagnosis: undefined } });
    expect([written(seen, 'PAT_UPD').P_DIAG, toPartner(seen)]).toEqual([
      'OL',
      ['EMDIS requires patient.diagnosis.diagnosisCode, and the registry has only a stand-in'],
    ]);
  });

  test.each<[string, () => Seen]>([
    ['a long remark', () => request({}, { remark: 'word '.repeat(40).trim() })],
    ['a patient without names', () => request({ firstName: undefined, lastName: undefined })],
    ['a field that EMDIS lacks', () => request({}, { colour: 'blue' })],
    ['a label that fits', () => arrival('ab-1')],
  ])('%s loses none, and is acknowledged', (_what, send) => {
    expect(send().acknowledged).toEqual(['in-1']);
  });
});

describe("where the hub's value loses meaning, it gets a WARNING", () => {
  test.each([
    [{ D_STATUS: 'DE' }, 'D_STATUS became TU, and DE goes only as text'],
    [{ D_WEIGHT: '0' }, 'D_WEIGHT is not a whole number from 1 to 999, so it goes only as text'],
    [{ D_STATUS: 'TU', D_STAT_REASON: 'XP' }, "D_STAT_REASON became 'other', and its code goes only as text"],
  ])('a result for a donor with %j', (donor, warning) => {
    expect(toHub(donorSide('typing').hub(answer('TYP_RES', {}) + donorCb(donor)))).toEqual([warning]);
  });

  test.each([
    [`NEW_ADD: INST_ID = XAF1, ${ADDRESS}, EMAIL = desk;`, 'EMAIL is not one mail address, so it goes only as text'],
    [`PAT_UPD: P_ID = XA1, ${PATIENT_HLA}, P_ABO = X;`, 'P_ABO is not a blood group, so it goes only as text'],
  ])('%s', (fml, warning) => expect(toHub(new InMemoryGateway().hub(fml))).toEqual([warning]));
});

describe('a result that goes as text', () => {
  const noDna = Object.fromEntries(Object.keys(HLA_FIELDS).map((name) => [name, undefined]));
  const serological = donorCb({ ...noDna, D_A1: '1', D_B1: '8', D_DR1: '3' });
  const IDM = { MARKER: '0100000000000', D_ANTI_CMV: 'N' };

  test('in v1, for a donor typed by serology, names the true cause and keeps its marker', () => {
    const gateway = donorSide('idm', { profile: 'v1', known: serological });
    const seen = gateway.hub(answer('IDM_RES', { ...IDM, D_EXTR_DATE: '20270101' }) + serological);
    expect(seen.states).toEqual(['held RESULT_INCOMPLETE', 'done']);
    expect(lines(seen).filter((line) => line.startsWith('D_ANTI_CMV'))).toEqual(['D_ANTI_CMV: N']);
    expect(toHub(seen)[0]).toContain('D_DNA_A1 is missing, and D_A1 has no place in the block');
  });

  test('is not undone by its own DONOR_CB in a later file, but by the one after that', () => {
    const gateway = donorSide('idm');
    expect(gateway.hub(answer('IDM_RES', IDM)).states).toEqual(['held EXTRACTION_DATE_MISSING']);
    expect(lines(gateway.hub(donorCb())).join()).not.toContain('D_ANTI_CMV');
    expect(lines(gateway.hub(donorCb()))).toContain('D_ANTI_CMV: (no value)');
  });
});

describe("a partner's sample request", () => {
  const EDTA = { product: 'EDTA', quantity: 10 };
  const sample = (products: object, donor: object = {}) =>
    new InMemoryGateway().partner(
      'sampleRequest',
      asking(
        {
          earliestDateCanReceive: '2027-01-19',
          institutionToSendSampleTo: PAYER,
          institutionPaying: PAYER,
          ...products,
        },
        {},
        donor,
      ),
    );
  const productsOf = (seen: Seen) =>
    Object.fromEntries(Object.entries(written(seen, 'SMP_REQ')).filter(([name]) => /^(PROD|QU|NBT)\d/.test(name)));

  test.each([
    [
      { prod1: { product: 'BUCCAL_SWABS', quantity: 2 } },
      { PROD1: 'SEE TEXT', QU1: '2' },
      'prod1.product: BUCCAL_SWABS',
    ],
    [{ prod1: { product: 'EDTA', millilitres: 10 } }, { PROD1: 'EDTA' }, 'prod1.millilitres: 10'],
    [{ prod1: '10 ml EDTA' }, { PROD1: 'SEE TEXT' }, 'prod1: 10 ml EDTA'],
    [
      { prod1: EDTA, prod2: { product: 'ACD', quantity: 'some' } },
      { PROD1: 'EDTA', QU1: '10' },
      'prod2.product: ACD prod2.quantity: some',
    ],
  ])('with %j reaches the hub, with text and a warning', (products, fields, text) => {
    const seen = sample(products);
    expect([productsOf(seen), written(seen, 'SMP_REQ').REMARK]).toEqual([fields, 'See the text for the products']);
    expect(textOf(seen)).toContain(text);
    expect(toPartner(seen)).toEqual([expect.stringMatching(/prod\d is complete only in a text/)]);
  });

  test("without a quantity earns a warning, unless it is for a cord unit's DNA", () => {
    const prod1 = { product: 'DNA' };
    expect(toPartner(sample({ prod1 }))).toEqual(['prod1.quantity is missing. It was passed on as it is']);
    expect(sample({ prod1 }, { donorType: 'cbu', donorId: 'XACB1' }).acknowledged).toEqual(['in-1']);
  });

  test.each([
    [{ quantity: 7.5 }, 'prod1.quantity'],
    [{ numberOfTubes: '2-3' }, 'prod1.numberOfTubes'],
  ])('is denied if EMDIS cannot write its first amount, %j', (amount, field) => {
    const seen = sample({ prod1: { ...EDTA, ...amount } });
    expect([typesOf(seen), causeOf(seen)]).toEqual([[], expect.stringContaining(field)]);
  });

  test('without a first product is denied', () => {
    const seen = sample({ prod2: EDTA });
    expect([typesOf(seen), causeOf(seen)]).toEqual([[], 'prod1.product is missing']);
  });
});

test("one message's length for a field of the patient or an address is kept to", () => {
  const gateway = new InMemoryGateway();
  const profile = structuredClone(gateway.mappings.profile);
  profile.messages.typingRequest.lengths = { 'patient.lastName': 5, 'institutionPaying.organisation.city': 4 };
  gateway.mappings.profile = profile;
  gateway.hub(`NEW_ADD: INST_ID = XAFIN1, ${ADDRESS}; PAT_UPD: P_ID = XA1, P_LNAME = Patient, ${PATIENT_HLA};`);
  const { body } = gateway.hub(TYP_REQ).posts.find(({ body }) => body.request)!;
  expect([body.patient.lastName, body.request.institutionPaying.organisation.city]).toEqual(['Patie', 'Dres']);
});

describe('the account has', () => {
  test.each([
    [`PAT_UPD: P_ID = XA345678901234567, ${PATIENT_HLA};`, 'P_ID', 'does not fit patientId, which was generated'],
    [`NEW_ADD: INST_ID = FIN1, ${ADDRESS};`, 'INST_ID', 'does not fit organisationId, which was generated'],
  ])('the generated id of %s', (fml, field, how) => {
    expect(changes(new InMemoryGateway().hub(fml))).toContainEqual({ field, how });
  });

  test('a trimmed requestId', () => {
    const seen = request({}, { requestId: ' Q1 ' });
    expect(written(seen, 'TYP_REQ').REF_CODE).toBe('Q1');
    expect(changes(seen)).toEqual([{ field: 'requestId', how: 'lost the spaces around it' }]);
  });

  test.each([
    ['2027-03-01T00:00:00+13:00', ['lost its offset from UTC, and kept the day as written']],
    ['2027-03-01T00:00:00.000-0030', ['lost its offset from UTC, and kept the day as written']],
    ['2027-03-01T00:00:00+00:00', []],
  ])('the offset of %s', (expirationDate, hows) => {
    const seen = new InMemoryGateway().partner('reservationRequest', asking({ expirationDate }));
    expect([written(seen, 'RSV_REQ').EXPI_DATE, changes(seen).map(({ how }) => how)]).toEqual(['20270301', hows]);
  });
});

describe('idm and kir as lists', () => {
  test("are read as a donor's blocks", () => {
    const idm = [{ antiCmvStatus: 'N' }, { antiCmvDate: '2026-12-01' }];
    const seen = result({}, { idm, kir: [{ kir2Dl1Status: 'P', kir3Ds1Status: 'N' }] });
    expect(written(seen, 'DONOR_CB')).toMatchObject({
      D_ANTI_CMV: 'N',
      D_ANTI_CMV_DATE: '20261201',
      D_KIR2DL1: 'POS',
      D_KIR3DS1: 'NEG',
    });
    expect(textOf(seen)).toBe('');
  });

  test("are read as a patient's block", () => {
    expect(written(request({ idm: [{ cmvStatus: 'P' }] }), 'PAT_UPD').P_CMV).toBe('P');
  });

  test('go as text if they give a field twice', () => {
    const seen = result({}, { idm: [{ antiCmvStatus: 'N' }, { antiCmvStatus: 'P' }] });
    expect(written(seen, 'DONOR_CB').D_ANTI_CMV).toBeUndefined();
    expect(textOf(seen)).toContain('donor.idm:');
  });
});
