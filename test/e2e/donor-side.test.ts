import { cleanUp } from '../support/cleanup';
import { startGateway } from '../support/gateway';
import { donor, exampleJson, typingResult } from '../support/messages';
import { until } from '../support/until';
import { startWmda } from '../support/wmda';
import { ZONES } from '../support/zones';

afterEach(cleanUp);

const PAIR = { P_ID: 'XBP77', D_ID: 'XA815', D_GRID: '9991000000000081535' };
const SAMPLE_REQUEST = exampleJson('sample-request.from-match-connect.json').originalMessage;
const TYPING_REQUEST = {
  ...SAMPLE_REQUEST,
  request: {
    requestId: 'ET-2027-3',
    resolutionRequired: { a: 'high', drb1: 'medium', dpb1: 'low' },
    institutionPaying: SAMPLE_REQUEST.request.institutionPaying,
    isUrgent: true,
  },
};
const HLA = {
  a: { dna: { field1: '01:01:01G', field2: '24:ABCD' } },
  b: { dna: { field1: '08:01', field2: '07:XX' } },
  drb1: { dna: { field1: '03:01', field2: '15:01' } },
};

describe.each(ZONES)('the hub has the donor, in $TZ, with a restart by $signal', ({ TZ, signal }) => {
  test('a typing request fans out, and the result and its later DONOR_CB go back as one message', async () => {
    const wmda = await startWmda();
    const gateway = await startGateway({ wmda, env: { TZ } });
    const { hub, api } = gateway;
    const partner = wmda.partner;

    const referenceMessageId = await partner.send('extendedTypingRequestRequest', TYPING_REQUEST);
    const request = await hub.next('TYP_REQ');
    expect(request).toMatchObject({ ...PAIR, REF_CODE: 'ET-2027-3', RESOLUT: 'H--M------L', URGENT: 'Y' });
    expect(hub.types()).toEqual(['NEW_ADD', 'PAT_UPD', 'PAT_STAT', 'TYP_REQ']);
    expect(await hub.next('PAT_UPD')).toMatchObject({ P_BIRTH_DATE: '19840229' });
    expect(await partner.responseTo(referenceMessageId)).toMatchObject({ responseType: 'acknowledge' });

    hub.send(typingResult({ ...PAIR, REF_CODE: 'ET-2027-3' }));
    await until('the result to wait', async () => (await api.messages('waiting')).length === 1);
    await gateway.restart(signal);
    hub.send(donor({ ...PAIR, DON_POOL: '9991' }));

    expect((await partner.next('extendedTypingDonorResponseRetrieve')).originalMessage).toMatchObject({
      response: { referenceMessageId, hlaNomenclatureVersion: '3', hla: HLA },
      patient: { wmdaId: 654321 },
      donor: { grid: PAIR.D_GRID, dateOfBirth: '1990-12-31', abo: 'O', rhesus: 'N', status: 'AV', hla: HLA },
    });
    await api.settled();
    expect(await partner.received('extendedTypingDonorResponseRetrieve')).toHaveLength(1);
    expect(hub.files).toHaveLength(1);
  });

  test("a sample request comes in, the hub reserves the donor, and the partner's result reaches the hub", async () => {
    const wmda = await startWmda();
    const gateway = await startGateway({ wmda, env: { TZ } });
    const { hub } = gateway;
    const partner = wmda.partner;

    const referenceMessageId = await partner.send('sampleRequestRequest', SAMPLE_REQUEST);
    expect(await hub.next('SMP_REQ')).toMatchObject({ ...PAIR, REC_DATE1: '20270119', ACC_DAYS: '0111100' });
    await partner.responseTo(referenceMessageId);
    await gateway.restart(signal);

    hub.send(donor({ ...PAIR, DON_POOL: '9991', D_STATUS: 'RS', D_STAT_END_DATE: '20270401' }));
    const { response, donor: reserved } = (await partner.next('reservationDonorResponseRetrieve')).originalMessage;
    expect(response).toMatchObject({ referenceMessageId, confirmed: true });
    expect(JSON.stringify(response)).toContain('"2027-04-01');
    expect(reserved).toMatchObject({ status: 'RS', reservedPatientWmdaId: 654321 });

    await partner.send('sampleResponseRequest', {
      response: { referenceMessageId, hlaNomenclatureVersion: '3', hla: HLA, donorStillOfInterest: 'N' },
      receivingRegistry: 9991,
      patient: { wmdaId: 654321 },
      donor: SAMPLE_REQUEST.donor,
    });
    const result = await hub.next('SMP_RES');
    expect(result).toMatchObject({ ...PAIR, REF_CODE: 'VT-2027-17', D_DNA_A2: '24:ABCD', DON_ACCPT: 'N' });
  });
});
