import { InMemoryGateway } from './in-memory-gateway';
import { ADDRESS, asking, causeOf, ORGANISATION, PAYER, readyGateway, textOf } from './requests-fixtures';
import { TYP_REQ, typesOf, typing, written } from './requests-fixtures';

const embedded = (fields: string) => readyGateway().hub(`NEW_ADD: INST_ID = XAFIN1, ${fields}; ${TYP_REQ}`);
const paying = (change: object, requestId = 'Q1') => typing({ requestId, institutionPaying: { ...PAYER, ...change } });
const receive = (change: object) => new InMemoryGateway().partner('typingRequest', paying(change));
const at = (change: object) => ({ organisation: { ...ORGANISATION, ...change } });

test.each([
  ['HUB', 'node'],
  ['DON', 'donorCentre'],
  ['TRA', 'transplantCentre'],
  ['HAR', 'collectionCentre'],
  ['LAB', 'lab'],
  ['FIN', 'financialInstitution'],
  ['CBB', 'cordBloodBank'],
])('INST_TYPE %s is %s', (code, type) => {
  expect(embedded(ADDRESS.replace('FIN', code)).posts[0]!.body.request.institutionPaying.organisation.type).toBe(type);
  expect(written(receive(at({ type })), 'NEW_ADD').INST_TYPE).toBe(code);
});

describe('outbound', () => {
  test('the latest NEW_ADD is embedded, and sends nothing by itself', () => {
    const { posts } = embedded(`${ADDRESS}, ADDR_2 = Street, ADDR_3 = Floor, PERSON = Al, FAX = 2, EMAIL = "a@x.test"`);
    expect(posts).toHaveLength(1);
    expect(posts[0]!.body.request.institutionPaying).toEqual({
      organisationId: '9991FIN1',
      organisation: {
        ...{ name: 'Accounts', addressLine1: 'Street', addressLine2: 'Floor' },
        ...{ postalCode: '01307', city: 'Dresden', country: 'DE', type: 'financialInstitution' },
      },
      contactPerson: { name: 'Al', phone: '351', fax: '2', email: 'a@x.test' },
    });
  });

  test('ACCREDITATION follows as text', () => {
    const { posts } = embedded(`${ADDRESS}, ACCREDITATION = 10000`);
    expect(posts[1]!.body.request.text).toBe('More about TYP_REQ R1:\nINST_PAY XAFIN1, ACCREDITATION: 10000');
  });

  test.each([
    [', CITY = Dresden', '', 'CITY is missing'],
    ['= DE', '= GER', 'COUNTRY is not a country code of two letters'],
    ['FIN', 'XYZ', 'INST_TYPE is not one of the institutionType codes'],
  ])('NEW_ADD with "%s" as "%s" is refused', (good, bad, cause) => {
    expect(causeOf(new InMemoryGateway().hub(`NEW_ADD: INST_ID = XA1, ${ADDRESS.replace(good, bad)};`))).toBe(cause);
  });
});

describe('inbound', () => {
  test('NEW_ADD comes first, and again only when changed', () => {
    const gateway = new InMemoryGateway();
    const contactPerson = { name: 'Bo', phone: '71', fax: '72', email: 'b@xb.test' };
    const full = { ...at({ addressLine2: 'Floor' }), contactPerson };
    expect(gateway.partner('typingRequest', paying(full)).hub[0]).toEqual({
      ...{ type: 'NEW_ADD', INST_ID: 'XBF1', INST_TYPE: 'FIN', ADDR_1: 'Billing', ADDR_2: '1 Quay', ADDR_3: 'Floor' },
      ...{ ZIP: '2333', CITY: 'Leiden', COUNTRY: 'NL', PERSON: 'Bo', PHONE: '71', FAX: '72', EMAIL: 'b@xb.test' },
    });
    expect(typesOf(gateway.partner('typingRequest', paying(full, 'Q2')))).toEqual(['TYP_REQ']);
    expect(gateway.partner('typingRequest', paying(at({ city: 'Delft' }), 'Q3')).hub).toMatchObject([
      { type: 'NEW_ADD', INST_ID: 'XBF1', CITY: 'Delft' },
      { type: 'TYP_REQ' },
    ]);
  });

  test.each([
    [at({ name: 'x'.repeat(41) }), 'ADDR_1', 'x'.repeat(40), 'x'.repeat(41)],
    [at({ addressLine3: 'Gate 4' }), 'ADDR_3', undefined, 'organisation.addressLine3: Gate 4'],
    [at({ postalCode: '12345-678901' }), 'ZIP', 'SEE TEXT', 'organisation.postalCode: 12345-678901'],
    [at({ phone: '70' }), 'PHONE', '71', 'organisation.phone: 70'],
  ])('%j does not fit, so the address also goes whole as text', (change, field, value, text) => {
    const seen = receive(change);
    expect(written(seen, 'NEW_ADD')[field]).toBe(value);
    expect(textOf(seen)).toContain(text);
    expect(textOf(seen)).toContain('organisation.city: Leiden');
  });

  test("the organisation's phone serves when there is no contact", () => {
    expect(written(receive({ ...at({ phone: '70' }), contactPerson: null }), 'NEW_ADD').PHONE).toBe('70');
  });

  test("a request's two addresses under one organisationId get an INST_ID each", () => {
    const request = asking({
      prod1: { product: 'EDTA', quantity: 10 },
      earliestDateCanReceive: '2027-01-19',
      institutionToSendSampleTo: { ...PAYER, ...at({ city: 'Delft' }) },
      institutionPaying: PAYER,
    });
    const seen = new InMemoryGateway().partner('sampleRequest', request);
    const cities = Object.fromEntries(seen.hub.map(({ INST_ID, CITY }) => [INST_ID, CITY]));
    const { INST_SMP_SENT, INST_PAY } = written(seen, 'SMP_REQ');
    expect([cities[INST_SMP_SENT!], cities[INST_PAY!]]).toEqual(['Delft', 'Leiden']);
  });

  test('a request without its address is denied', () => {
    expect(causeOf(receive({ organisation: null }))).toBe('institutionPaying.organisation.name is missing');
  });
});
