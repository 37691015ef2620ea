import type { Profile } from '../../src/sandbox';
import { SILENT, start } from './client';
import { ADULT_BLOCK, changed, CORD, CORD_BLOCK, DAY, followUp, ID, request, SAMPLE, TYPING } from './messages';

const { resolutionRequired, institutionPaying } = TYPING.request;
const typed = { hlaNomenclatureVersion: '3', hla: ADULT_BLOCK.hla };
const tested = { marker: ['cmv'], sampleExtractionDate: DAY };
const arrival = { arrivalDate: DAY, labelId: 'L1' };
const response = { retrievedAtUtc: DAY, referenceMessageId: ID, responseType: 'deny' };
const attachment = [{ attachmentGuid: ID, attachmentDescription: 'cbuReport', fileName: 'a.pdf' }];
const to = { receivingRegistry: 9992, donor: TYPING.donor };
const patient = { wmdaId: 123456 };
const earlyCord = changed(CORD_BLOCK, { cordId: undefined, cbuId: 'CB1' });
const confirmed = (donor: object) => followUp('response', { confirmed: true }, donor);

type Row = [profile: Profile, send: string, key: string, body: object, retrieve?: string];

// The Retrieve path is the send path with Retrieve for its last Request, unless the row names it.
// prettier-ignore
const ROWS: Row[] = [
  ['v2', 'extendedTypingRequestRequest', 'extendedTypingRequest', TYPING],
  ['v2', 'extendedTypingDonorResponseRequest', 'typingResponse', followUp('response', typed, ADULT_BLOCK)],
  ['v2', 'extendedTypingCbuResponseRequest', 'typingResponse', followUp('response', typed, CORD_BLOCK)],
  ['v2', 'sampleRequestRequest', 'sampleRequest', request(SAMPLE.request)],
  ['v2', 'sampleInfoRequest', 'sampleInfo', followUp('message', { informationType: 'CMV' })],
  ['v2', 'sampleArrivalRequest', 'sampleArrival', followUp('message', { ...arrival, SampleType: 'WB' })],
  ['v2', 'sampleResponseRequest', 'sampleResponse', followUp('response', { ...typed, donorStillOfInterest: 'Y' })],
  ['v2', 'infectiousDiseaseMarkerRequest', 'infectiousDiseaseMarkerRequest', request({ marker: ['hiv'], institutionPaying }), 'infectiousDiseaseMarkerRequestRetrieve'],
  ['v2', 'infectiousDiseaseMarkerDonorResultRequest', 'infectiousDiseaseMarkerResult', followUp('response', tested, ADULT_BLOCK)],
  ['v2', 'infectiousDiseaseMarkerCbuResultRequest', 'infectiousDiseaseMarkerResult', followUp('response', { ...tested, marker: 111110000111 }, CORD_BLOCK)],
  ['v2', 'reservationRequestRequest', 'reservationRequest', request({ expirationDate: DAY })],
  ['v2', 'reservationDonorResponseRequest', 'reservationResponse', confirmed(ADULT_BLOCK)],
  ['v2', 'reservationCbuResponseRequest', 'reservationResponse', confirmed(CORD_BLOCK)],
  ['v2', 'reservationReleaseRequest', 'reservationRelease', followUp('request', { reason: 'UNK' })],
  ['v2', 'requestCancellationRequest', 'requestCancellation', followUp('message', { requestType: 'reservationRequest' })],
  ['v2', 'requestRejectedRequest', 'requestRejected', followUp('message', { requestType: 'sampleRequest', reason: 'MR' })],
  ['v2', 'resultReminderRequest', 'resultReminder', followUp('message', { resultType: 'sampleArrival' })],
  ['v2', 'genericRequestRequest', 'genericRequest', request({ reason: 'Work-up' })],
  ['v2', 'cordBloodUnitReportRequest', 'cordBloodUnitReportRequest', request({}, 'v2', CORD), 'cordBloodUnitReportRequestRetrieve'],
  ['v2', 'cordBloodUnitReportResponseRequest', 'cordBloodUnitReportResponse', { ...confirmed(CORD_BLOCK), attachment }],
  ['v2', 'updateRegisteredPatient', 'updatedPatient', { receivingRegistry: 9992, patient: TYPING.patient }, 'updateRegisteredPatientRetrieve'],
  ['v2', 'infoMessageRequest', 'textMessage', { request: { text: 'Hello' }, ...to }],
  ['v2', 'MessageResponseRequest', 'messageResponse', { receivingRegistry: 9992, organisationResponse: response }],
  ['v2', 'genericDocumentExchangeRequestRequest', 'genericDocumentExchangeRequest', { referenceMessageId: ID, ...to, patient: TYPING.patient, attachment }],
  ['v2-early', 'genericRequestRequest', 'genericRequest', request({}, 'v2-early')],
  ['v2-early', 'reservationCbuResponseRequest', 'reservationResponse', confirmed(earlyCord)],
  ['v2-early', 'textMessageRequest', 'textMessage', { text: 'Hello', referenceMessageId: ID, ...to }],
  ['v2-early', 'genericDocumentExchangeRequestRequest', 'genericDocumentExchangeRequest', { request: { referenceMessage: ID }, ...to, patient, attachment }],
  ['v1', 'extendedTypingRequestRequest', 'extendedTypingRequest', request({ resolutionRequired, address: institutionPaying })],
  ['v1', 'extendedTypingResponseRequest', 'typingResponse', followUp('response', { requestId: 'R1', hlaNomenclatureVersion: '3', etSampleType: 'WB' }, ADULT_BLOCK)],
  ['v1', 'sampleArrivalRequest', 'sampleArrival', followUp('message', { ...arrival, collectionDate: DAY, ctSampleType: 'WB' })],
  ['v1', 'sampleResponseRequest', 'sampleResponse', followUp('response', { ...typed, donorStillOfInterest: true })],
  ['v1', 'infectiousDiseaseMarkerResultRequest', 'infectiousDiseaseMarkerResult', followUp('response', { ...tested, donorWeightKg: 70 }, ADULT_BLOCK)],
  ['v1', 'reservationResponseRequest', 'reservationResponse', confirmed(ADULT_BLOCK)],
  ['v1', 'textMessageRequest', 'textMessage', { text: 'Hello', requestId: 'R1', ...to, patient }],
];

test.each(ROWS.map(([profile, send, key, body, retrieve]) => ({ profile, send, key, body, retrieve })))(
  '$profile carries $send',
  async ({ profile, send, key, body, retrieve = send.replace(/Request$/, 'Retrieve') }) => {
    const { xa, xb } = await start({ profile, registries: SILENT });
    expect(await xa.post(send, body)).toMatchObject({ status: 200 });
    expect((await xb.available()).messagesReadyForRetrieval[key]).toEqual({ Count: 1, sequenceNumbers: [1] });
    expect(await xb.retrieve(retrieve)).toMatchObject([{ originalMessage: body }]);
  },
);

// prettier-ignore
test.each<[Profile, string, number, object]>([
  ['v2', 'textMessageRequest', 404, {}],
  ['v2', 'sampleInfoRequest', 400, followUp('message', { informationType: 'CMV', requestId: 'R1' })],
  ['v2', 'reservationDonorResponseRequest', 400, confirmed(CORD_BLOCK)],
  ['v2-early', 'genericRequestRequest', 400, request({})],
  ['v2-early', 'reservationCbuResponseRequest', 400, confirmed(CORD_BLOCK)],
  ['v1', 'extendedTypingRequestRequest', 400, TYPING],
  ['v1', 'cordBloodUnitReportRequest', 404, {}],
  ['v1', 'uploadAttachment', 404, {}],
  ['v1', 'sampleResponseRequest', 400, followUp('response', { ...typed, donorStillOfInterest: 'Y' })],
  ['v1', 'reservationResponseRequest', 400, confirmed(changed(ADULT_BLOCK, { 'hla.a.serology.field1': '1' }))],
])("%s refuses another edition's %s with %i", async (profile, path, status, body) => {
  const { xa } = await start({ profile, registries: SILENT });
  expect((await xa.post(path, body)).status).toBe(status);
});

test('in v1 a message response finds its receiver by the message it answers', async () => {
  const { sandbox, xa, xb } = await start({ profile: 'v1', registries: SILENT });
  const { referenceMessageId } = (await xa.post('genericRequestRequest', request({}))).body.metaInformation;
  expect((await xb.post('MessageResponseRequest', { organisationResponse: response })).status).toBe(400);
  await xb.post('MessageResponseRequest', { organisationResponse: { ...response, referenceMessageId } });
  expect(sandbox.unread(9991, 'MessageResponseRetrieve')).toBe(1);
});
