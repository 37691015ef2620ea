import { PROFILES } from '../../src/sandbox';
import { start } from './client';
import { changed, CORD, DAY, followUp, request, SAMPLE, TYPING } from './messages';

const payer = TYPING.request.institutionPaying;

test('the example is acknowledged, and answered for the loci it asks', async () => {
  const { sandbox, xa } = await start({});
  await xa.call('SEARCH', 'POST', 'patients', { hla: {} });
  const { referenceMessageId } = (await xa.post('extendedTypingRequestRequest', TYPING)).body.wmdaResponse;

  const [acknowledgement] = await xa.retrieve('MessageResponseRetrieve');
  expect(acknowledgement.originalMessage.organisationResponse).toMatchObject({
    referenceMessageId,
    responseType: 'acknowledge',
  });
  const [{ originalMessage, metaInformation }] = await xa.retrieve('extendedTypingDonorResponseRetrieve');
  expect(metaInformation).toMatchObject({ sendingRegistry: 9992, messageSequenceNumber: 2, responseType: 'Success' });
  expect(originalMessage).toMatchObject({
    response: { referenceMessageId },
    patient: { wmdaId: 123456 },
    donor: { grid: '9992000000000471131', donorRegistryIon: 9992 },
  });
  expect(Object.keys(originalMessage.response.hla)).toEqual(['a', 'b', 'c', 'drb1', 'drb3', 'drb5', 'dqb1', 'dpb1']);
  expect(sandbox.unread()).toBe(0);
});

describe.each(PROFILES)('in profile %s', (profile) => {
  const v1 = profile === 'v1';
  const contents: Record<string, object> = {
    extendedTypingRequestRequest: {
      resolutionRequired: { drb4: 'low' },
      [v1 ? 'address' : 'institutionPaying']: payer,
    },
    sampleRequestRequest: SAMPLE.request,
    infectiousDiseaseMarkerRequest: { marker: ['bloodGroup', 'cmv', 'alt'], institutionPaying: payer },
    reservationRequestRequest: {},
    ...(!v1 && { cordBloodUnitReportRequest: {} }),
  };

  async function answersFor(donor: object) {
    const { sandbox } = await start({ profile });
    for (const [path, content] of Object.entries(contents)) {
      sandbox.send(9991, path, request({ ...content, requestId: 'R1' }, profile, donor));
    }
    const answers = sandbox.posted.filter(({ sender }) => sender === 9992);
    expect(answers.flatMap(({ meta }) => meta.wmdaRemarks ?? [])).toEqual([]);
    const said = ({ path, body }: any) => body.organisationResponse?.responseType ?? path;
    return answers
      .map(said)
      .filter((what) => what !== 'acknowledge')
      .join(' ');
  }

  test('each request for an adult has its answer', async () => {
    expect(await answersFor(TYPING.donor)).toBe(
      v1
        ? 'extendedTypingResponseRequest sampleArrivalRequest infectiousDiseaseMarkerResultRequest reservationResponseRequest'
        : 'extendedTypingDonorResponseRequest sampleArrivalRequest infectiousDiseaseMarkerDonorResultRequest reservationDonorResponseRequest deny',
    );
  });

  test('and for a cord unit, where there is a cord block', async () => {
    expect(await answersFor(CORD)).toBe(
      v1
        ? 'deny sampleArrivalRequest deny deny'
        : 'extendedTypingCbuResponseRequest sampleArrivalRequest infectiousDiseaseMarkerCbuResultRequest reservationCbuResponseRequest cordBloodUnitReportResponseRequest',
    );
  });

  test('an ADCU is denied where the answer needs a block', async () => {
    expect(await answersFor({ donorType: 'adcu', donorId: 'A999916123456' })).toMatch(
      /^deny sampleArrivalRequest( deny)+$/,
    );
  });
});

test("a cord's markers come back as bits, with a value for each", async () => {
  const { sandbox } = await start({});
  sandbox.send(
    9991,
    'infectiousDiseaseMarkerRequest',
    request({ marker: ['cmv', 'antiHtlv'], institutionPaying: payer }, 'v2', CORD),
  );
  const { marker, idm } = sandbox.posted.at(-1)!.body!.response as any;
  expect({ marker, idm }).toEqual({ marker: 100000000001, idm: { antiCmvStatus: 'N', antiHtlvStatus: 'N' } });
});

test('a sample arrives on a day that the lab accepts', async () => {
  const { sandbox } = await start({});
  // The first of February 2027 is a Monday.
  sandbox.send(9991, 'sampleRequestRequest', request(changed(SAMPLE.request, { earliestDateCanReceive: DAY })));
  expect(sandbox.posted.at(-1)?.body).toMatchObject({ message: { arrivalDate: '2027-02-02T00:00:00Z' } });
});

test('a donor stays reserved until the release', async () => {
  const { sandbox } = await start({});
  const typedDonor = () =>
    sandbox.send(9991, 'extendedTypingRequestRequest', TYPING) && sandbox.posted.at(-1)?.body?.donor;
  sandbox.send(9991, 'reservationRequestRequest', request({ expirationDate: DAY }));
  expect(typedDonor()).toMatchObject({ status: 'RS', reservedPatientWmdaId: 123456, statusEndDate: '2027-02-01' });
  sandbox.send(9991, 'reservationReleaseRequest', followUp('request', { reason: 'FND' }));
  expect(typedDonor()).toMatchObject({ status: 'AV' });
});

test('a cord report brings a PDF', async () => {
  const { sandbox, xa } = await start({});
  sandbox.send(9991, 'cordBloodUnitReportRequest', request({}, 'v2', CORD));
  const [{ originalMessage }] = await xa.retrieve('cordBloodUnitReportResponseRetrieve');
  const { attachmentGuid } = originalMessage.attachment[0];
  expect((await xa.post('downloadAttachment', { attachmentGuid })).text).toMatch(/^%PDF-[^]*%%EOF\n$/);
});

test('two made-up partners do not acknowledge each other for ever', async () => {
  const { sandbox } = await start({ registries: [9991, 9992].map((ion) => ({ ion, answers: true })) });
  sandbox.send(9991, 'extendedTypingRequestRequest', TYPING);
  expect(sandbox.posted.map(({ sender }) => sender)).toEqual([9991, 9992, 9992, 9991]);
});

test('a donor and a cord unit of the pool are answered as their rows say', async () => {
  const { sandbox } = await start({});
  const id = sandbox.pool.donors()[1]!.grid as string;
  const donor: any = sandbox.pool.change(id, { status: 'TU', hla: { b: { field1: '27:05', field2: '57:01' } } });
  const cord: any = sandbox.pool.cords()[0];
  const resolutionRequired = { a: 'high', b: 'high', drb3: 'high', drb4: 'high', drb5: 'high', dpb1: 'high' };
  function typed(donorType: string, donorId: string): any {
    const content = { resolutionRequired, institutionPaying: payer, requestId: 'R1' };
    sandbox.send(9991, 'extendedTypingRequestRequest', request(content, 'v2', { donorType, donorId }));
    expect(sandbox.posted.at(-1)!.meta.wmdaRemarks).toBeUndefined();
    return sandbox.posted.at(-1)!.body;
  }

  const { dateOfBirth, sex, abo, hla } = donor;
  expect(typed('adult', id)).toMatchObject({
    response: { hla: { a: { dna: hla.a }, b: { dna: { field1: '27:05', field2: '57:01' } }, dpb1: {} } },
    donor: { grid: id, dateOfBirth, sex, abo, status: 'TU', hla: { drb1: { dna: hla.drb1 } } },
  });
  expect(typed('cbu', cord.cordId).donor).toMatchObject({
    dateCollected: cord.collectionDate,
    hla: { a: { dna: cord.hla.a } },
  });
});
