import type { Sql } from '../database/database';
import { writeFml } from '../emdis';

import { oweMail } from './queries/owed-mails';

/** The hub reads its mails strictly in order, so the number of a discarded one must still come. */

export async function fillNumber(sql: Sql, entryId: string): Promise<void> {
  const [sent] = await sql.query<{ partner: string; number: number }>(
    'SELECT partner, number::float8 AS number FROM ecs_sent WHERE entry_id = $1',
    [entryId],
  );
  if (sent) await oweMail(sql, { ...sent, series: 'message', task: 'resend', part: 0 }, { retryMs: 0 });
}

export function standInFor(partner: string, hubCode: string, entryId: string): Buffer {
  const fields = {
    HUB_SND: partner,
    HUB_RCV: hubCode,
    TXT_LINE1: `The gateway's operator discarded message ${entryId}.`,
    TXT_LINE2: 'This text takes its place.',
  };
  return writeFml([{ type: 'TXT_MSG', fields }]).bytes;
}
