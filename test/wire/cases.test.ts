import type { Profile } from '../../src/config/profile';
import { InMemoryGateway, type Seen } from '../translation/in-memory-gateway';
import {
  asking,
  causeOf,
  ORGANISATION,
  PAIR,
  PAYER,
  readyGateway,
  textOf,
  TYP_REQ,
  TYPING,
  typesOf,
  typing,
  written,
} from '../translation/requests-fixtures';
import {
  answer,
  CITED,
  cordCb,
  cordUnit,
  donorCb,
  donorSide,
  OUR_CORD_IDS,
  OUR_IDS,
  patientSide,
  paths,
  THEIR_BLOCK,
  THEIR_DONOR_CB,
  THEIR_IDS,
} from '../translation/results-setting';

const responses = ({ posts }: Seen) => posts.flatMap(({ body }) => body.organisationResponse ?? []);
const changes = ({ accounts }: Seen) => accounts.flatMap(({ changed = [] }) => changed);
const warnings = ({ hub }: Seen) => hub.filter(({ type }) => type === 'WARNING').map(({ REMARK }) => REMARK);

function withProfile(gateway: InMemoryGateway, change: (profile: Profile) => Partial<Profile>): InMemoryGateway {
  const { mappings } = gateway;
  mappings.profile = { ...mappings.profile, ...change(mappings.profile) };
  mappings.profiles = [mappings.profile, ...mappings.profiles.slice(1)];
  return gateway;
}

const sampleRequest = (request: object) =>
  new InMemoryGateway().partner(
    'sampleRequest',
    asking({
      prod1: { product: 'EDTA', quantity: 10 },
      earliestDateCanReceive: '2027-01-19T00:00:00Z',
      institutionToSendSampleTo: PAYER,
      institutionPaying: PAYER,
      ...request,
    }),
  );

describe('no value changes in silence', () => {
  test('HLA keeps its small g', () => {
    const { patients } = new InMemoryGateway()
      .hub(`PAT_UPD: P_ID = XA2, P_DNA_A1 = "30:02g", P_DNA_A2 = "01:04Ng", P_B1 = 8, P_DR1 = 3;
      PAT_STAT: P_ID = XA2, P_NEW_STAT = ACT;`);
    expect(patients[0].hla.a).toEqual({ field1: '30:02g', field2: '01:04Ng' });
    const seen = new InMemoryGateway().partner(
      'typingRequest',
      typing({}, { hla: { a: { dna: { field1: '30:02g' } } } }),
    );
    expect(written(seen, 'PAT_UPD').P_DNA_A1).toBe('30:02g');
  });

  test('a # inside a bare value belongs to it', () => {
    const { posts } = readyGateway().hub(
      `TYP_REQ: ${PAIR}\n, REF_CODE = 27#0001\n, ${TYPING}\n, REMARK = ward #12 please\n;`,
    );
    expect(posts[0]!.body.request).toMatchObject({ requestId: '27#0001', remark: 'ward #12 please' });
  });

  test('an address in Chinese is transliterated, and both sides are warned', () => {
    const organisation = { ...ORGANISATION, name: '血液中心', city: '北京', country: 'CN', type: 'lab' };
    const seen = sampleRequest({ institutionToSendSampleTo: { ...PAYER, organisationId: '9992L1', organisation } });
    expect(seen.hub[0]).toMatchObject({ type: 'NEW_ADD', INST_ID: 'XBL1', ADDR_1: 'XueYeZhongXin', CITY: 'BeiJing' });
    expect(textOf(seen)).toMatch(
      /Warning about sampleRequest Q1.*transliterated.*organisation\.city.*console has the original/,
    );
    expect(responses(seen)).toMatchObject([
      { responseType: 'warning', remark: expect.stringContaining('institutionToSendSampleTo.organisation.city') },
    ]);
    expect(changes(seen)).toContainEqual({
      field: 'institutionToSendSampleTo.organisation.name',
      how: 'transliterated, and both sides warned',
    });
  });

  test('a Latin letter that the charset lacks is only in the account', () => {
    const seen = new InMemoryGateway().partner('typingRequest', typing({}, { lastName: 'Łukasz' }));
    expect([written(seen, 'PAT_UPD').P_LNAME, seen.acknowledged, responses(seen)]).toEqual(['Lukasz', ['in-1'], []]);
    expect(changes(seen)).toContainEqual({ field: 'patient.lastName', how: 'respelled for FML' });
  });

  test('capitals, dates and control characters are in the account, in both directions', () => {
    const out = readyGateway().hub(
      `RSV_REQ: ${PAIR}, REF_CODE = R1, EXPI_DATE = 2027-03-01, REMARK = "a\0b"; ${TYP_REQ.replace('R1', 'R2').replace(';', ', URGENT = y;')}`,
    );
    expect(changes(out)).toEqual([
      { field: 'EXPI_DATE', how: 'written as YYYYMMDD' },
      { field: 'REMARK', how: 'had control characters, which became spaces' },
      { field: 'URGENT', how: 'put in capitals' },
    ]);
    const seen = new InMemoryGateway().partner('typingRequest', typing({ remark: 'a\0b' }, { sex: 'f' }));
    expect(changes(seen)).toEqual(
      expect.arrayContaining([
        { field: 'remark', how: 'had control characters, which became spaces' },
        { field: 'patient.sex', how: 'put in capitals' },
      ]),
    );
  });

  test('a reception time of 23:00 UTC follows as text', () => {
    const seen = sampleRequest({ earliestDateCanReceive: '2027-01-19T23:00:00Z' });
    expect(written(seen, 'SMP_REQ').REC_DATE1).toBe('20270119');
    expect(textOf(seen)).toContain('earliestDateCanReceive: 2027-01-19T23:00:00Z');
    expect(typesOf(sampleRequest({}))).not.toContain('TXT_MSG');
  });

  test.each([
    [
      'typingRequest',
      { resolutionRequired: { a: 'high', mica: 'high' } },
      { RESOLUT: 'H----------' },
      'resolutionRequired.mica',
    ],
    ['idmRequest', { marker: ['cmv', 'zika'] }, { MARKER: '0100000000000' }, 'marker'],
  ] as const)('a %s that EMDIS can ask only in part earns a warning', (type, request, fields, named) => {
    const seen = new InMemoryGateway().partner(type, asking({ institutionPaying: PAYER, ...request }));
    expect(seen.hub.at(-2)).toMatchObject(fields);
    expect(textOf(seen)).toMatch(/mica: high|cmv, zika/);
    expect(responses(seen)).toMatchObject([{ responseType: 'warning', remark: expect.stringContaining(named) }]);
  });

  test('a typing request for MICA alone is denied', () => {
    const seen = new InMemoryGateway().partner('typingRequest', typing({ resolutionRequired: { mica: 'high' } }));
    expect([seen.hub, causeOf(seen)]).toEqual([[], 'resolutionRequired.a is missing']);
  });
});

test.each(['/FIELD', '/FIELDS'])('%s with rows that end in semicolons gives a request for each', (keyword) => {
  const { posts } = readyGateway().hub(`TYP_REQ ${keyword} P_ID, D_ID, D_GRID, REF_CODE, RESOLUT, INST_PAY:
    XA1, XB8, 9992000000000000830, L8, --LH----M-H, XAFIN1;
    XA1, XB9, 9992000000000000928, L9, --LH----M-H, XAFIN1;`);
  expect(posts.map(({ body }) => [body.request.requestId, body.donor.donorId])).toEqual([
    ['L8', '9992000000000000830'],
    ['L9', '9992000000000000928'],
  ]);
});

describe('what the pages allow is accepted', () => {
  test('a cancellation with its uuid in capitals', () => {
    const [gateway, id] = [new InMemoryGateway(), '3fa85f64-5717-4562-b3fc-2c963f66afa6'];
    gateway.partner('typingRequest', typing(), { referenceMessageId: id });
    const message = { referenceMessageId: id.toUpperCase(), requestType: 'extendedTypingRequest' };
    expect(gateway.partner('cancellation', { message, patient: { wmdaId: 777 } }).hub).toMatchObject([
      { type: 'REQ_CAN', REF_CODE: 'Q1' },
    ]);
  });

  test('an IDM result with attachments both inside and beside its response', () => {
    const { gateway, referenceMessageId } = patientSide('idm');
    const file = (n: number) => ({ attachmentGuid: `00000000-0000-4000-8000-00000000000${n}`, fileName: `${n}.pdf` });
    const response = { referenceMessageId, marker: ['cmv'], attachment: [file(1), file(2)] };
    const seen = gateway.partner('idmResult', { response, attachment: [file(2), file(3)], donor: THEIR_BLOCK });
    expect(typesOf(seen)).toEqual(['IDM_RES', 'DONOR_CB', 'TXT_MSG']);
    expect(seen.posts.map(({ body }) => body.attachmentGuid.at(-1))).toEqual(['1', '2', '3']);
  });

  test('a rejection with a full donor block', () => {
    const rejection = { requestType: 'extendedTypingRequest', reason: 'MR' };
    expect(patientSide('typing').reply('rejection', rejection, { ...THEIR_BLOCK, status: 'TU' }).hub).toEqual([
      { type: 'NO_RES', ...THEIR_IDS, REF_CODE: 'R1', REQ_TYPE: 'TYP', REASON: 'MR' },
      { ...THEIR_DONOR_CB, D_STATUS: 'TU' },
    ]);
  });

  test("a request with the donor's long block", () => {
    const seen = new InMemoryGateway().partner('typingRequest', { ...typing(), donor: { grid: OUR_IDS.D_GRID } });
    expect(written(seen, 'TYP_REQ').D_GRID).toBe(OUR_IDS.D_GRID);
  });

  const cordResult = (known: string, more: Record<string, string> = {}) =>
    donorSide('typing', { cord: true, known }).hub(
      answer('TYP_RES', { HLA_NOM_VER: '3' }, OUR_CORD_IDS) + cordCb(more),
    );

  test('a cord unit without a collection date has its birth date, and the account says so', () => {
    const seen = cordResult(cordUnit({ CB_COLL_DATE: undefined, CB_BIRTH_DATE: '20180603' }));
    expect(paths(seen)).toEqual(['extendedTypingCbuResponseRequest']);
    expect(seen.posts[0]!.body.donor.dateCollected).toBe('2018-06-03');
    expect(changes(seen)).toContainEqual({ field: 'CB_COLL_DATE', how: "defaulted to the unit's birth date" });
    expect(
      cordResult(cordUnit({ CB_BIRTH_DATE: '20180603' })).posts.map(({ body }) => body.donor.dateCollected),
    ).toEqual(['2018-06-04']);
  });

  test.each(['QR', 'AD', 'CD', 'DS', 'XP'])("a cord unit's status reason %s", (reason) => {
    const seen = cordResult(cordUnit(), { D_STATUS: 'TU', D_STAT_REASON: reason });
    expect(seen.posts[0]!.body.donor.statusReason).toBe(reason);
    expect(changes(seen)).toContainEqual({ field: 'D_STAT_REASON', how: expect.stringContaining('only cord units') });
  });
});

test.each([
  [{ phone: '+31 (0)71 123 45 67 ext. 89' }, {}, { PHONE: 'SEE TEXT' }, 'phone: +31 (0)71 123 45 67 ext. 89'],
  [{ phone: '+31 - 71 - 123 - 45 67 - 89' }, {}, { PHONE: '+3171123456789' }, 'phone: +31 - 71 - 123 - 45 67 - 89'],
  [{}, { country: 'Atlantis', type: 'castle' }, { COUNTRY: 'ZZ', INST_TYPE: 'FIN' }, 'country: Atlantis'],
  [{}, { country: 'The Netherlands' }, { COUNTRY: 'NL' }, ''],
  [{}, { country: 'Germany' }, { COUNTRY: 'DE' }, ''],
])('NEW_ADD has every required field: %j %j', (person, organisation, fields, text) => {
  const institutionPaying = {
    ...PAYER,
    organisation: { ...ORGANISATION, ...organisation },
    contactPerson: { ...PAYER.contactPerson, ...person },
  };
  const seen = new InMemoryGateway().partner('typingRequest', typing({ institutionPaying }));
  expect(written(seen, 'NEW_ADD')).toMatchObject(fields);
  expect(textOf(seen)).toContain(text);
});

describe('what is sent has the types of the pages', () => {
  const STATEMENTS = `${TYP_REQ} RES_REM: ${PAIR}, REF_CODE = R1, RES_TYPE = TYP_RES; REQ_CAN: ${PAIR}, REF_CODE = R1, REQ_TYPE = TYP;
    TXT_MSG: ${PAIR}, TXT_LINE1 = Hello; WOR_REQ: ${PAIR}, REF_CODE = R3; RSV_REQ: ${PAIR}, REF_CODE = R2; REQ_CAN: ${PAIR}, REF_CODE = R2, REQ_TYPE = RSV;`;
  const asStrings = (...seen: Seen[]) =>
    [
      ...new Set(
        seen
          .flatMap(({ posts }) => posts)
          .filter(({ body }) => body.receivingRegistry === '9992')
          .map(({ path }) => path),
      ),
    ].sort();

  test.each([
    ['v2', 'infoMessageRequest'],
    ['v2-early', 'textMessageRequest'],
  ])('in %s, only text has receivingRegistry as a string', (profile, path) => {
    expect(asStrings(readyGateway({ profile }).hub(STATEMENTS))).toEqual([path]);
  });

  test('in v1, seven more have', () => {
    const profile = 'v1';
    const reserved = patientSide('reservation', { profile });
    reserved.reply('reservationResponse', { confirmed: true }, THEIR_BLOCK);
    expect(
      asStrings(
        readyGateway({ profile }).hub(STATEMENTS),
        reserved.gateway.hub(answer('REQ_CAN', { REQ_TYPE: 'RSV' }, THEIR_IDS)),
        donorSide('typing', { profile }).hub(answer('NO_RES', { REQ_TYPE: 'TYP', REASON: 'MR' })),
        donorSide('reservation', { profile }).hub(answer('RSV_RES', { CONFIRM: 'N' }) + donorCb()),
      ),
    ).toEqual([
      'genericRequestRequest',
      'requestCancellationRequest',
      'requestRejectedRequest',
      'reservationReleaseRequest',
      'reservationRequestRequest',
      'reservationResponseRequest',
      'resultReminderRequest',
      'textMessageRequest',
    ]);
  });

  const IDM_REQ = `IDM_REQ: ${PAIR}, REF_CODE = R1, INST_PAY = XAFIN1, MARKER = 0100100000000;`;

  test("v1's marker is an object", () => {
    expect(readyGateway({ profile: 'v1' }).hub(IDM_REQ).posts[0]!.body.request.marker).toEqual({
      cmv: true,
      hiv: true,
    });
  });

  test.each([
    ['object', { cmv: true, hiv: true }],
    ['string', '0100100000000'],
    ['integer', 100100000000],
  ] as const)('a profile makes marker an %s, in both directions', (type, marker) => {
    const gateway = withProfile(readyGateway(), () => ({ types: { marker: type } }));
    expect(gateway.hub(IDM_REQ).posts[0]!.body.request.marker).toEqual(marker);
    expect(written(gateway.partner('idmRequest', asking({ marker, institutionPaying: PAYER })), 'IDM_REQ').MARKER).toBe(
      '0100100000000',
    );
  });

  test.each([
    [{ removedStatus: 'removed' }, 'DE', { status: 'removed' }],
    [{ reservedStatus: 'reserved' }, 'RS', { status: 'reserved', reservedPatientWmdaId: 123456 }],
    [{ reservedStatus: 'TU' }, 'RS', { status: 'TU', reservedPatientWmdaId: 123456 }],
  ])('%j works in both directions', (change, D_STATUS, block) => {
    const out = withProfile(donorSide('typing'), () => change).hub(answer('TYP_RES', {}) + donorCb({ D_STATUS }));
    expect(out.posts[0]!.body).toMatchObject({ response: CITED, donor: { status: block.status } });
    const { gateway, reply } = patientSide('typing');
    withProfile(gateway, () => change);
    expect(written(reply('typingResult', {}, { ...THEIR_BLOCK, ...block }), 'DONOR_CB').D_STATUS).toBe(D_STATUS);
  });
});

describe("the pages' rules in prose earn a WARNING, and the request goes", () => {
  function sample(fields: string, street = '1 Boxwood Road'): Seen {
    return readyGateway()
      .hub(`NEW_ADD: INST_ID = XAL1, INST_TYPE = LAB, ADDR_1 = Lab, ADDR_2 = "${street}", ZIP = 1, CITY = Oslo, COUNTRY = NO, PHONE = 1;
      SMP_REQ: ${PAIR}, REF_CODE = R1, INST_PAY = XAFIN1, INST_SMP_SENT = XAL1, REC_DATE1 = 20270201, PROD1 = EDTA, ${fields};`);
  }

  test.each(['P.O. Box 12', 'POB 7', 'Postfach 10 01', 'Postboks 4950', 'BP 12', 'Boîte postale 3'])(
    'a laboratory at %s',
    (street) => {
      const seen = sample('QU1 = 10', street);
      expect([paths(seen), warnings(seen)]).toEqual([['sampleRequestRequest'], [expect.stringContaining('post box')]]);
    },
  );

  test.each([
    ['QU1 = 10, NBT1 = 10', []],
    ['QU1 = 10, NBT1 = 10, PROD2 = DNA, QU2 = 5', []],
    [
      'QU1 = 10, NBT1 = 10, PROD2 = ACD, QU2 = 1',
      ["It asks for 101 ml in all, and WMDA's limit is 100 ml. It was sent as it is"],
    ],
    ['QU1 = 10, REC_DATE2 = 20270131', ['REC_DATE2 is before REC_DATE1. It was sent as it is']],
  ])('a sample request with %s', (fields, expected) => {
    const seen = sample(fields);
    expect([paths(seen), warnings(seen)]).toEqual([['sampleRequestRequest'], expected]);
  });

  test('IDM requests that are open together and share a marker', () => {
    const gateway = readyGateway();
    const ask = (code: string, bits: string) =>
      gateway.hub(`IDM_REQ: ${PAIR}, REF_CODE = ${code}, INST_PAY = XAFIN1, MARKER = ${bits.padEnd(13, '0')};`);
    expect([ask('R1', '11'), ask('R2', '001')].flatMap(warnings)).toEqual([]);
    const third = ask('R3', '0101');
    expect([paths(third), warnings(third)]).toEqual([
      ['infectiousDiseaseMarkerRequest'],
      [expect.stringContaining('open IDM_REQ R1,')],
    ]);
    gateway.hub(`REQ_CAN: ${PAIR}, REF_CODE = R2, REQ_TYPE = IDM;`);
    expect(warnings(ask('R4', '001'))).toEqual([]);
  });
});
