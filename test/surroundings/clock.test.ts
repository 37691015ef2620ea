import { join } from 'node:path';
import { setTimeout as pause } from 'node:timers/promises';
import { cleanUp } from '../support/cleanup';
import { query } from '../support/database';
import { startGateway, type TestGateway } from '../support/gateway';
import { patient, payer, typingRequest } from '../support/messages';
import { until } from '../support/until';
import { startWmda } from '../support/wmda';
import { arrived, sendRequest } from './requests';

const DAY_MS = 86_400_000;

afterEach(cleanUp);

/** Its patients' searches take two seconds. */
async function siteWhoseClockSteps(stepMs: number, env = {}) {
  const wmda = await startWmda({ registries: [{ ion: 9991 }, { ion: 9992, donors: 2 }], searchMs: 2000 });
  const NODE_OPTIONS = `--require ${JSON.stringify(join(__dirname, 'settable-clock.cjs'))}`;
  const gateway = await startGateway({ wmda, env: { NODE_OPTIONS, CLOCK_STEP_MS: String(stepMs), ...env } });
  return { wmda, gateway, setClock: () => process.kill(gateway.program.pid!, 'SIGUSR2') };
}

const waiting = (gateway: TestGateway) =>
  until('a waiting entry', async () => (await gateway.api.messages()).find(({ state }) => state === 'waiting'));

test('a clock that is set forward ends no wait and fails no search', async () => {
  const { wmda, gateway, setClock } = await siteWhoseClockSteps(DAY_MS, { BRIDGE_WAIT_MS: '60000' });
  gateway.hub.send(patient({ P_ID: 'XA1', P_MAX_DON_CB: '0' }), { type: 'PAT_STAT', P_ID: 'XA1', P_NEW_STAT: 'PRE' });
  gateway.hub.send(payer(), typingRequest({ REF_CODE: 'R1' }));
  await until('the search', () => wmda.patients.some(({ status }) => status !== 'NEW'));
  const before = await waiting(gateway);
  setClock();
  await pause(1500);

  const after = await waiting(gateway);
  expect((Date.parse(after.waitUntil) - Date.parse(before.waitUntil)) / 1000).toBeCloseTo(DAY_MS / 1000, 0);
  gateway.hub.send(patient());
  await arrived(wmda, 'R1');
  await gateway.hub.next('MATCH_SUM', { TOTAL_DR: '2' });
  expect(gateway.hub.types().filter((type) => type === 'MSG_DEN' || type === 'WARNING')).toEqual([]);
});

test('a clock that is set back prolongs no wait and stops no search', async () => {
  const { wmda, gateway, setClock } = await siteWhoseClockSteps(-DAY_MS, { BRIDGE_WAIT_MS: '3000' });
  gateway.hub.send(patient({ P_ID: 'XA1', P_MAX_DON_CB: '0' }), { type: 'PAT_STAT', P_ID: 'XA1', P_NEW_STAT: 'PRE' });
  gateway.hub.send(payer(), typingRequest({ REF_CODE: 'R1' }));
  await until('the search', () => wmda.patients.some(({ status }) => status !== 'NEW'));
  await waiting(gateway);
  setClock();
  expect(await gateway.hub.next('MSG_DEN')).toMatchObject({ REF_CODE: 'R1' });
  await until('the list', () => gateway.hub.types().includes('MATCH_SUM'));
});

test('a search goes on after a restart under a clock that has been set back', async () => {
  const { wmda, gateway } = await siteWhoseClockSteps(0, { CLOCK_AHEAD_MS: String(DAY_MS) });
  gateway.hub.send(patient({ P_ID: 'XA1', P_MAX_DON_CB: '0' }), { type: 'PAT_STAT', P_ID: 'XA1', P_NEW_STAT: 'PRE' });
  await until('the search', () => wmda.patients.some(({ status }) => status !== 'NEW'));
  await pause(500);
  await gateway.restart('SIGTERM', { CLOCK_AHEAD_MS: undefined });
  expect(await gateway.hub.next('MATCH_SUM')).toMatchObject({ TOTAL_DR: '2' });
});

test("a post is tried again in time though Postgres's clock is set back", async () => {
  const wmda = await startWmda();
  const gateway = await startGateway({ wmda, env: { BRIDGE_RETRY_MS: '2000' } });
  wmda.faults.add({ name: 'lostReply', path: 'extendedTypingRequestRequest', count: 1 });
  sendRequest(gateway, 'R1');
  const setBack = "UPDATE journal SET retry_at = retry_at + interval '1 day' WHERE retry_at IS NOT NULL RETURNING id";
  const { id } = await until('the failed post', async () => (await query(gateway.env.DATABASE_URL!, setBack))[0]);
  await until(
    'the second attempt',
    async () => (await gateway.api.messages()).find((one) => String(one.id) === id)?.state === 'done',
  );
  expect(wmda.posted.filter(({ body }: any) => body.request?.requestId === 'R1')).toHaveLength(2);
});
