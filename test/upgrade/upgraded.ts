import { IONS, type PartnerCode } from '../promises/rig/ids';
import type { Post } from '../promises/rig/partner';
import { prepareSite, type Site } from '../promises/rig/site';
import { type DataManager, dataManager } from '../promises/rig/uploads';
import type { Env } from '../support/program';
import { until } from '../support/until';
import { restore } from './database';
import { type Dump, readDump } from './dump';
import { movedToNow } from './moved-times';
import { SITE } from './setting';
import { bringBack } from './wmda-state';

export interface Upgraded {
  site: Site;
  dump: Dump;
  uploads: DataManager;
  /** A request from before the upgrade. */
  request(refCode: string, partner?: PartnerCode): Post;
  /** Waits until all is worked off but what waits for the hub. */
  idle(): Promise<void>;
}

/** Starts this checkout's build on what the old one left. WMDA and the spool work again. */
export async function upgrade(form: string, env: Env): Promise<Upgraded> {
  const { schema, dump: stored } = readDump(form);
  const dump = movedToNow(stored);
  const DATABASE_URL = await restore(schema, dump.rows);
  // A list without news is read only once in 120 polls.
  const pace = { BRIDGE_POLL_MS: '40', BRIDGE_WAIT_MS: '3600000' };
  const site = await prepareSite({ ...SITE, env: { ...env, ...pace, DATABASE_URL } });
  await bringBack(site.wmda, dump.wmda);
  const uploads = await dataManager(site.wmda);
  await site.start(uploads.env);

  async function idle(): Promise<void> {
    await site.takenIn();
    await until('the journal to have nothing pending', async () => (await site.api.messages('pending')).length === 0);
  }

  const request = (refCode: string, partner: PartnerCode = 'XB') => dump.requests[`${IONS[partner]} ${refCode}`]!;
  return { site, dump, uploads, request, idle };
}
