import { resolve } from 'node:path';
import { IONS } from '../../promises/rig/ids';
import { prepareSite, type Site } from '../../promises/rig/site';
import { dataManager } from '../../promises/rig/uploads';
import { cleanUp } from '../../support/cleanup';
import { emptyDatabase } from '../../support/database';
import { type Env, Program } from '../../support/program';
import { readRows } from '../database';
import { type Dump, writeDump } from '../dump';
import { FORMS, SITE } from '../setting';
import { stateOf } from '../wmda-state';
import { askForDonors, beAskedForDonors, importInventory, talkOnEmdis } from './conversations';
import { leaveHeld, leaveUnsent, leaveUnwritten, leaveWaiting } from './mishaps';
import { readSchema } from './schema';

/**
 * Writes the files in ../dumps by driving an older build and killing it. Those in the repository are of commit 2df32ee:
 *
 *     OLD_PROGRAM=../old/dist/cli/main.js npx jest --config test/upgrade/make/jest.config.mjs
 */

function launch(words: string[], env: Env): Program {
  if (!process.env.OLD_PROGRAM) throw new Error("Set OLD_PROGRAM to the older build's dist/cli/main.js.");
  return new Program(process.execPath, [resolve(process.env.OLD_PROGRAM), ...words], env);
}

function requestsAt({ wmda }: Site): Dump['requests'] {
  const requests: Dump['requests'] = {};
  for (const { sender, receiver, path, body, meta } of wmda.posted) {
    const refCode = (body as any).request?.requestId;
    const partner = sender === IONS.XA ? receiver : sender;
    if (refCode) requests[`${partner} ${refCode}`] = { kind: path, id: meta.referenceMessageId, body };
  }
  return requests;
}

async function shownBy({ api }: Site): Promise<Pick<Dump, 'entries' | 'correlations'>> {
  const entries = [];
  for (const { id, state, type, partner } of await api.messages()) {
    const { content } = (await api.get(`/api/v1/messages/${id}`)).body;
    entries.push({ id, state, type, partner, content });
  }
  return { entries, correlations: await api.correlations({}) };
}

afterEach(cleanUp);

test.each(FORMS)('the $form dump', async ({ form, env }) => {
  const url = await emptyDatabase();
  const site = await prepareSite({ ...SITE, launch, env: { ...env, DATABASE_URL: url } });
  await importInventory(site);
  await site.start((await dataManager(site.wmda)).env);
  await askForDonors(site);
  await beAskedForDonors(site);
  await talkOnEmdis(site);
  await leaveHeld(site);
  await site.quiet();

  // From here on no wait and no call may time out, neither now nor after a restore.
  await site.stop();
  await site.start({ BRIDGE_WAIT_MS: '3600000', WMDA_TIMEOUT_MS: '600000' });
  await leaveWaiting(site);
  await leaveUnwritten(site);
  await leaveUnsent(site);
  const shown = await shownBy(site);
  await site.stop('SIGKILL');

  const around = { wmda: stateOf(site.wmda), requests: requestsAt(site), filesFromXb: site.hub.XB.files.length };
  const dump = JSON.stringify({ rows: await readRows(url), ...around, ...shown });
  // The trouble with the spool names its folder, which is a temporary one.
  writeDump(form, await readSchema(url), JSON.parse(dump.replaceAll(site.env.BRIDGE_SPOOL_DIR!, 'spool')));
});
