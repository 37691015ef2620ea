import { cleanUp } from '../support/cleanup';
import { startGateway } from '../support/gateway';
import {
  JSON_DONOR,
  JSON_HLA,
  lab,
  PAIR,
  patient,
  payer,
  sampleRequest,
  sampleResult,
  typingRequest,
} from '../support/messages';
import { until } from '../support/until';
import { startWmda } from '../support/wmda';
import { ZONES } from '../support/zones';

afterEach(cleanUp);

const FROM_PARTNER = { HUB_SND: 'XB', HUB_RCV: 'XA', REG_SND: '9992', REG_RCV: '9991' };

describe.each(ZONES)('the hub has the patient, in $TZ, with a restart by $signal', ({ TZ, signal }) => {
  test('a typing request goes out, and its result comes back as TYP_RES and then DONOR_CB', async () => {
    const wmda = await startWmda();
    const gateway = await startGateway({ wmda, env: { TZ } });
    const { hub, api } = gateway;
    const partner = wmda.partner;

    hub.send(payer(), patient(), typingRequest({ ACK_ID: 'A1' }));
    const { originalMessage: sent, metaInformation } = await partner.next('extendedTypingRequestRetrieve');
    const { referenceMessageId } = metaInformation;
    expect(sent.request.resolutionRequired).toEqual({ a: 'high', b: 'medium', c: 'low', dqa1: 'high', dpb1: 'high' });
    expect(sent.patient).toMatchObject({ firstName: 'Jürgen', dateOfBirth: '1961-01-01' });
    await hub.next('MSG_ACK', { ACK_ID: 'A1' });

    await gateway.stop(signal);
    const resultId = await partner.send('extendedTypingDonorResponseRequest', {
      response: { referenceMessageId, hlaNomenclatureVersion: '3', hla: JSON_HLA },
      receivingRegistry: 9991,
      patient: { wmdaId: sent.patient.wmdaId },
      donor: JSON_DONOR,
    });
    await gateway.start();

    const typed = { ...FROM_PARTNER, ...PAIR, D_DNA_A1: '01:01:01G', D_DNA_A2: '24:ABCD', D_DNA_B2: '07:XX' };
    expect(await hub.next('TYP_RES')).toMatchObject({ ...typed, REF_CODE: 'XA27-T1' });
    expect(await hub.next('DONOR_CB')).toMatchObject({ ...typed, D_BIRTH_DATE: '19901231', D_STATUS: 'AV' });
    expect(await partner.responseTo(resultId)).toMatchObject({ responseType: 'acknowledge' });
    await api.settled();
    expect(hub.types()).toEqual(['MSG_ACK', 'TYP_RES', 'DONOR_CB']);
    expect(hub.files.map(({ name }) => name)).toEqual(['0000000001.msg', '0000000002.msg']);
    expect(await partner.received('extendedTypingRequestRetrieve')).toHaveLength(1);

    const correlation = [expect.objectContaining({ refCode: 'XA27-T1', referenceMessageId, partner: 'XB' })];
    expect(await api.correlations({ refCode: 'XA27-T1' })).toEqual(correlation);
    expect(await api.correlations({ referenceMessageId })).toEqual(correlation);
    expect(await api.correlations({ referenceMessageId: resultId })).toEqual(correlation);
  });

  test("a sample request waits for its lab, goes out, and the hub's result follows under its id", async () => {
    const wmda = await startWmda();
    const gateway = await startGateway({ wmda, env: { TZ } });
    const { hub, api } = gateway;
    const partner = wmda.partner;

    hub.send(payer(), patient(), sampleRequest());
    await until('the request to wait', async () => (await api.messages('waiting')).length === 1);
    await gateway.restart(signal);
    hub.send(lab());

    const { originalMessage: sent, metaInformation } = await partner.next('sampleRequestRetrieve');
    expect(sent.request).toMatchObject({
      requestId: 'XA27-S1',
      prod1: { product: 'EDTA', quantity: 10, numberOfTubes: 3 },
      earliestDateCanReceive: '2027-02-01T00:00:00Z',
      latestDateCanReceive: '2027-02-28T00:00:00Z',
      acceptableReceptionDaysOfWeek: 111100,
      institutionToSendSampleTo: { organisationId: '9991LAB1', organisation: { type: 'lab' } },
    });

    hub.send(sampleResult());
    expect((await partner.next('sampleResponseRetrieve')).originalMessage).toMatchObject({
      response: { referenceMessageId: metaInformation.referenceMessageId, hla: JSON_HLA, donorStillOfInterest: 'Y' },
      patient: { wmdaId: sent.patient.wmdaId },
      donor: { donorType: 'adult', donorId: PAIR.D_GRID },
    });
  });
});
