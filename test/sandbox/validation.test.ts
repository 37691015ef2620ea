import { start } from './client';
import { changed, CORD, CORD_BLOCK, DAY, followUp, ID, request, SAMPLE, TYPING } from './messages';

const TYPING_PATH = 'extendedTypingRequestRequest';
const file = { attachmentGuid: ID, attachmentDescription: 'idmResults', fileName: 'a.pdf' };

test('both examples pass, and arrive unchanged', async () => {
  const { xa, xb } = await start();
  const { wmdaResponse } = (await xa.post(TYPING_PATH, TYPING)).body;
  expect(wmdaResponse).toEqual({
    referenceMessageId: expect.stringMatching(/^[0-9a-f-]{36}$/),
    deliveredAtUtc: '2027-01-12T09:30:00.000Z',
    sendingRegistry: 9991,
    responseType: 'Success',
    messageSequenceNumber: 1,
    messageType: 'extendedTypingRequest',
  });
  expect(await xb.retrieve('extendedTypingRequestRetrieve')).toEqual([
    { originalMessage: TYPING, metaInformation: wmdaResponse },
  ]);
  await xb.post('sampleRequestRequest', SAMPLE);
  expect(await xa.retrieve('sampleRequestRetrieve')).toMatchObject([{ originalMessage: SAMPLE }]);
});

test.each<[string, unknown, string?]>([
  ['request.institutionPaying', undefined],
  ['request.requestId', 'x'.repeat(20)],
  ['request.remark', 'x'.repeat(1001)],
  ['request.resolutionRequired', {}],
  ['request.resolutionRequired.a', 'H'],
  ['request.isUrgent', 'Y'],
  ['request.urgent', true],
  ['request.institutionPaying.organisation.city', ' '],
  ['request.institutionPaying.organisation.type', 'FIN'],
  ['request.institutionPaying.contactPerson.email', 'nobody'],
  ['receivingRegistry', 9993],
  ['receivingRegistry', '9992'],
  ['patient.wmdaId', 5],
  ['patient.wmdaId', 654321],
  ['patient.patientId', 'XA000123'],
  ['patient.dateOfBirth', '1961-02-30'],
  ['patient.dateOfBirth', { year: 1961, day: 3 }],
  ['patient.hla.drb1', undefined],
  ['patient.hla.a', {}],
  ['patient.hla.a', { dna: { field1: '' } }],
  ['patient.hla.a.dna.field1', 1],
  ['donor.donorId', 'XB4711'],
  ['donor.donorType', 'adcu', 'donor.donorId'],
  ['donor', { ...CORD, donorId: 'x'.repeat(26) }, 'donor.donorId'],
  ['attachment', Array(11).fill(file)],
])('%s = %j is a hard fail that names the field', async (path, value, named = path) => {
  const { sandbox, xa } = await start();
  const { status, body } = await xa.post(TYPING_PATH, changed(TYPING, { [path]: value }));
  expect([status, body.errors]).toEqual([400, [expect.stringContaining(`${named}: `)]]);
  expect([sandbox.posted, sandbox.unread()]).toEqual([[], 0]);
});

test.each<[string, unknown]>([
  ['request.remark', 'x'.repeat(1000)],
  ['request.remark', null],
  ['patient.dateOfBirth', '1961'],
  ['patient.dateOfBirth', { year: 1961, month: 5 }],
  ['donor', { ...CORD, donorId: 'x'.repeat(25) }],
  ['attachment', Array(10).fill(file)],
])('%s at the edge of the rules passes', async (path, value) => {
  const { xa } = await start();
  expect((await xa.post(TYPING_PATH, changed(TYPING, { [path]: value }))).status).toBe(200);
});

test.each([
  [{ 'patient.hla.a.dna.field1': undefined }, 'patient.hla.a.dna has field2 without field1'],
  [
    { 'patient.hla.drb3.dna': { field1: '01:01', field2: '02:02' }, 'patient.hla.drb5.dna.field1': '01:01' },
    'patient.hla has more than two values across drb3, drb4 and drb5',
  ],
])('a soft fail is delivered, and both sides see the remark', async (changes, description) => {
  const { xa, xb } = await start();
  const warned = { responseType: 'Warning', wmdaRemarks: [{ remarkType: 'InvalidHLA', description }] };
  expect((await xa.post(TYPING_PATH, changed(TYPING, changes))).body.wmdaResponse).toMatchObject(warned);
  expect(await xb.retrieve('extendedTypingRequestRetrieve')).toMatchObject([{ metaInformation: warned }]);
});

test.each([
  [{ acceptableReceptionDaysOfWeek: '0111100' }, TYPING.donor, 200],
  [{ acceptableReceptionDaysOfWeek: 0 }, TYPING.donor, 200],
  [{ acceptableReceptionDaysOfWeek: '111100' }, TYPING.donor, 400],
  [{ acceptableReceptionDaysOfWeek: 1111102 }, TYPING.donor, 400],
  [{ earliestDateCanReceive: '2027-01-19' }, TYPING.donor, 400],
  [{ prod1: { product: 'DNA' } }, CORD, 200],
  [{ prod1: { product: 'DNA' } }, TYPING.donor, 400],
  [{ prod2: { product: 'DNA' } }, CORD, 400],
])('a sample request with %j for %j gets %i', async (changes, donor, status) => {
  const { xa } = await start();
  expect((await xa.post('sampleRequestRequest', request({ ...SAMPLE.request, ...changes }, 'v2', donor))).status).toBe(
    status,
  );
});

test('a marker of nineteen digits keeps every one', async () => {
  const { xa, xb } = await start();
  const result = JSON.stringify(followUp('response', { marker: 'BITS', sampleExtractionDate: DAY }, CORD_BLOCK));
  const post = (bits: string) => xa.post('infectiousDiseaseMarkerCbuResultRequest', result.replace('"BITS"', bits));
  expect((await post('1000000000000000002')).status).toBe(400);
  expect((await post('1000000000000000001')).status).toBe(200);
  expect((await xb.post('infectiousDiseaseMarkerCbuResultRetrieve', {})).text).toContain(
    '"marker":1000000000000000001,',
  );
});

test.each(['{"request":', 'null', '[]', ''])('the body %j gets 400', async (body) => {
  const { xa } = await start();
  expect((await xa.post(TYPING_PATH, body)).status).toBe(400);
});
