import { existsSync } from 'node:fs';
import { cleanUp } from '../support/cleanup';
import { readFml } from '../support/fml';
import { startGateway, type TestGateway } from '../support/gateway';
import { example, exampleJson } from '../support/messages';
import type { ScriptedPartner } from '../support/partner';
import { until } from '../support/until';
import { startWmda } from '../support/wmda';

let gateway: TestGateway;
let partner: ScriptedPartner;

beforeAll(async () => {
  const wmda = await startWmda();
  gateway = await startGateway({ wmda, env: { BRIDGE_MAPPINGS_DIR: 'mappings' } });
  partner = wmda.partner;
});
afterAll(cleanUp);

test('the typing request becomes the JSON of the example', async () => {
  const path = gateway.hub.drop(example('typing-request.from-hub.msg'));

  const { originalMessage } = await partner.next('extendedTypingRequestRetrieve');
  expect(originalMessage).toEqual(exampleJson('typing-request.to-match-connect.json'));
  await gateway.hub.next('MSG_ACK', { ACK_ID: 'A0001' });
  await until('the file to be removed', () => !existsSync(path));
});

test('the sample request becomes the FML of the example, in one file', async () => {
  const { originalMessage } = exampleJson('sample-request.from-match-connect.json');
  const today = () => new Date().toISOString().slice(0, 10).replaceAll('-', '');
  const before = today();
  await partner.send('sampleRequestRequest', originalMessage);

  // The sandbox stamps the day of delivery itself.
  const { REQ_DATE } = await gateway.hub.next('SMP_REQ');
  expect([before, today()]).toContain(REQ_DATE);
  const expected = example('sample-request.to-hub.msg').toString('latin1').replace('20270112', REQ_DATE!);
  expect(gateway.hub.files.at(-1)?.statements).toEqual(readFml(expected));
});
