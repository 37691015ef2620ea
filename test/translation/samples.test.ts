import { writeFml } from '../../src/emdis';
import {
  answer,
  CITED,
  cordUnit,
  donorSide,
  HLA,
  HLA_FIELDS,
  lines,
  OUR_CORD_IDS,
  OUR_IDS,
  paths,
  patientSide,
  THEIR_BLOCK,
  THEIR_IDS,
  types,
} from './results-setting';

const ARRIVAL = { ARRV_DATE: '20270120', COLL_DATE: '20270118', D_LABEL_ID: '0042' };
const arrival = { arrivalDate: '2027-01-20T00:00:00Z', collectionDate: '2027-01-18T00:00:00Z', labelId: '0042' };

test.each([
  ['SMP_ARR', { ...ARRIVAL, CB_CT_SMPL_TYPE: 'ED' }, 'sampleArrival', { ...arrival, SampleType: 'ED' }],
  [
    'SMP_INFO',
    { INFO_TYPE: 'ABS', REMARK: 'Away in May' },
    'sampleInfo',
    { informationType: 'ABS', remark: 'Away in May' },
  ],
] as const)('%s goes both ways', (type, fields, connect, message) => {
  const seen = donorSide('sample').hub(answer(type, fields));
  expect(paths(seen)).toEqual([`${connect}Request`]);
  expect(seen.posts[0]!.body).toEqual({
    message: { ...CITED, ...message },
    receivingRegistry: 9992,
    patient: { wmdaId: 777 },
    donor: { donorType: 'adult', donorId: '9991012070433201632' },
  });
  expect(patientSide('sample').reply(connect, message).hub).toEqual([
    { type, ...THEIR_IDS, REF_CODE: 'R1', ...fields },
  ]);
});

test("an adult's sample is whole blood, and a cord's is never guessed", () => {
  expect(donorSide('sample').hub(answer('SMP_ARR', ARRIVAL)).posts[0]!.body.message.SampleType).toBe('WB');
  const seen = donorSide('sample', { cord: true, known: cordUnit() }).hub(answer('SMP_ARR', ARRIVAL, OUR_CORD_IDS));
  expect(seen.states).toEqual(['held RESULT_INCOMPLETE']);
  expect(lines(seen)).toContain('ARRV_DATE: 20270120');
});

test('an unknown INFO_TYPE is "other", with the code in the remark', () => {
  const { message } = donorSide('sample').hub(answer('SMP_INFO', { INFO_TYPE: 'XYZ' })).posts[0]!.body;
  expect(message).toEqual({ ...CITED, informationType: 'OTH', remark: 'INFO_TYPE: XYZ' });
  const [written] = patientSide('sample').reply('sampleInfo', { informationType: 'XYZ' }).hub;
  expect(written).toMatchObject({ INFO_TYPE: 'OTH', REMARK: 'informationType: XYZ' });
});

describe('SMP_RES', () => {
  test.each(['Y', 'N'])('with DON_ACCPT = %s goes both ways', (accepted) => {
    const fields = {
      HLA_NOM_VER: '3',
      ...HLA_FIELDS,
      D_ABO: 'AP',
      D_ANTI_CMV: 'N',
      D_ANTI_HIV_12: 'N',
      D_SYPHILIS: 'P',
      MLC_GVH: 'P',
      GVH_REAC: '12',
      DON_ACCPT: accepted,
    };
    const response = {
      hlaNomenclatureVersion: '3',
      hla: HLA,
      abo: 'A',
      rhesus: 'P',
      idm: { antiCmvStatus: 'N', antiHiv12Status: 'N', syphilisStatus: 'P' },
      mixedLymphocyteCultureGvh: 'P',
      gvhReactivityPercent: 12,
      donorStillOfInterest: accepted,
    };
    const { gateway, referenceMessageId } = patientSide('sample');
    const seen = gateway.hub(answer('SMP_RES', fields, THEIR_IDS));
    expect(paths(seen)).toEqual(['sampleResponseRequest']);
    expect(seen.posts[0]!.body.response).toEqual({ referenceMessageId, ...response });
    expect(donorSide('sample').partner('sampleResult', { response: { ...CITED, ...response } }).hub).toEqual([
      { type: 'SMP_RES', ...OUR_IDS, REF_CODE: 'R1', ...fields },
    ]);
  });

  test('is read and written with the older names of its markers', () => {
    const idm = { antiCmvStatus: 'N', antiHiv12Status: 'N', syphilisStatus: 'P' };
    const { posts } = patientSide('sample').gateway.hub(
      answer('SMP_RES', { D_CMV: 'N', D_HIV: 'N', D_TPHA: 'P' }, THEIR_IDS),
    );
    expect(posts[0]!.body.response.idm).toEqual(idm);
    const gateway = donorSide('sample');
    const { type, ...fields } = gateway.partner('sampleResult', {
      response: { ...CITED, idm, donorStillOfInterest: 'Y' },
    }).hub[0]!;
    const written = writeFml([{ type: type as any, fields }], gateway.mappings.partners[0]!).bytes.toString();
    for (const field of ['D_CMV = "N"', 'D_HIV = "N"', 'D_TPHA = "P"']) expect(written).toContain(field);
  });

  test('never has DON_ACCPT by default', () => {
    const { posts } = patientSide('sample').gateway.hub(answer('SMP_RES', HLA_FIELDS, THEIR_IDS));
    expect(posts[0]!.body.response).not.toHaveProperty('donorStillOfInterest');
    const seen = donorSide('sample').partner('sampleResult', { response: { ...CITED, hla: HLA } });
    expect([seen.states, types(seen)]).toEqual([['held RESULT_INCOMPLETE'], ['TXT_MSG']]);
  });

  test('has a boolean in v1, and its remark as text', () => {
    const seen = patientSide('sample', { profile: 'v1' }).gateway.hub(
      answer('SMP_RES', { DON_ACCPT: 'N', REMARK: 'Mismatch' }, THEIR_IDS),
    );
    expect(seen.posts[0]!.body.response.donorStillOfInterest).toBe(false);
    expect(lines(seen)).toEqual(['More about SMP_RES R1:', 'REMARK: Mismatch']);
  });

  test('from the donor side ends no reservation', () => {
    const { reply } = patientSide('sample');
    const reserved = { ...THEIR_BLOCK, status: 'RS' };
    reply('reservationResponse', { confirmed: true }, reserved);
    expect(types(reply('sampleResult', { donorStillOfInterest: 'N' }))).toEqual(['SMP_RES']);
    expect(reply('idmResult', { marker: ['cmv'] }, reserved).hub[1]!.D_STATUS).toBe('RS');
  });
});
