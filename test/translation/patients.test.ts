import { acceptingReceiver } from '../../src/translation/rehearsal/rehearsal';
import { type Choices, InMemoryGateway } from './in-memory-gateway';
import { causeOf, HLA, PATIENT, readyGateway, textOf, TYP_REQ, typesOf, typing, written } from './requests-fixtures';

const embedded = (fields: string, choices?: Choices) =>
  readyGateway(choices).hub(`PAT_UPD: P_ID = XA1, ${fields}; ${TYP_REQ}`);
const receive = (patient: object, choices?: Choices) =>
  new InMemoryGateway(choices).partner('typingRequest', typing({}, patient));
const withLocus = (locus: object) => ({ hla: { ...PATIENT.hla, ...locus } });

describe.each<[Record<string, string>, object]>([
  [{ P_DNA_A1: '01:01:01G', P_DNA_A2: '02:ABCD' }, { a: { dna: { field1: '01:01:01G', field2: '02:ABCD' } } }],
  [{ P_DNA_B1: '08:XX', P_DNA_B2: 'NEW' }, { b: { dna: { field1: '08:XX', field2: 'NEW' } } }],
  [{ P_DNA_C1: '07:01', P_DNA_C2: '04:09N' }, { c: { dna: { field1: '07:01', field2: '04:09N' } } }],
  [{ P_DRB11: '03:01', P_DRB12: '15:10' }, { drb1: { dna: { field1: '03:01', field2: '15:10' } } }],
  [{ P_DRB31: '01:01', P_DRB32: 'NNNN' }, { drb3: { dna: { field1: '01:01', field2: 'NNNN' } } }],
  [{ P_DRB41: '01:03', P_DRB42: '01:01' }, { drb4: { dna: { field1: '01:03', field2: '01:01' } } }],
  [{ P_DRB51: '02:02', P_DRB52: '01:01' }, { drb5: { dna: { field1: '02:02', field2: '01:01' } } }],
  [{ P_DQA11: '01:02', P_DQA12: '05:05' }, { dqa1: { dna: { field1: '01:02', field2: '05:05' } } }],
  [{ P_DQB11: '02:01', P_DQB12: '06:02' }, { dqb1: { dna: { field1: '02:01', field2: '06:02' } } }],
  [{ P_DPA11: '01:03', P_DPA12: '02:01' }, { dpa1: { dna: { field1: '01:03', field2: '02:01' } } }],
  [{ P_DPB11: '04:01', P_DPB12: '105:01' }, { dpb1: { dna: { field1: '04:01', field2: '105:01' } } }],
  [{ P_A1: '1', P_A2: '0201' }, { a: { serology: { field1: '1', field2: '0201' } } }],
  [{ P_B1: '8', P_B2: '44' }, { b: { serology: { field1: '8', field2: '44' } } }],
  [{ P_C1: '7', P_C2: '4' }, { c: { serology: { field1: '7', field2: '4' } } }],
  [{ P_DR1: '3', P_DR2: '15' }, { drb1: { serology: { field1: '3', field2: '15' } } }],
  [{ P_DQ1: '2', P_DQ2: '6' }, { dqb1: { serology: { field1: '2', field2: '6' } } }],
])('%j', (fields, hla) => {
  test('travels unchanged in both directions', () => {
    const fml = Object.entries(fields).map(([name, value]) => `${name} = "${value}"`);
    expect(embedded(`${HLA}, ${fml.join()}`).posts[0]!.body.patient.hla).toMatchObject(hla);
    expect(written(receive(withLocus(hla)), 'PAT_UPD')).toMatchObject(fields);
  });
});

describe('outbound', () => {
  test.each([
    ['P_ABO = AP', { abo: 'A', rhesus: 'P' }],
    ['P_ABO = "A+"', { abo: 'A', rhesus: 'P' }],
    ['P_ABO = on', { abo: 'O', rhesus: 'N' }],
    ['P_ABO = "AB-"', { abo: 'AB', rhesus: 'N' }],
    ['P_CMV = N', { idm: { cmvStatus: 'N' } }],
    ['P_BIRTH_DATE = 19610527, P_SEX = F, P_WEIGHT = 070', { dateOfBirth: '1961-05-27', sex: 'F', weight: 70 }],
    ['P_FNAME = Ada, P_LNAME = Byron, PAT_POOL = DE', { firstName: 'Ada', lastName: 'Byron', poolCountryCode: 'DE' }],
    ['P_DIS_PHA = C1, P_ETHN = CAEU, P_MAX_DON_AB = 10', { diseasePhase: 'C1', ethnicity: 'CAEU' }],
    [
      'P_DIAG = OL, P_DIAG_TEXT = Rare, P_DIAG_DATE = 20261201',
      { diagnosis: { diagnosisCode: 'OL', diagnosisText: 'Rare', diagnosisDate: '2026-12-01' } },
    ],
  ])('%s', (fields, patient) => {
    expect(embedded(`${HLA}, ${fields}`).posts).toMatchObject([{ body: { patient } }]);
  });

  test('the Patient API gets DNA, else serology, no names, and each patient once for all partners', () => {
    const gateway = new InMemoryGateway();
    const fml = `PAT_UPD: P_ID = XA1, ${HLA}, P_DNA_A1 = "01:01", P_LNAME = Byron;`;
    const hla = { a: { field1: '01:01' }, b: { field1: '8' }, drb1: { field1: '3' } };
    expect(gateway.hub(fml).patients).toEqual([{ patientId: '99911', hla, legalTerms: true }]);
    expect(gateway.hub(fml, 'XC').patients).toEqual([]);
    expect(gateway.hub(fml.replace('01:01', '01:02')).patients).toMatchObject([{ wmdaId: 123456 }]);
  });

  test('without legalTerms the Patient API gets no patientId', () => {
    const { patients } = new InMemoryGateway({ local: { legalTerms: false } }).hub(`PAT_UPD: P_ID = XA1, ${HLA};`);
    expect(Object.keys(patients[0])).toEqual(['hla', 'legalTerms']);
  });

  test('a change goes only to a partner that has had a request', () => {
    const gateway = readyGateway();
    gateway.hub(TYP_REQ);
    const fml = `PAT_UPD: P_ID = XA1, ${HLA}, P_WEIGHT = 70;`;
    expect(gateway.hub(fml, 'XC').posts).toMatchObject([
      { path: 'updateRegisteredPatient', body: { receivingRegistry: 9992, patient: { weight: 70 } } },
    ]);
    expect(gateway.hub(fml).posts).toEqual([]);
  });

  test('a mapping keeps names from going out', () => {
    const seen = embedded(`${HLA}, P_FNAME = Ada, P_LNAME = Byron`, { partner: { sendPatientNames: false } });
    expect(seen.posts).toHaveLength(1);
    expect(JSON.stringify([seen.posts, seen.patients])).not.toMatch(/Ada|Byron/);
  });

  test.each([
    [`P_ID = XA1, ${HLA}, HLA_NOM_VER = 2`, 'HLA_NOM_VER is not 3, and HLA values are never converted'],
    ['P_ID = XA1, P_A1 = 1, P_B1 = 8', 'P_DRB11 is missing, as is P_DR1'],
    [`P_ID = XB1, ${HLA}`, 'P_ID does not start with the hub code XA'],
  ])('%s is refused', (fields, cause) => {
    const seen = new InMemoryGateway().hub(`PAT_UPD: ${fields};`);
    expect([causeOf(seen), seen.patients]).toEqual([cause, []]);
  });

  test('what has no field follows the first request that is accepted, and no later one', () => {
    const gateway = readyGateway();
    gateway.hub(`PAT_UPD: P_ID = XA1, ${HLA}, P_ABO = XY;`);
    const accept = acceptingReceiver();
    gateway.rehearsal.receiver = (delivery) =>
      delivery.queue === 'hub' ? accept(delivery) : { status: 'rejected', code: 'WMDA_REJECTED', cause: 'Bad request' };
    expect(typesOf(gateway.hub(TYP_REQ))).toEqual(['MSG_DEN']);
    gateway.rehearsal.receiver = accept;
    expect(gateway.hub(TYP_REQ).posts[1]!.body.request.text).toBe('More about TYP_REQ R1:\nP_ABO: XY');
    expect(gateway.hub(TYP_REQ.replace('R1', 'R2')).posts).toHaveLength(1);
  });
});

describe('inbound', () => {
  test('a new patient is written and activated before the request', () => {
    expect(receive({}).hub.slice(1)).toEqual([
      {
        ...{ type: 'PAT_UPD', P_ID: 'XBP7', HLA_NOM_VER: '3', P_A1: '1', P_B1: '8', P_DR1: '3' },
        ...{ P_FNAME: 'Ada', P_LNAME: 'Byron', P_SEX: 'F', P_BIRTH_DATE: '19610527', P_DIAG: 'AML' },
        ...{ P_MAX_DON_AB: '0', P_MAX_DON_CB: '0', P_MAX_DON_DR: '0' },
      },
      { type: 'PAT_STAT', P_ID: 'XBP7', P_NEW_STAT: 'ACT' },
      expect.objectContaining({ type: 'TYP_REQ' }),
    ]);
  });

  test('a known patient is written again when changed, stopped or updated', () => {
    const gateway = new InMemoryGateway();
    const ask = (requestId: string, patient = {}) =>
      typesOf(gateway.partner('typingRequest', typing({ requestId }, patient)));
    ask('Q1');
    expect(ask('Q2')).toEqual(['TYP_REQ']);
    expect(ask('Q3', { weight: 70 })).toEqual(['PAT_UPD', 'TYP_REQ']);
    expect(typesOf(gateway.partner('patientUpdate', { patient: PATIENT }))).toEqual(['PAT_UPD']);
    gateway.emdis('PAT_STAT: P_ID = XBP7, P_NEW_STAT = STP;');
    expect(ask('Q4')).toEqual(['PAT_UPD', 'PAT_STAT', 'TYP_REQ']);
  });

  const cmv = (cmvStatus: string) => ({ idm: { cmvStatus } });
  test.each<[object, string, string | undefined, string]>([
    [{ abo: 'AB', rhesus: 'N' }, 'P_ABO', 'ABN', ''],
    [{ abo: 'A' }, 'P_ABO', undefined, 'patient.abo: A'],
    [cmv('P'), 'P_CMV', 'P', ''],
    [cmv('N'), 'P_CMV', 'N', ''],
    [cmv('G'), 'P_CMV', 'P', 'patient.idm.cmvStatus: G'],
    [cmv('M'), 'P_CMV', 'P', 'patient.idm.cmvStatus: M'],
    [cmv('B'), 'P_CMV', 'P', 'patient.idm.cmvStatus: B'],
    [cmv('H'), 'P_CMV', 'P', 'patient.idm.cmvStatus: H'],
    [cmv('O'), 'P_CMV', 'N', 'patient.idm.cmvStatus: O'],
    [cmv('Q'), 'P_CMV', undefined, 'patient.idm.cmvStatus: Q'],
    [{ dateOfBirth: { year: 1961, month: 5, day: 7 } }, 'P_BIRTH_DATE', '19610507', ''],
    [
      { dateOfBirth: '1961' },
      'P_BIRTH_DATE',
      '19610101',
      'patient.dateOfBirth was given only as 1961, and is written as 19610101.',
    ],
    [
      { dateOfBirth: { year: 0 } },
      'P_BIRTH_DATE',
      undefined,
      'P_BIRTH_DATE was not given. patient.dateOfBirth.year: 0',
    ],
    [{ dateOfBirth: '0000' }, 'P_BIRTH_DATE', undefined, 'P_BIRTH_DATE was not given. patient.dateOfBirth: 0000'],
    [{ firstName: null }, 'P_FNAME', 'UNKNOWN', ''],
    [{ lastName: ' ' }, 'P_LNAME', 'UNKNOWN', ''],
    [{ lastName: 'x'.repeat(31) }, 'P_LNAME', 'x'.repeat(30), `patient.lastName: ${'x'.repeat(31)}`],
    [{ sex: null }, 'P_SEX', undefined, 'P_SEX was not given.'],
    [{ diagnosis: null }, 'P_DIAG', undefined, 'P_DIAG was not given.'],
    [
      withLocus({ c: { dna: { field1: '07:01', field2: '04:01/04:02/04:03/04:04' } } }),
      'P_DNA_C1',
      undefined,
      'patient.hla.c.dna.field1: 07:01 patient.hla.c.dna.field2: 04:01/04:02/04:03/04:04',
    ],
  ])('%j gives %s = %s', (patient, field, value, text) => {
    const seen = receive(patient);
    expect(written(seen, 'PAT_UPD')[field]).toBe(value);
    expect(textOf(seen)).toBe(text && `More about typingRequest Q1: ${text}`);
  });

  test('a mapping sets stand-ins and P_MAX_DON_*', () => {
    const partner = { patientStandIns: { P_BIRTH_DATE: '1900-01-01', P_LNAME: 'NN' }, partnerMaxDonors: 5 };
    const seen = receive({ dateOfBirth: null, lastName: null }, { partner });
    expect(written(seen, 'PAT_UPD')).toMatchObject({ P_BIRTH_DATE: '19000101', P_LNAME: 'NN', P_MAX_DON_CB: '5' });
    expect(textOf(seen)).toContain('P_BIRTH_DATE was not given, so PAT_UPD has a stand-in.');
  });

  test.each([
    [{ sex: null }, 'patient.sex is missing, and this registry requires it'],
    [{ hla: null }, 'patient.hla is missing'],
    [{ wmdaId: null }, 'patient.wmdaId is missing'],
  ])('%j is denied where the mapping requires P_SEX', (patient, cause) => {
    const seen = receive(patient, { partner: { denyPatientsWithout: ['P_SEX'] } });
    expect([causeOf(seen), seen.hub]).toEqual([cause, []]);
  });
});
