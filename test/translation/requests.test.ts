import type { ConnectType } from '../../src/config/profile';
import { InMemoryGateway } from './in-memory-gateway';
import { asking, causeOf, OUR_GRID, PAIR, PAYER, readyGateway, serology, textOf } from './requests-fixtures';
import { THEIR_GRID, typesOf, typing, TYPING, written } from './requests-fixtures';

const ACCOUNTS = {
  organisationId: '9991FIN1',
  organisation: {
    name: 'Accounts',
    addressLine1: 'Accounts',
    postalCode: '01307',
    city: 'Dresden',
    country: 'DE',
    type: 'financialInstitution',
  },
  contactPerson: { name: 'Accounts', phone: '351' },
};
const PLACES = 'INST_PAY = XAFIN1, INST_SMP_SENT = XAFIN1';
const SAMPLE = `${PLACES}, REC_DATE1 = 20270119`;
const EDTA = `${SAMPLE}, PROD1 = EDTA, QU1 = 10`;
const WANTED = {
  prod1: { product: 'EDTA', quantity: 10 },
  earliestDateCanReceive: '2027-01-19T00:00:00Z',
  institutionPaying: PAYER,
  institutionToSendSampleTo: PAYER,
};
const USUAL: Record<string, object> = {
  typingRequest: typing().request,
  sampleRequest: WANTED,
  idmRequest: { institutionPaying: PAYER },
};

const send = (type: string, fields: string, gateway = readyGateway()) =>
  gateway.hub(`${type}: ${PAIR}, REF_CODE = R1, ${fields};`);
const receive = (type: string, fields: object, gateway = new InMemoryGateway()) =>
  gateway.partner(type as ConnectType, asking({ ...USUAL[type], ...fields }));
const requestOf = ({ hub }: ReturnType<typeof receive>) => hub.find(({ type }) => type!.endsWith('_REQ'));

describe('outbound', () => {
  const requests: [string, string, string, object][] = [
    [
      'TYP_REQ',
      'RESOLUT = "HML-------h", INST_PAY = XAFIN1, URGENT = Y, REMARK = "Soon"',
      'extendedTypingRequestRequest',
      {
        resolutionRequired: { a: 'high', b: 'medium', c: 'low', dpb1: 'high' },
        institutionPaying: ACCOUNTS,
        isUrgent: true,
        remark: 'Soon',
      },
    ],
    [
      'SMP_REQ',
      `${EDTA}, PROD2 = ACD, QU2 = 8, NBT2 = 3, REC_DATE2 = 2027-01-31, URGENT = N`,
      'sampleRequestRequest',
      {
        prod1: { product: 'EDTA', quantity: 10, numberOfTubes: 1 },
        prod2: { product: 'ACD', quantity: 8, numberOfTubes: 3 },
        earliestDateCanReceive: '2027-01-19T00:00:00Z',
        latestDateCanReceive: '2027-01-31T00:00:00Z',
        acceptableReceptionDaysOfWeek: 1111100,
        institutionToSendSampleTo: ACCOUNTS,
        institutionPaying: ACCOUNTS,
        isUrgent: false,
      },
    ],
    [
      'IDM_REQ',
      'MARKER = 0100100000001, INST_PAY = XAFIN1',
      'infectiousDiseaseMarkerRequest',
      { marker: ['cmv', 'hiv', 'antiHtlv'], institutionPaying: ACCOUNTS },
    ],
    ['RSV_REQ', 'EXPI_DATE = 20270301', 'reservationRequestRequest', { expirationDate: '2027-03-01T00:00:00Z' }],
  ];
  describe.each([
    [PAIR, { donorType: 'adult', donorId: THEIR_GRID }],
    ['P_ID = XA1, D_ID = XBCB1, CB_ID = XBCB1', { donorType: 'cbu', donorId: 'XBCB1' }],
  ])('with %s', (ids, donor) => {
    test.each(requests)('%s', (type, fields, path, request) => {
      const { posts, hub } = readyGateway().hub(`${type}: ${ids}, REF_CODE = 0201, REQ_DATE = 20270111, ${fields};`);
      const hla = { a: serology('1'), b: serology('8'), drb1: serology('3') };
      const patient = { wmdaId: 123456, patientId: '99911', emdisPatientId: 'XA1', hla };
      expect(posts).toMatchObject([{ path }]);
      expect(posts[0]!.body).toEqual({
        request: { requestId: '0201', ...request },
        receivingRegistry: 9992,
        patient,
        donor,
      });
      expect(hub).toEqual([]);
    });
  });

  test('CBR_REQ names a cord unit, and where to send the report follows as text', () => {
    const { posts } = readyGateway().hub(
      'CBR_REQ: P_ID = XA1, D_ID = XBCB1, REF_CODE = R1, EMAIL = "a@x.test", FAX = 5;',
    );
    expect(posts).toMatchObject([
      { path: 'cordBloodUnitReportRequest', body: { donor: { donorType: 'cbu', donorId: 'XBCB1' } } },
      { body: { request: { text: 'More about CBR_REQ R1:\nEMAIL: a@x.test\nFAX: 5' } } },
    ]);
  });

  test.each([
    ['SMP_REQ', `${EDTA}, ACC_DAYS = 1110000`, { acceptableReceptionDaysOfWeek: 1110000 }],
    [
      'SMP_REQ',
      `${EDTA}, ACC_DAYS = 0110000, REMARK = Cool`,
      { acceptableReceptionDaysOfWeek: 110000, remark: 'Cool; Days for reception: Tuesday, Wednesday' },
    ],
    ['SMP_REQ', `${SAMPLE}, PROD1 = SWAB, QU1 = 1`, { prod1: { product: 'SWAB' } }],
    ['SMP_REQ', `${EDTA}, PROD4 = clotted, QU4 = 05`, { prod4: { product: 'CLOTTED', quantity: 5, numberOfTubes: 1 } }],
    ['IDM_REQ', 'INST_PAY = XAFIN1, MARKER = 1000000000010000000', { marker: ['bloodGroup', 'alt'] }],
    ['RSV_REQ', `REMARK = ${'x'.repeat(300)}`, { remark: 'x'.repeat(300) }],
  ])('%s with %s', (type, fields, request) => {
    expect(send(type, fields).posts).toMatchObject([{ body: { request } }]);
  });

  test.each([
    ['TYP_REQ', 'INST_PAY = XAFIN1, RESOLUT = "HH"', 'RESOLUT has 2 positions instead of 11'],
    ['TYP_REQ', 'INST_PAY = XAFIN1, RESOLUT = "-----------"', 'RESOLUT asks for no locus'],
    ['TYP_REQ', 'INST_PAY = XAFIN1, RESOLUT = "-X---------"', 'RESOLUT has an unknown letter at position 2'],
    ['TYP_REQ', 'INST_PAY = XAFIN1', 'RESOLUT is missing'],
    ['TYP_REQ', 'RESOLUT = "H----------"', 'INST_PAY is missing'],
    ['TYP_REQ', `${TYPING}, URGENT = X`, 'URGENT is neither yes nor no'],
    ['SMP_REQ', `${SAMPLE}, PROD1 = DNA`, 'QU1 is missing'],
    ['SMP_REQ', `${EDTA}, QU2 = 5`, 'PROD2 is missing'],
    ['SMP_REQ', `${PLACES}, PROD1 = EDTA, QU1 = 1`, 'REC_DATE1 is missing'],
    ['IDM_REQ', 'INST_PAY = XAFIN1, MARKER = 0000000000000', 'MARKER asks for no marker'],
    [
      'IDM_REQ',
      'INST_PAY = XAFIN1, MARKER = 1000000000000100000',
      "MARKER has position 14, which has no name in the profile's markers",
    ],
  ])('%s with %s is refused', (type, fields, cause) => {
    const seen = send(type, fields);
    expect(seen.hub).toMatchObject([{ type: 'MSG_DEN', MSG_CODE: type, REF_CODE: 'R1', REMARK: cause }]);
    expect(seen.posts).toEqual([]);
  });

  test("a cord unit's DNA needs no quantity", () => {
    const { posts } = readyGateway().hub(`SMP_REQ: P_ID = XA1, CB_ID = XBCB1, REF_CODE = R1, ${SAMPLE}, PROD1 = DNA;`);
    expect(posts[0]!.body.request.prod1).toEqual({ product: 'DNA', numberOfTubes: 1 });
  });

  test('S asks for low with one WARNING, or is refused by mapping', () => {
    const fields = 'INST_PAY = XAFIN1, RESOLUT = "SS-H-------"';
    const seen = send('TYP_REQ', fields);
    expect(seen.posts[0]!.body.request.resolutionRequired).toEqual({ a: 'low', b: 'low', drb1: 'high' });
    expect(typesOf(seen)).toEqual(['WARNING']);
    const refused = send('TYP_REQ', fields, readyGateway({ partner: { serologyRequests: 'refuse' } }));
    expect(causeOf(refused)).toBe('RESOLUT asks for serology, which Match-Connect lacks');
  });

  test('a profile has the days written as a string, names position 14, and renames or takes out a product', () => {
    const gateway = readyGateway();
    const { profile } = gateway.mappings;
    const codes = { ...profile.codes, product: { EDTA: 'edtaTube', ACD: '' } };
    gateway.mappings.profile = { ...profile, codes, receptionDays: 'string', markers: [...profile.markers, 'wnv'] };
    expect(send('SMP_REQ', `${EDTA}, ACC_DAYS = 0111100`, gateway).posts[0]!.body.request).toMatchObject({
      acceptableReceptionDaysOfWeek: '0111100',
      prod1: { product: 'edtaTube' },
    });
    const taken = gateway.hub(`SMP_REQ: ${PAIR}, REF_CODE = R2, ${SAMPLE}, PROD1 = ACD, QU1 = 1;`);
    expect(causeOf(taken)).toBe('PROD1 is not one of the product codes');
    expect(requestOf(receive('idmRequest', { marker: ['cmv', 'wnv'] }, gateway))!.MARKER).toBe('0100000000000100000');
  });
});

describe('inbound', () => {
  const requests: [string, object, object][] = [
    [
      'typingRequest',
      { resolutionRequired: { b: 'Medium', drb1: 'high', dpa1: 'low' }, isUrgent: true, remark: 'Soon' },
      { type: 'TYP_REQ', RESOLUT: '-M-H-----L-', INST_PAY: 'XBF1', URGENT: 'Y', REMARK: 'Soon' },
    ],
    [
      'sampleRequest',
      {
        prod3: { product: 'ACD', quantity: 8, numberOfTubes: 3 },
        latestDateCanReceive: '2027-01-31T23:30:00-08:00',
        acceptableReceptionDaysOfWeek: 111100,
        isUrgent: false,
      },
      {
        ...{ type: 'SMP_REQ', PROD1: 'EDTA', QU1: '10', PROD3: 'ACD', QU3: '8', NBT3: '3', URGENT: 'N' },
        ...{ REC_DATE1: '20270119', REC_DATE2: '20270131', ACC_DAYS: '0111100' },
        ...{ INST_PAY: 'XBF1', INST_SMP_SENT: 'XBF1' },
      },
    ],
    ['idmRequest', { marker: ['antiHtlv', 'CMV'] }, { type: 'IDM_REQ', MARKER: '0100000000001', INST_PAY: 'XBF1' }],
    ['reservationRequest', { expirationDate: '2027-03-01T00:30:00+13:00' }, { type: 'RSV_REQ', EXPI_DATE: '20270301' }],
  ];
  describe.each([
    [{}, { D_ID: 'XA120704332016', D_GRID: OUR_GRID }],
    [{ donorType: 'cbu', donorId: 'XACB1' }, { D_ID: 'XACB1' }],
  ])('with the donor %j', (donor, ids) => {
    test.each(requests)('%s', (type, fields, statement) => {
      const meta = { deliveredAtUtc: '2027-01-10T23:59:00Z' };
      const seen = new InMemoryGateway().partner(
        type as ConnectType,
        asking({ ...USUAL[type], ...fields }, {}, donor),
        meta,
      );
      expect(seen.hub.findLast(({ type }) => type !== 'TXT_MSG')).toEqual({
        P_ID: 'XBP7',
        REF_CODE: 'Q1',
        REQ_DATE: '20270110',
        ...ids,
        ...statement,
      });
      expect(seen.acknowledged).toEqual(['in-1']);
    });
  });

  test('a CBR_REQ without EMAIL and FAX says so in text', () => {
    const seen = new InMemoryGateway().partner(
      'cordReportRequest',
      asking({}, {}, { donorType: 'cbu', donorId: 'XACB1' }),
    );
    expect(requestOf(seen)).toMatchObject({ EMAIL: 'UNKNOWN', FAX: 'UNKNOWN' });
    expect(textOf(seen)).toContain('EMAIL or FAX is UNKNOWN');
  });

  test("CBR_REQ has the mapping's EMAIL and FAX, and the reason follows as text", () => {
    const gateway = new InMemoryGateway({ partner: { cordReportEmail: 'cb@xb.test', cordReportFax: '72' } });
    const unit = { donorType: 'cbu', donorId: 'XACB1' };
    const seen = gateway.partner('cordReportRequest', asking({ reason: 'Shortlist' }, {}, unit));
    expect(requestOf(seen)).toMatchObject({ P_ID: 'XBP7', D_ID: 'XACB1', EMAIL: 'cb@xb.test', FAX: '72' });
    expect(textOf(seen)).toContain('reason: Shortlist');
  });

  test.each([
    ['sampleRequest', { acceptableReceptionDaysOfWeek: '0000011' }, { ACC_DAYS: '0000011' }],
    ['sampleRequest', { prod1: { product: 'SWAB', quantity: 1 } }, { PROD1: 'SWAB' }],
    ['sampleRequest', { earliestDateCanReceive: '2028-02-29' }, { REC_DATE1: '20280229' }],
    ['idmRequest', { marker: 100000000001 }, { MARKER: '0100000000001' }],
  ])('%s with %j', (type, fields, statement) => {
    expect(requestOf(receive(type, fields))).toMatchObject(statement);
  });

  test.each([
    [19, '0100000000001', '0100000000001'],
    [15, 10000000000001, '0100000000000010000'],
  ])('with markerWidth %i, the marker %j is %s', (markerWidth, marker, bits) => {
    const gateway = new InMemoryGateway();
    gateway.mappings.profile = { ...gateway.mappings.profile, markerWidth };
    expect(requestOf(receive('idmRequest', { marker }, gateway))!.MARKER).toBe(bits);
  });

  test.each([
    ['typingRequest', { resolutionRequired: {} }, /^resolutionRequired.* is missing/],
    ['typingRequest', { resolutionRequired: { a: 'high', b: 'best' } }, /b has an unknown resolution/],
    ['typingRequest', { isUrgent: 'perhaps' }, /^isUrgent is neither/],
    ['sampleRequest', { acceptableReceptionDaysOfWeek: 124 }, /^acceptableReceptionDaysOfWeek is not/],
    ['sampleRequest', { earliestDateCanReceive: '2027-02-29' }, /^earliestDateCanReceive is not a real date/],
    ['reservationRequest', { expirationDate: '01/03/2027' }, /^expirationDate is not a date/],
    ['idmRequest', { marker: ['zika'] }, /^marker has no name that is/],
    ['idmRequest', { marker: 0 }, /^marker asks for no marker/],
    ['cordReportRequest', {}, /^donor.donorType is not cbu/],
  ])('%s with %j is denied', (type, fields, cause) => {
    const seen = receive(type, fields);
    expect(causeOf(seen)).toMatch(cause);
    expect(seen.hub).toEqual([]);
  });

  test('REQ_DATE is the day of receipt if deliveredAtUtc is no date', () => {
    const seen = new InMemoryGateway().partner('typingRequest', typing(), { deliveredAtUtc: '2027-13-45T00:00:00Z' });
    expect(requestOf(seen)!.REQ_DATE).toBe('20270112');
  });

  test('a remark over 120 characters is cut, and follows whole', () => {
    const remark = 'abcdefghij '.repeat(12).trim();
    const seen = receive('typingRequest', { remark });
    expect(written(seen, 'TYP_REQ').REMARK).toBe('abcdefghij '.repeat(11).trim());
    expect(textOf(seen)).toBe(`More about typingRequest Q1: remark: ${remark}`);
  });

  test('a quote in a remark becomes an apostrophe, and the journal says so', () => {
    const seen = receive('typingRequest', { remark: 'a "b"' });
    expect(written(seen, 'TYP_REQ').REMARK).toBe("a 'b'");
    expect(seen.accounts[0].changed).toEqual([{ field: 'remark', how: 'respelled for FML' }]);
  });

  test('a locus that RESOLUT lacks goes as text', () => {
    const seen = receive('typingRequest', { resolutionRequired: { a: 'low', mica: 'high' } });
    expect(written(seen, 'TYP_REQ').RESOLUT).toBe('L----------');
    expect(textOf(seen)).toContain('resolutionRequired.mica: high');
  });
});
