import { setTimeout as pause } from 'node:timers/promises';
import { cleanUp } from '../support/cleanup';
import { query } from '../support/database';
import { PAIR, patient, typingRequest } from '../support/messages';
import { until } from '../support/until';
import { IONS } from '../support/wmda';
import { CrashSite } from './crash-site';
import { isPost, KILL_POINTS } from './kill-points';

let site: CrashSite;

beforeAll(async () => {
  site = await CrashSite.create({ seed: 4, patients: 4 });
  await site.gateway.start();
});
afterAll(cleanUp);

async function restartAndCount() {
  await site.gateway.start();
  const { breaches, counts } = await site.tally();
  expect(breaches).toEqual([]);
  return counts;
}

test('SIGTERM waits for the calls in progress, and leaves nothing in doubt', async () => {
  const { gateway, wmda } = site;
  const posting = new Promise<void>((resolve) => {
    wmda.hooks.after = async (call) => {
      if (!isPost(call)) return;
      resolve();
      await pause(300);
    };
  });
  expect(await site.busyUntil(posting.then(() => gateway.stop('SIGTERM')))).toBe(0);
  wmda.hooks.after = undefined;
  expect(await restartAndCount()).toMatchObject({ inDoubt: 0, postedAgain: 0 });
});

test.each(Object.entries(KILL_POINTS))('SIGKILL when %s', async (_name, point) => {
  await site.killAt(point);
  await restartAndCount();
});

test('SIGKILL at random moments, also amid the recovery from the last one', async () => {
  await site.killAtRandom(20);
  await site.gateway.start();
  await site.killAtRandom(2);
  await restartAndCount();
});

test('each message in doubt is logged under the id of its source, and counted in the status', async () => {
  const { gateway } = site;
  const flagged = await query(gateway.env.DATABASE_URL!, 'SELECT id, source_id FROM journal WHERE in_doubt');
  const logged = await until('a line about doubt', () => gateway.output.match(/^.*"in doubt".*$/gm));
  const sources = new Map(flagged.map(({ id, source_id }) => [id, source_id]));
  for (const { id, messageId } of logged.map((line) => JSON.parse(line))) {
    expect({ id, messageId }).toEqual({ id, messageId: sources.get(id) ?? 'the id of a flagged entry' });
  }
  expect((await gateway.api.get('/health/status')).body.inDoubt).toBe(flagged.length);
});

// Last, since the tally does not know of these messages.
test('an answer under the id that a crash kept from the gateway finds its request', async () => {
  const { gateway, wmda } = site;
  const ids = { ...PAIR, REF_CODE: 'UNSEEN' };
  wmda.hooks.after = async (call) => void (call.body.includes(ids.REF_CODE) && (await gateway.stop('SIGKILL')));
  gateway.hub.send(patient(), typingRequest(ids));
  await gateway.program.exited;
  wmda.hooks.after = undefined;

  const { body, meta } = wmda.posted.at(-1) as any;
  wmda.send(IONS.XB, 'requestRejectedRequest', {
    message: { referenceMessageId: meta.referenceMessageId, requestType: 'extendedTypingRequest', reason: 'OTH' },
    receivingRegistry: IONS.XA,
    patient: { wmdaId: body.patient.wmdaId },
    donor: body.donor,
  });
  await gateway.start();

  expect(await gateway.hub.next('NO_RES')).toMatchObject(ids);
});
