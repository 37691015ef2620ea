import { join } from 'node:path';
import { setTimeout as pause } from 'node:timers/promises';
import { Failure } from '../../common/failure';
import { CorrelationRow } from '../../journal/entities';
import type { Gateway } from '../gateway';
import { postedJson } from './database';
import { type DemoHub, REF_CODE, REQUEST } from './hub';
import { PACKAGE_ROOT } from './settings';

const PATIENCE_MS = 60_000;

function show(heading: string, body: string): void {
  console.log(`\n${heading}\n\n${body.trimEnd().replace(/^/gm, '    ')}`);
}

export async function awaitStep(
  what: string,
  look: () => Promise<string | undefined> | string | undefined,
): Promise<string> {
  for (const deadline = performance.now() + PATIENCE_MS; performance.now() < deadline; await pause(50)) {
    const found = await look();
    if (found) return found;
  }
  throw new Failure('DEMO_STUCK', `The demo waited in vain for ${what}. Run it with LOG_LEVEL=debug to see why.`);
}

/** Sends one typing request, and shows each form that it takes. */
export async function play(hub: DemoHub, { database, dataSource }: Gateway): Promise<void> {
  hub.send();
  show(`1. Hub XA drops a TYP_REQ, with its payer and patient, into ${hub.outbox}:`, REQUEST);

  const json = await awaitStep('the request to be posted', () => postedJson(database, REF_CODE));
  show('2. The gateway posts it to the sandbox as a Match-Connect typing request:', json);

  const correlation = await awaitStep('the correlation', async () => {
    const found = await dataSource.manager.findOneBy(CorrelationRow, { refCode: REF_CODE });
    if (!found?.referenceMessageId) return undefined;
    const { refCode, referenceMessageId, partner } = found;
    return JSON.stringify({ refCode, referenceMessageId, partner }, null, 2);
  });
  show('3. It keeps the correlation between the REF_CODE and the id that Match-Connect gave:', correlation);

  const result = await awaitStep('the result', () => hub.collect('TYP_RES:', `"${REF_CODE}"`));
  show(`4. The sandbox's partner XB answers, and the hub collects the TYP_RES from ${hub.inbox}:`, result);
}

/** `token` is what to write after "Bearer". */
export function invite(hub: DemoHub, url: string, token: string): void {
  const copy = (example: string): string => `cp "${join(PACKAGE_ROOT, 'examples', example)}" "${hub.outbox}"`;
  show(`Now drop a .msg file of your own. Its answers appear in ${hub.inbox}:`, copy('typing-request.from-hub.msg'));
  show(
    "Next, this PAT_STAT brings that patient a match list. The sandbox's donors are made up, and it does no matching:",
    copy('match-list.from-hub.msg'),
  );
  const curl = `curl -H "Authorization: Bearer ${token}"`;
  show(
    'Then ask the gateway about it:',
    `${curl} "${url}/api/v1/correlations?refCode=XA27-0001"\ncurl ${url}/health/status`,
  );
  show(
    'Or sign in to the console. It has that conversation, an alert from WMDA, and one message that is held on purpose:',
    `Open   ${url}/console\nToken  ${token}`,
  );
  console.log(`\nThe gateway keeps serving at ${url}, against the sandbox. Its log follows; Ctrl-C stops it.`);
}
