import type { ErrorCode } from '../common/codes';
import { Failure } from '../common/failure';
import { CONNECT_TYPES } from '../config/profile';
import type { Queue } from '../journal/journal';
import type { WorkerName } from '../runtime/signals';
import type { WmdaCall } from '../translation/core/delivery';
import { laneKey } from '../translation/facts/lanes';
import { recordAccepted } from './delivered';
import { obstaclesTo } from './obstacles';
import { type EntryToRepair, lockHeld, makePending, rewriteContext } from './queries';
import type { Repair } from './repair';

export interface Retried {
  retried: string[];
  /** Those that stay as they are, and why. */
  skipped: { id: string; code: ErrorCode; cause: string }[];
}

const WORKER_OF_QUEUE: Record<Queue, WorkerName> = {
  translate: 'translate',
  hub: 'hub-delivery',
  wmda: 'wmda-delivery',
  upload: 'upload',
  legacy: 'legacy-delivery',
};

/** A call keeps its body, and takes its path from today's profile. */
function renewed({ type, content }: EntryToRepair, call: WmdaCall, { mappings: { profile } }: Repair): WmdaCall {
  if (call.name === 'download') return { ...call, path: profile.paths.downloadAttachment };
  const known = CONNECT_TYPES.find((one) => one === type);
  if (call.name === 'savePatient' || !known) return call;
  const { send, sendCord } = profile.messages[known];
  const isCord = /"donorType":\s*"cbu"|"cordId":/i.test(content.toString());
  return { ...call, path: (isCord && sendCord) || send || call.path };
}

async function startAgain(repair: Repair, entry: EntryToRepair): Promise<void> {
  const { id, queue, state, lane, context } = entry;
  const afterDelivery = state === 'held' && context.sequel ? { ...context.sequel, wasHeld: true } : context.sequel;
  if (afterDelivery)
    await rewriteContext(repair.sql, id, {
      ...context,
      sequel: afterDelivery,
      call: context.call && renewed(entry, context.call, repair),
    });
  if (queue === 'translate' && lane) repair.batch.wake(laneKey(lane));
  repair.batch.workersToWake.add(WORKER_OF_QUEUE[queue]);
}

/** `entries` are locked, and oldest first. */
export async function retryEntries(repair: Repair, entries: readonly EntryToRepair[]): Promise<Retried> {
  const obstacles = await obstaclesTo(repair, entries);
  const result: Retried = { retried: [], skipped: [] };
  const pending: string[] = [];
  for (const entry of entries) {
    const { id, queue, referenceMessageId } = entry;
    const obstacle = obstacles.get(id);
    if (obstacle) {
      result.skipped.push({ id, code: obstacle.code, cause: obstacle.message });
      continue;
    }
    if (queue === 'wmda' && referenceMessageId) await recordAccepted(repair, entry, referenceMessageId);
    else {
      await startAgain(repair, entry);
      pending.push(id);
    }
    result.retried.push(id);
  }
  await makePending(repair.sql, pending);
  return result;
}

export async function retryOne(repair: Repair, id: string): Promise<{ id: string }> {
  const [obstacle] = (await retryEntries(repair, [await repair.entry(id)])).skipped;
  if (obstacle) throw new Failure(obstacle.code, obstacle.cause);
  await repair.audit('message.retry', { message: id });
  return { id };
}

export async function retryHeld(repair: Repair, code: string, partner?: string): Promise<Retried> {
  const result = await retryEntries(repair, await lockHeld(repair.sql, [code], partner));
  await repair.audit('message.retry', { messages: result.retried });
  return result;
}

export async function retryMany(repair: Repair, ids: readonly string[]): Promise<Retried> {
  const entries: EntryToRepair[] = [];
  for (const id of [...new Set(ids)].sort((a, b) => Number(a) - Number(b))) entries.push(await repair.entry(id));
  const result = await retryEntries(repair, entries);
  await repair.audit('message.retry', { messages: result.retried });
  return result;
}
