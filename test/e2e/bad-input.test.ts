import { cleanUp } from '../support/cleanup';
import { query } from '../support/database';
import { startGateway, type TestGateway } from '../support/gateway';
import { exampleJson, patient, payer, typingRequest } from '../support/messages';
import type { ScriptedPartner } from '../support/partner';
import { until } from '../support/until';
import { startWmda } from '../support/wmda';

let gateway: TestGateway;
let partner: ScriptedPartner;

beforeAll(async () => {
  const wmda = await startWmda();
  gateway = await startGateway({ wmda, env: { BRIDGE_WAIT_MS: '300' } });
  partner = wmda.partner;
  gateway.hub.send(payer(), patient());
});
afterAll(cleanUp);

test.each([
  ['RESOLUT', { REF_CODE: 'BAD-1', RESOLUT: 'HHH' }],
  ['REQ_DATE', { REF_CODE: 'BAD-2', REQ_DATE: '01/02/2027' }],
  ['INST_PAY', { REF_CODE: 'BAD-3', INST_PAY: 'XANEVERSENT' }],
])('a request with a bad %s gets a MSG_DEN that names it, and the next one goes out', async (field, changes) => {
  const good = { REF_CODE: `GOOD-${field}` };
  gateway.hub.send(typingRequest(changes), typingRequest(good));

  const denial = await gateway.hub.next('MSG_DEN', { REF_CODE: changes.REF_CODE });
  expect(denial).toMatchObject({ MSG_CODE: 'TYP_REQ', REMARK: expect.stringContaining(field) });
  const { originalMessage } = await partner.next('extendedTypingRequestRetrieve');
  expect(originalMessage.request.requestId).toBe(good.REF_CODE);
  const refused = { refCode: changes.REF_CODE, code: expect.any(String), cause: expect.stringContaining(field) };
  expect(await gateway.api.messages('refused')).toContainEqual(expect.objectContaining(refused));
});

test('a follow-up to a request that nobody knows is denied', async () => {
  const { donor } = exampleJson('sample-request.from-match-connect.json').originalMessage;
  const referenceMessageId = '0b9d1c1e-7a52-4c0f-8a55-3f1f6f0e2d44';
  const id = await partner.send('sampleResponseRequest', {
    response: { referenceMessageId, hlaNomenclatureVersion: '3', donorStillOfInterest: 'Y' },
    receivingRegistry: 9991,
    patient: { wmdaId: 654321 },
    donor,
  });

  const response = await partner.responseTo(id);
  expect(response).toMatchObject({ responseType: 'deny', remark: expect.stringContaining('referenceMessageId') });
  expect(gateway.hub.types()).not.toContain('SMP_RES');
});

test.each([
  ['a file that is not FML', 'Dear colleague, please find attached;'],
  ['a file that never ends', 'TYP_REQ: HUB_SND = "XA", HUB_RCV = "XB", REMARK = "cut sho'],
  ['a message for an unknown partner', 'PAT_STAT: HUB_SND = "XA", HUB_RCV = "ZZ", P_ID = "XA9", P_NEW_STAT = "ACT";'],
])('%s is held with its bytes, and the gateway goes on', async (_name, text) => {
  const { api, hub, env } = gateway;
  const before = (await api.messages('held')).length;
  hub.drop(text);

  const [held] = await until('a held entry', async () => {
    const found = await api.messages('held');
    return found.length > before && found;
  });
  expect(held).toMatchObject({ code: expect.any(String), cause: expect.any(String) });
  const [{ content }] = await query(env.DATABASE_URL!, 'SELECT content FROM journal WHERE id = $1', [held.id]);
  expect(content.toString()).toContain(text);
  const { body } = await api.get('/health/status');
  expect(body).toMatchObject({ status: 'degraded', backlog: { held: { count: before + 1 } } });

  hub.send(typingRequest({ REF_CODE: `AFTER-${before}` }));
  await partner.next('extendedTypingRequestRetrieve', ({ request }) => request.requestId === `AFTER-${before}`);
});
