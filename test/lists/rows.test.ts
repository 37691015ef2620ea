import { readFml } from '../../src/emdis';
import type { DonorType } from '../../src/translation/fields/ids';
import { newsOf, ownRows } from '../../src/translation/lists/page';
import { noCursor } from '../../src/translation/lists/progress';
import { writeNews } from '../../src/translation/lists/write';
import { render } from '../../src/translation/core/outcome';
import { InMemoryGateway, TODAY } from '../translation/in-memory-gateway';

const GRID = '9992012070433201600';
const HLA = { a: { field1: '01:01:01G', field2: '02:ABCD' }, b: { field1: '8' }, drb1: { field1: '03:XX' } };
const ADULT = { grid: GRID, donorRegistryIon: 9992, status: 'AV', dateOfBirth: '1990-05-27', hla: HLA };
const PATIENT = 'PAT_UPD: P_ID = XA1, P_A1 = 1, P_B1 = 8, P_DR1 = 3';
const COMMON = {
  type: 'DONOR_CB',
  P_ID: 'XA1',
  DON_POOL: '9992',
  D_STATUS: 'AV',
  HLA_NOM_VER: '3',
  D_DNA_A1: '01:01:01G',
  D_DNA_A2: '02:ABCD',
  D_B1: '8',
  D_DRB11: '03:XX',
};

function listed(rows: any[], source: DonorType = 'adult', gateway = new InMemoryGateway()) {
  gateway.hub(`${PATIENT};`);
  const { mappings } = gateway;
  const partner = mappings.partners[0]!;
  const asked = { partner, wanted: { asks: 1, round: 0, summary: 0 }, limits: { adult: 9, cbu: 9 }, sources: [source] };
  const news = newsOf(ownRows(rows, source, asked), new Map(), noCursor(), { source, asked, mappings });
  const entry = { id: '99', receivedAt: TODAY, expired: false };
  const outcome = writeNews(
    { mappings, partner, facts: gateway.rehearsal.facts, now: TODAY, entry },
    'XA1',
    source,
    news,
  );
  return [...readFml(render(outcome.deliveries[0]!, outcome, mappings))].map(({ statement }): any => {
    const { HUB_SND, HUB_RCV, REG_SND, REG_RCV, ...fields } = statement!.fields;
    return { type: statement!.type, ...fields };
  });
}

test('a donor becomes DONOR_CB, with HLA flat or nested and keys in any case', () => {
  const more = { sex: 'F', abo: 'A', rhesus: 'P', weight: 61, idm: { antiCmvStatus: 'N' }, resolutionScore: 54 };
  const nested = { A: { dna: HLA.a }, b: { serology: HLA.b }, drb1: { dna: HLA.drb1, serology: null } };
  const ids = { D_ID: 'XB0120704332016', D_GRID: GRID, D_TYPE: 'D', D_BIRTH_DATE: '19900527' };
  const expected = [{ ...COMMON, ...ids, D_SEX: 'F', D_ABO: 'AP', D_WEIGHT: '61', D_ANTI_CMV: 'N' }];
  expect(listed([{ ...ADULT, ...more }])).toEqual(expected);
  expect(listed([{ ...ADULT, ...more, grid: undefined, GRID, hla: nested }])).toEqual(expected);
});

test('a cord unit becomes DONOR_CB, and the directory keeps its birth date', () => {
  const gateway = new InMemoryGateway();
  const counts = { volume: 95, tncCount: 1140000000, cd34FrozenCount: 3712345, dnaSamplesAvailable: true };
  const cord = { ...ADULT, ...counts, grid: undefined, cordId: 'XB-C7', dateOfBirth: '2021-05-27' };
  expect(listed([cord], 'cbu', gateway)).toEqual([
    {
      ...COMMON,
      ...{ D_ID: 'XB-C7', CB_ID: 'XB-C7', D_TYPE: 'C', D_BIRTH_DATE: '20210527' },
      ...{ CB_VOL: '95', CB_NC: '1.14E9', CB_34PC_FRZN: '3.712E6', DNA_AVA: 'Y' },
    },
  ]);
  expect(gateway.rehearsal.facts.directoryRow('donor', 'XB', 'XB-C7')?.detail).toMatchObject({
    type: 'cbu',
    fields: { D_BIRTH_DATE: '20210527' },
  });
});

test('a donor keeps the D_ID that the hub already uses', () => {
  const gateway = new InMemoryGateway();
  gateway.hub(`${PATIENT}; TXT_MSG: P_ID = XA1, D_ID = XB815, D_GRID = ${GRID}, TXT_LINE1 = Hello;`);
  expect(listed([ADULT], 'adult', gateway)).toMatchObject([{ D_ID: 'XB815', D_GRID: GRID }]);
});

test.each([
  ['99911', 'RS'],
  ['99912', 'OP'],
  [null, 'OP'],
])('a donor who is reserved for %s is %s', (reservedPatientId, D_STATUS) => {
  expect(listed([{ ...ADULT, status: 'RS', reservedPatientId }])).toMatchObject([{ D_STATUS }]);
});

test.each([
  [{ grid: null }, 'A row: grid is missing'],
  [{ grid: '9992' }, '9992: grid is not a GRID of 19 characters'],
  [{ donorRegistryIon: null }, 'A row: donorRegistryIon is missing'],
  [{ dateOfBirth: '1990-02-30' }, `${GRID}: dateOfBirth is not a real date`],
  [{ status: 'ZZ' }, `${GRID}: status has no form in EMDIS`],
  [{ hla: {} }, `${GRID}: hla is missing`],
])('a row with %j is reported, and the next goes on', (change, words) => {
  expect(
    listed([
      { ...ADULT, ...change },
      { ...ADULT, grid: '9992000000000000200' },
    ]),
  ).toMatchObject([
    { type: 'DONOR_CB', D_ID: 'XB0000000000002' },
    { type: 'WARNING', P_ID: 'XA1', REMARK: `Left out of the match list: ${words}` },
  ]);
});

test.each([
  [{ a: { field1: '02', field2: '24' } }, { D_DNA_A1: '02', D_DNA_A2: '24' }],
  [{ b: { field1: '07:02', field2: '44' } }, { D_DNA_B1: '07:02', D_DNA_B2: '44' }],
  [{ b: { field1: '0702', field2: '0801' } }, { D_B1: '0702', D_B2: '0801' }],
  [{ a: { field1: '0201', field2: '2402' } }, { D_A1: '0201', D_A2: '2402' }],
  [{ dpb1: { field1: '104' } }, { D_DPB11: '104' }],
  [{ b: { field1: '15', field2: '40' } }, { D_B1: '15', D_B2: '40' }],
])('flat HLA is judged by the locus: %j', (locus, fields) => {
  const [donor, ...more] = listed([{ ...ADULT, hla: { drb1: HLA.drb1, ...locus } }]);
  const typing = Object.entries(donor).filter(([name]) => /^D_(DNA_)?(A|B|DPB1)[12]$/.test(name));
  expect([Object.fromEntries(typing), more]).toEqual([fields, []]);
});

test('the profile chooses the method where it cannot be told', () => {
  const gateway = new InMemoryGateway();
  const { profile } = gateway.mappings;
  gateway.mappings.profile = { ...profile, search: { ...profile.search, flatHla: 'dna' } };
  expect(listed([{ ...ADULT, hla: { ...HLA, b: { field1: '15', field2: '40' } } }], 'adult', gateway)).toMatchObject([
    { D_DNA_B1: '15', D_DNA_B2: '40' },
  ]);
});

test('a locus that has no form in EMDIS goes as text, and its donor is listed', () => {
  const [donor, text] = listed([{ ...ADULT, hla: { ...HLA, c: { dna: { field1: 7.1 } } } }]);
  expect(donor).toMatchObject({ type: 'DONOR_CB', D_GRID: GRID });
  expect(donor).not.toHaveProperty('D_DNA_C1');
  expect(Object.values(text).join(' ')).toContain('hla.c.dna.field1 has no form in EMDIS: 7.1');
});

test('a completed date and a value that is left out are said in text', () => {
  const [donor, text] = listed([{ ...ADULT, dateOfBirth: '1990', pregnanciesCount: 12 }]);
  expect(donor.D_BIRTH_DATE).toBe('19900101');
  expect(donor).not.toHaveProperty('D_NMBR_PREG');
  expect(Object.values(text).join(' ')).toMatch(/given only as 1990.*pregnanciesCount does not fit/);
});

test('the account says that match preferences were not applied', () => {
  const [account] = new InMemoryGateway().hub(`${PATIENT}, P_MATCH_DR = "A1", P_MAX_DON_DR = 5;`).accounts;
  expect(account.notes).toContain('Not applied to the central search: P_MATCH_DR');
  expect(account.remembered).toContain('P_MAX_DON_DR');
});

test("the hub's denial of a listed donor does not deny the result that the donor had before", () => {
  const gateway = new InMemoryGateway();
  const pair = 'P_ID = XA1, D_ID = XB0120704332016';
  const denial = `MSG_DEN: MSG_CODE = DONOR_CB, ${pair}, ORG_DEN = XA, REMARK = "Odd";`;
  listed([ADULT], 'adult', gateway);
  gateway.hub(
    'NEW_ADD: INST_ID = XAF, ADDR_1 = Finance, ZIP = 1, CITY = Town, COUNTRY = NL, PHONE = 1, INST_TYPE = FIN;',
  );
  const request = gateway.hub(`TYP_REQ: ${pair}, REF_CODE = R1, RESOLUT = "H----------", INST_PAY = XAF;`);
  const result = { referenceMessageId: request.posts[0]!.id, donor: { ...ADULT, hla: { a: { dna: HLA.a } } } };
  const answer = () => gateway.partner('typingResult', { ...result, hla: { a: HLA.a } }).hub.map(({ type }) => type);
  expect(answer()).toContain('DONOR_CB');
  listed([ADULT], 'adult', gateway);
  expect(gateway.hub(denial)).toMatchObject({ states: ['held MESSAGE_UNKNOWN'], posts: [] });
  answer();
  expect(gateway.hub(denial).posts).toMatchObject([{ body: { organisationResponse: { responseType: 'deny' } } }]);
});
