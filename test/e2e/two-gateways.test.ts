import { cleanUp } from '../support/cleanup';
import type { Statement } from '../support/fml';
import { startGateway, type TestGateway } from '../support/gateway';
import * as say from '../support/messages';
import { startWmda } from '../support/wmda';
import { ZONES } from '../support/zones';

let patientSide: TestGateway;
let donorSide: TestGateway;

beforeAll(async () => {
  const wmda = await startWmda();
  [patientSide, donorSide] = await Promise.all([
    startGateway({ wmda, hubCode: 'XA', env: { TZ: ZONES[0].TZ } }),
    startGateway({ wmda, hubCode: 'XB', env: { TZ: ZONES[1].TZ } }),
  ]);
});
afterAll(cleanUp);

/** Sends the statements, and expects the other hub to get each of them with the same values. */
async function carry(from: TestGateway, to: TestGateway, ...statements: Statement[]): Promise<void> {
  from.hub.send(...statements);
  // REQ_DATE is the day of delivery, and a remark can gain words.
  for (const { REQ_DATE: _date, REMARK = '', ...values } of statements) {
    const received = await to.hub.next(values.type, values.INST_ID ? { INST_ID: values.INST_ID } : {});
    expect(received).toMatchObject({ ...values, HUB_SND: from.hub.hubCode, HUB_RCV: to.hub.hubCode });
    expect(received.REMARK ?? '').toContain(REMARK);
  }
}

test('two hubs hold a conversation, and each gets the values that the other sent', async () => {
  await carry(patientSide, donorSide, say.payer(), say.patient(), say.typingRequest());
  await carry(donorSide, patientSide, say.typingResult({ D_DPB11: '04:01', D_DPB12: 'NEW' }), say.donor());

  await carry(patientSide, donorSide, say.lab(), say.sampleRequest());
  await carry(donorSide, patientSide, say.donor({ D_STATUS: 'RS', D_STAT_END_DATE: '20270401' }));
  await carry(patientSide, donorSide, say.sampleResult({ D_ABO: 'ON' }));

  await carry(patientSide, donorSide, say.typingRequest({ REF_CODE: 'XA27-T2', RESOLUT: '--------H--' }));
  const rejection = { type: 'NO_RES', ...say.PAIR, REF_CODE: 'XA27-T2', REQ_TYPE: 'TYP', REASON: 'MM' };
  await carry(donorSide, patientSide, rejection);

  for (const { api, hub } of [patientSide, donorSide]) {
    await api.settled();
    expect(await api.messages('held')).toEqual([]);
    expect(hub.types()).not.toContain('MSG_DEN');
  }
  const [sent] = await patientSide.api.correlations({ refCode: 'XA27-T1' });
  const [received] = await donorSide.api.correlations({ referenceMessageId: sent.referenceMessageId });
  expect(received).toMatchObject({ refCode: 'XA27-T1', partner: 'XA', requester: 'partner' });
});

test("one hub's MSG_DEN reaches the other as a MSG_DEN", async () => {
  const ids = { ...say.PAIR, P_ID: 'XA000124', REF_CODE: 'XA27-T3' };
  patientSide.hub.send(say.payer(), say.patient({ P_ID: ids.P_ID }), say.typingRequest(ids));
  await donorSide.hub.next('TYP_REQ', ids);

  donorSide.hub.send({ type: 'MSG_DEN', ...ids, MSG_CODE: 'TYP_REQ', ORG_DEN: 'XB', REMARK: 'Not offered here' });

  const denial = await patientSide.hub.next('MSG_DEN', { REF_CODE: 'XA27-T3', MSG_CODE: 'TYP_REQ' });
  expect(denial.REMARK).toContain('Not offered here');
});
