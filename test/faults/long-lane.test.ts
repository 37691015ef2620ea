import { setTimeout as pause } from 'node:timers/promises';
import { cleanUp } from '../support/cleanup';
import { startGateway } from '../support/gateway';
import { PAIR, patient, payer, typingRequest } from '../support/messages';
import { until } from '../support/until';
import { startWmda } from '../support/wmda';

afterAll(cleanUp);

const request = (number: number) => typingRequest({ REF_CODE: `R${number}` });
const cancellation = (number: number) => ({
  type: 'REQ_CAN',
  ...PAIR,
  REF_CODE: `R${number}`,
  REQ_TYPE: 'TYP',
  REASON_CNCL: 'FND',
});
const range = (first: number, length: number) => Array.from({ length }, (_, at) => first + at);

test('a long row of requests and cancellations keeps its order, also towards what joins it, and is logged once', async () => {
  const wmda = await startWmda();
  const gateway = await startGateway({ wmda });
  const pairs = (numbers: number[]) => numbers.flatMap((number) => [request(number), cancellation(number)]);
  // The stretch without a cancellation is longer than what is woken at one time.
  const rows = [
    [...pairs(range(0, 30)), ...range(30, 20).map(request), ...pairs(range(50, 10))],
    ...range(60, 15).map((number) => pairs([number])),
  ];
  gateway.hub.send(payer(), patient());
  for (const row of rows) {
    gateway.hub.send(...row);
    await pause(60);
  }
  await until('all posts', () => wmda.posted.length >= rows.flat().length);
  const arrived = (await gateway.api.messages())
    .filter(({ queue, type }) => queue === 'wmda' && type !== 'patient')
    .reverse();
  expect(arrived.map(({ type, refCode }) => `${type === 'cancellation' ? 'REQ_CAN' : 'TYP_REQ'} ${refCode}`)).toEqual(
    rows.flat().map(({ type, REF_CODE }: any) => `${type} ${REF_CODE}`),
  );
  expect(gateway.logs().filter(({ msg }) => msg === 'waiting').length).toBeLessThan(3 * rows.flat().length);
});
