import { rm } from 'node:fs/promises';
import { join } from 'node:path';
import type { Database } from '../../database/database';
import { unpack } from '../../database/encryption/stored-form';
import { MARK_FOLDER, SpoolMark } from '../../hub/spool/mark';
import { readInstallation } from '../../hub/spool/mark-queries';

/** A new sandbox knows none of the last run's patients and messages, so the gateway must forget them too. */
export async function forgetLastRun(database: Database, spool: string): Promise<void> {
  const [found] = await database.query<{ hasRun: boolean }>(`SELECT to_regclass('marker') IS NOT NULL AS "hasRun"`);
  // A real gateway's spool keeps its mark, and so is safe from the demo.
  if (found?.hasRun && (await readInstallation(database)).id === (await new SpoolMark(spool, []).database()))
    await rm(join(spool, MARK_FOLDER), { recursive: true });
  await database.query('DROP SCHEMA public CASCADE; CREATE SCHEMA public');
}

/** The body that was posted for a request, once Match-Connect has accepted it. */
export async function postedJson(database: Database, refCode: string): Promise<string | undefined> {
  const [entry] = await database.query<{ content: Buffer }>(
    "SELECT content FROM journal WHERE queue = 'wmda' AND state = 'done' AND ref_code = $1 ORDER BY id LIMIT 1",
    [refCode],
  );
  return entry && JSON.stringify(JSON.parse(unpack(entry.content).toString()), null, 2);
}
