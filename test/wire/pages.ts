import fc, { type Arbitrary } from 'fast-check';
import type { ConnectType } from '../../src/config/profile';

/** WMDA's field tables as generators. They share nothing with the profiles or the translation. */

export type Edition = 'v2' | 'v2-early' | 'v1';
type Fields = Record<string, Arbitrary<unknown>>;

const oneOf = (words: string) => fc.constantFrom(...words.trim().split(/\s+/));
const whole = (min: number, max: number) => fc.oneof(fc.constantFrom(min, max), fc.integer({ min, max }));

/** An optional field may be absent or null. */
function block(required: Fields, optional: Fields = {}): Arbitrary<any> {
  const nullable = Object.entries(optional).map(([key, value]) => [key, fc.option(value, { freq: 8 })]);
  return fc.record(
    { ...required, ...Object.fromEntries(nullable) },
    { requiredKeys: Object.keys(required) as never[] },
  );
}

const PIECES = [...'abcXYZ019 .,;:=#?!\'"\\/-', '\n', '\t', 'é', 'ß', 'Ł', '€', '½', 'Ж', '李', 'ع', '😀'];

/** Any content, often of the greatest length. It begins with a letter, since a blank value means none. */
function text(most: number): Arbitrary<string> {
  const pieces = fc.array(fc.constantFrom(...PIECES), { maxLength: 12 });
  return fc.tuple(fc.constantFrom('Q', 'é', '李'), pieces, fc.boolean()).map(([first, rest, isFull]) => {
    const start = first + rest.join('');
    return [...(isFull ? start.repeat(most) : start)].slice(0, most).join('');
  });
}

const day = fc
  .date({ min: new Date('1950-01-01'), max: new Date('2031-12-31'), noInvalidDate: true })
  .map((date) => date.toISOString().slice(0, 10));
const dateTime = fc
  .tuple(day, oneOf('T00:00:00Z T23:00:00Z T08:15:30.1234567+13:00 t00:00:00-08:00'))
  .map((parts) => parts.join(''));

const allele = oneOf('01:01 02:01:01G 30:02g 02:ABCD 01:XX NEW NNNN 104:01:01:02N 01:01/01:02/01:03/01:04/01:05');
const antigen = oneOf('1 24 0702 2403');
const typing = (value: Arbitrary<string>) => block({ field1: value }, { field2: value });
const dnaOnly = block({ dna: typing(allele) });
const either = fc.oneof(dnaOnly, block({ serology: typing(antigen) }, { dna: typing(allele) }));
const loci = (names: string, locus: Arbitrary<unknown>): Fields =>
  Object.fromEntries(names.split(' ').map((name) => [name, locus]));
const OTHER_LOCI = 'drb3 drb4 drb5 dqa1 dpa1 dpb1';
const hla = (locus: Arbitrary<unknown>) =>
  block(loci('a b drb1', locus), { ...loci('c dqb1', locus), ...loci(OTHER_LOCI, dnaOnly) });
const glString = fc.constant('008:01:01/008:01:02/008:03+018:01/018:02');
const mic = block({}, { a: glString, b: glString });

const idm = block(
  {},
  {
    ...loci('antiCmvStatus antiEbvStatus antiToxoplasmosisStatus', oneOf('P G M B H O N Q')),
    ...loci('antiCmvDate cmvNatDate', day),
    ...loci(
      'cmvNatStatus hepatitisBSurfaceAntigenStatus antiHepatitisBCoreStatus antiHepatitisBSurfaceAntigenStatus',
      oneOf('P N Q'),
    ),
    ...loci(
      'hepatitisBNatStatus antiHepatitisCStatus hepatitisCNatStatus antiHepatitisEStatus hepatitisENatStatus',
      oneOf('P N Q'),
    ),
    ...loci(
      'antiHiv12Status hiv1NatStatus hivP24Status antiHtlvStatus syphilisStatus westNileVirusNatStatus',
      oneOf('P N Q'),
    ),
    ...loci('chagasNatStatus parvoB19NatStatus antiChagasStatus', oneOf('P N Q')),
    alanineAminotransferaseStatus: whole(0, 999),
  },
);

const BLOOD = { abo: oneOf('A B O AB'), rhesus: oneOf('P N') };
const ccr5 = oneOf('DD DW WW');
const ethnicity = oneOf('UK AF AS CA HI AFNA AFSS ASSW ASSO ASCE ASSE ASNE ASOC CAEU CAER CANA CAAU HICA HISA MX OT');
const sampleType = oneOf('AS WB RC FP ED');
const cancellationReason = oneOf('ATX RMT UMT RCT UCT RPT UPT GCC BCC PDC PAT PPR ICH FND NDF COR HMM DRR OTH UNK');
const MARKERS = 'bloodGroup cmv toxoplasmosis ebv hiv hivP24 hbsAg antiHbs antiHbc antiHcv syphilis alt antiHtlv'.split(
  ' ',
);
const markers = fc.subarray(MARKERS, { minLength: 1 });
const attachments = fc.array(
  block({ attachmentGuid: fc.uuid(), attachmentDescription: oneOf('cbuReport idmResults'), fileName: text(255) }),
  { maxLength: 10 },
);

function address(edition: Edition) {
  const reach = {
    fax: text(50),
    email: fc.oneof(fc.emailAddress(), fc.constant(`${'a'.repeat(64)}@${'b'.repeat(60)}.example`)),
  };
  const phone = fc.oneof(text(50), fc.constant('+31 (0) 71 - 123 45 67 - 890'));
  const organisation = block(
    {
      ...loci('name addressLine1 city', text(50)),
      postalCode: text(10),
      country: edition === 'v1' ? oneOf('NL CN') : fc.oneof(oneOf('NL Netherlands'), text(50)),
      type: oneOf('node donorCentre transplantCentre collectionCentre lab financialInstitution cordBloodBank'),
    },
    { ...loci('addressLine2 addressLine3', text(50)), ...(edition !== 'v1' && { phone, ...reach }) },
  );
  const organisationId = text(15).map((id) => `9992${id}`);
  return block({ organisation, contactPerson: block({ name: text(50), phone }, reach) }, { organisationId });
}

export function patient(edition: Edition) {
  const inParts = block({ year: whole(1930, 2026) }, { month: whole(1, 12) });
  const phases = [...'CPRN'].flatMap((letter) => [...'0123456789'].map((digit) => letter + digit));
  const diagnosisCode = oneOf('AML ALL CML OL HL MDS NHL PCD OM HIS IEA IIS IMD IPA SAA OND');
  return block(
    {
      wmdaId: fc.constant(777),
      [edition === 'v2-early' ? 'connectPatientId' : 'patientId']: text(13).map((id) => `9992${id}`),
      hla: hla(either),
    },
    {
      emdisPatientId: text(15).map((id) => `XB${id}`),
      idm: block({}, { cmvStatus: oneOf('P G M B H O N') }),
      dateOfBirth: edition === 'v1' ? day : fc.oneof(day, fc.constant('1961'), inParts),
      diagnosis: block({}, { diagnosisCode, diagnosisText: text(50), diagnosisDate: day }),
      diseasePhase: oneOf(`PF PI AP BC AD SD RD NA ${phases.join(' ')}`),
      ...{ ethnicity, poolCountryCode: oneOf('NL US'), ...BLOOD, weight: whole(1, 999), sex: oneOf('M F') },
      ...{ firstName: text(50), lastName: text(50), mic },
    },
  );
}

export const [OUR_GRID, THEIR_GRID] = ['9991012070433201632', '9992000000000471131'];

/** The donor in a response. */
function longDonor(edition: Edition, cord: boolean) {
  const status = oneOf(edition === 'v1' ? 'AV TU' : 'AV TU RS');
  const reserved: Fields =
    edition === 'v1' ? { reservedPatientId: text(17) } : { reservedPatientWmdaId: fc.constantFrom(123456, 5) };
  const common = { idm, statusEndDate: day, ...reserved };
  if (cord) {
    const required = {
      [edition === 'v2' ? 'cordId' : 'cbuId']: fc.constant('XBC1'),
      dateCollected: day,
      hla: hla(either),
      cbbIon: fc.constant(9992),
      status,
    };
    return block(required, { ...common, statusReason: oneOf('QR AD CD DS XP MR MO OT UK') });
  }
  return block(
    {
      grid: fc.constant(THEIR_GRID),
      dateOfBirth: day,
      hla: hla(edition === 'v1' ? dnaOnly : either),
      donorRegistryIon: fc.constant(9992),
      status,
    },
    {
      ...{
        ...common,
        sex: oneOf('M F'),
        ...BLOOD,
        ethnicity,
        ccr5,
        mic,
        donorAttribute: text(3),
        collectionType: oneOf('M P B'),
      },
      ...loci('lastContactDate lastMedicalCheckupDate', day),
      ...loci('marrowDonationsCount pbscDonationsCount transfusionsCount pregnanciesCount', whole(0, 30)),
      ...loci('weight height', whole(1, 999)),
      kir: block(
        {},
        { ...loci('kir2Dl1Status kir2Dl5aStatus kir3Ds1Status', oneOf('P N')), kirGlStringUri: text(255) },
      ),
      statusReason: oneOf('DO DD MR PR TX MO UC OT TQ UK'),
    },
  );
}

export interface Page {
  type: ConnectType;
  /** The statement that the hub must get. */
  becomes: string;
  /** The request before it, and whose that is. */
  after?: [requester: 'hub' | 'partner', kind: 'typing' | 'sample' | 'idm' | 'reservation' | 'cordReport'];
  wrapper: string;
  own: Arbitrary<any>;
  cordsOnly?: boolean;
  /** It has the donor's long block; with `either`, one page says so and another not. */
  donor?: 'long' | 'either';
}

export function pagesOf(edition: Edition, cord: boolean): Page[] {
  const v1 = edition === 'v1';
  const remark = text(1000);
  const institution = address(edition);
  const request = (type: ConnectType, becomes: string, required: Fields, optional: Fields = {}): Page => ({
    ...{ type, becomes, wrapper: 'request' },
    own: block(required, { requestId: text(19), ...optional }),
  });
  const followUp = (
    type: ConnectType,
    becomes: string,
    after: Page['after'],
    wrapper: string,
    required: Fields,
    optional: Fields = {},
    donor?: Page['donor'],
  ): Page => ({ type, becomes, after, wrapper, own: block(required, { remark, ...optional }), donor });
  const product = block(
    { product: oneOf('EDTA ACD CPD HEPARIN CLOTTED DNA MAT_SERUM'), quantity: whole(1, 100) },
    { numberOfTubes: whole(1, 99) },
  );
  const resolution = oneOf('low medium high');
  const version = fc.constant('3');
  const answer = [{ confirmed: fc.boolean() }, { expirationDate: dateTime }] as const;
  const mlc = {
    ...loci('mixedLymphocyteCultureGvh mixedLymphocyteCultureHvg', oneOf('P N')),
    ...loci('gvhReactivityPercent hvgReactivityPercent', whole(0, 100)),
    ccr5,
  };
  const measures = {
    donorCcr5Status: ccr5,
    ...loci('donorWeightKg donorHeightCm', whole(0, 999)),
    ...loci('numberOfTransfusions numberOfPregnancies', whole(0, 9)),
  };
  const pages: Page[] = [
    request(
      'typingRequest',
      'TYP_REQ',
      {
        resolutionRequired: block({ a: resolution }, loci(`b c drb1 dqb1 ${OTHER_LOCI} mica micb`, resolution)),
        [v1 ? 'address' : 'institutionPaying']: institution,
      },
      { isUrgent: fc.boolean(), remark },
    ),
    request(
      'sampleRequest',
      'SMP_REQ',
      {
        prod1: product,
        earliestDateCanReceive: dateTime,
        acceptableReceptionDaysOfWeek: fc.constantFrom(1111100, 111100, 1, 0),
        institutionToSendSampleTo: institution,
        institutionPaying: institution,
      },
      { ...loci('prod2 prod3 prod4', product), latestDateCanReceive: dateTime, isUrgent: fc.boolean(), remark },
    ),
    request(
      'idmRequest',
      'IDM_REQ',
      {
        marker: v1
          ? markers.map((names) => Object.fromEntries(MARKERS.map((name) => [name, names.includes(name)])))
          : markers,
        institutionPaying: institution,
      },
      { remark },
    ),
    request('reservationRequest', 'RSV_REQ', {}, { expirationDate: dateTime, remark }),
    request('genericRequest', 'PAT_STAT', {}, { reason: remark }),
    { ...request('cordReportRequest', 'CBR_REQ', {}, { reason: remark }), cordsOnly: true },
    { type: 'patientUpdate', becomes: 'PAT_UPD', wrapper: '', own: block({}) },
    followUp(
      'typingResult',
      'TYP_RES',
      ['hub', 'typing'],
      'response',
      {
        hlaNomenclatureVersion: version,
        ...(!v1 && {
          hla: block(
            {},
            { ...loci(`a b c drb1 dqb1 ${OTHER_LOCI}`, dnaOnly), ...loci('mica micb', block({ gls: glString })) },
          ),
        }),
      },
      { [v1 ? 'etSampleType' : 'SampleType']: sampleType },
      'long',
    ),
    followUp('sampleInfo', 'SMP_INFO', ['hub', 'sample'], 'message', {
      informationType: oneOf('BMP BMM SCP SCM ABS MUL UBC RPE CMV ROI MED OTH'),
    }),
    followUp(
      'sampleArrival',
      'SMP_ARR',
      ['hub', 'sample'],
      'message',
      { arrivalDate: dateTime, labelId: text(19), [v1 ? 'ctSampleType' : 'SampleType']: sampleType },
      { collectionDate: dateTime },
    ),
    followUp(
      'sampleResult',
      'SMP_RES',
      ['partner', 'sample'],
      'response',
      { hlaNomenclatureVersion: version, donorStillOfInterest: v1 ? fc.boolean() : oneOf('Y N Yes No') },
      { hla: hla(either), idm, ...BLOOD, ...(!v1 && mlc) },
    ),
    followUp(
      'idmResult',
      'IDM_RES',
      ['hub', 'idm'],
      'response',
      {
        marker: cord ? fc.constantFrom(111110000111, 0, 1111111111111) : fc.subarray(MARKERS),
        sampleExtractionDate: dateTime,
      },
      { idm, ...(v1 ? measures : { ...BLOOD, ccr5, attachment: attachments }) },
      'long',
    ),
    followUp('reservationResponse', 'RSV_RES', ['hub', 'reservation'], 'response', ...answer, 'long'),
    { ...followUp('cordReport', 'TXT_MSG', ['hub', 'cordReport'], 'response', ...answer, 'long'), cordsOnly: true },
    followUp('release', 'REQ_CAN', ['partner', 'reservation'], 'request', { reason: cancellationReason }),
    followUp(
      'cancellation',
      'REQ_CAN',
      ['partner', 'typing'],
      'message',
      { requestType: fc.constant('extendedTypingRequest') },
      { reason: cancellationReason },
    ),
    followUp(
      'rejection',
      'NO_RES',
      ['hub', 'sample'],
      'message',
      {
        requestType: fc.constant('sampleRequest'),
        reason: oneOf('BCC FND LAB NSP OLD PDC STP TRX OTH DO DD MR PR TX MO UC NS OT UK EX MM'),
      },
      {},
      'either',
    ),
    followUp(
      'reminder',
      'RES_REM',
      ['partner', 'typing'],
      'message',
      {
        resultType: oneOf(
          'extendedTypingResponse sampleArrival sampleResponse infectiousDiseaseMarkerResult reservationResponse',
        ),
      },
      { expirationDate: dateTime },
    ),
    {
      type: 'text',
      becomes: 'TXT_MSG',
      after: ['hub', 'typing'],
      wrapper: edition === 'v2' ? 'request' : '',
      own: block({ text: text(3000) }),
    },
    {
      type: 'messageResponse',
      becomes: 'WARNING',
      after: ['hub', 'typing'],
      wrapper: 'organisationResponse',
      own: block({ retrievedAtUtc: dateTime, responseType: fc.constant('warning') }, { remark }),
    },
  ];
  // Version 1 has no cord block and no cord report.
  return pages.filter(({ cordsOnly, donor }) => (cord ? !v1 || !(cordsOnly || donor) : !cordsOnly));
}

/** A whole message of the page, but for the id of its request. */
export function messageOf(page: Page, edition: Edition, cord: boolean): Arbitrary<any> {
  const isOurs = page.after?.[0] !== 'hub';
  const donorId = cord ? (isOurs ? 'XAC1' : 'XBC1') : isOurs ? OUR_GRID : THEIR_GRID;
  const short = fc.constant({ donorType: cord ? 'cbu' : 'adult', donorId });
  const donor = { long: longDonor(edition, cord), either: fc.oneof(short, longDonor(edition, cord)), short }[
    page.donor ?? 'short'
  ];
  const parties: Fields = {
    patient: page.after ? fc.constant({ wmdaId: isOurs ? 777 : 123456 }) : patient(edition),
    ...(page.type !== 'patientUpdate' && { donor }),
  };
  const envelope = block(
    { receivingRegistry: fc.constantFrom(9991, '9991'), ...parties },
    edition === 'v1' ? {} : { attachment: attachments },
  );
  return fc.record({ own: page.own, envelope: page.type === 'messageResponse' ? fc.constant({}) : envelope });
}
