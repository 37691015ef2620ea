import { Failure } from '../common/failure';
import { CONNECT_TYPES } from '../config/profile';
import type { Queue } from '../journal/journal';
import { lockHeld, makePending, type Mendable, rewriteContext } from './queries';
import type { WmdaCall } from '../translation/core/delivery';
import { laneKey } from '../translation/facts/lanes';
import type { Duty } from '../runtime/signals';
import { settleAccepted } from './delivered';
import type { Job } from './job';
import { obstaclesTo } from './obstacles';

export interface Retried {
  retried: string[];
  /** Those that stay as they are, and why. */
  skipped: { id: string; code: string; cause: string }[];
}

const DUTIES: Record<Queue, Duty> = {
  translate: 'translate',
  hub: 'hub-delivery',
  wmda: 'wmda-delivery',
  upload: 'upload',
  legacy: 'legacy-delivery',
};

/** A call keeps its body, and takes its path from today's profile. */
function renewed({ type, content }: Mendable, call: WmdaCall, { mappings: { profile } }: Job): WmdaCall {
  if (call.name === 'download') return { ...call, path: profile.paths.downloadAttachment };
  const known = CONNECT_TYPES.find((one) => one === type);
  if (call.name === 'savePatient' || !known) return call;
  const { send, sendCord } = profile.messages[known];
  const isCord = /"donorType":\s*"cbu"|"cordId":/i.test(content.toString());
  return { ...call, path: (isCord && sendCord) || send || call.path };
}

async function startAgain(job: Job, entry: Mendable): Promise<void> {
  const { id, queue, state, lane, context } = entry;
  const sequel = state === 'held' && context.sequel ? { ...context.sequel, wasHeld: true } : context.sequel;
  if (sequel)
    await rewriteContext(job.sql, id, { ...context, sequel, call: context.call && renewed(entry, context.call, job) });
  if (queue === 'translate' && lane) job.batch.wake(laneKey(lane));
  job.batch.duties.add(DUTIES[queue]);
}

/** `entries` are locked, and oldest first. */
export async function retryEntries(job: Job, entries: readonly Mendable[]): Promise<Retried> {
  const obstacles = await obstaclesTo(job, entries);
  const result: Retried = { retried: [], skipped: [] };
  const pending: string[] = [];
  for (const entry of entries) {
    const { id, queue, referenceMessageId } = entry;
    const obstacle = obstacles.get(id);
    if (obstacle) {
      result.skipped.push({ id, code: obstacle.code, cause: obstacle.message });
      continue;
    }
    if (queue === 'wmda' && referenceMessageId) await settleAccepted(job, entry, referenceMessageId);
    else {
      await startAgain(job, entry);
      pending.push(id);
    }
    result.retried.push(id);
  }
  await makePending(job.sql, pending);
  return result;
}

export async function retryOne(job: Job, id: string): Promise<{ id: string }> {
  const [obstacle] = (await retryEntries(job, [await job.entry(id)])).skipped;
  if (obstacle) throw new Failure(obstacle.code, obstacle.cause);
  await job.audit('message.retry', { message: id });
  return { id };
}

export async function retryHeld(job: Job, code: string, partner?: string): Promise<Retried> {
  const result = await retryEntries(job, await lockHeld(job.sql, [code], partner));
  await job.audit('message.retry', { messages: result.retried });
  return result;
}
