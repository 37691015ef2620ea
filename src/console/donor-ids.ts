import type { MessageDetail } from '../api/messages/journal-reader';
import { isCode } from '../common/codes';
import type { Mappings } from '../config/mapping';
import type { Sql } from '../database/database';
import { isGrid } from '../emdis';
import { idByRule } from '../translation/directory/donor-ids';
import { statementsIn } from './markup/words';

/** The ids of a donor as a held message has them, and all that the directory has under any of them. */
export interface DonorIdsInView {
  /** Where the ids in `message` stand. */
  source: string;
  /** The hub codes of all registries. */
  owners: string[];
  message: { id?: string; connectId?: string };
  directory: { owner: string; id: string; alias: string | null }[];
}

function idsInMessage({ content, donor, direction, queue }: MessageDetail): DonorIdsInView['message'] {
  const fields = (content && statementsIn(content)[0]?.fields) ?? {};
  if (queue === 'translate' && direction === 'outbound')
    return { id: fields.D_ID ?? fields.CB_ID, connectId: fields.D_GRID?.toUpperCase() };
  return donor && (direction === 'inbound' || isGrid(donor)) ? { connectId: donor } : { id: donor ?? undefined };
}

/** Nothing, unless the entry is stopped over a donor's ids. */
export async function donorIdsOf(
  sql: Sql,
  entry: MessageDetail,
  { local, partners }: Mappings,
): Promise<DonorIdsInView | undefined> {
  const isStopped = entry.state === 'held' || entry.state === 'waiting';
  if (!isStopped || !isCode(entry.code, 'DONOR_UNKNOWN', 'DONOR_CONTRADICTION', 'GRID_UNKNOWN')) return undefined;
  const message = idsInMessage(entry);
  const derived =
    local.donorIdFromGrid && message.connectId && idByRule(local.donorIdFromGrid, message.connectId, local);
  const ids = [message.id, derived, entry.correlation?.donor].flatMap((id) => id || []);
  const directory = await donorsNamed(sql, [local.hubCode, entry.partner], ids, message.connectId);
  return { source: 'This message', message, directory, owners: [local, ...partners].map(({ hubCode }) => hubCode) };
}

export function donorsNamed(
  sql: Sql,
  owners: string[],
  ids: string[],
  connectId?: string,
): Promise<DonorIdsInView['directory']> {
  const donors = "SELECT owner, id, alias FROM directory WHERE kind = 'donor' AND owner = ANY ($1)";
  return sql.query(`${donors} AND id = ANY ($2) UNION ${donors} AND alias = $3 ORDER BY 1, 2`, [
    owners,
    ids,
    connectId,
  ]);
}
