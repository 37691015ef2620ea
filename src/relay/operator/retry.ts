import { Failure } from '../../common/failure';
import { CONNECT_TYPES } from '../../config/profile';
import type { Queue } from '../../store/journal';
import { laterVersions, lockHeld, makePending, type Mendable, type Placed, rewriteContext } from '../../store/mending';
import type { WmdaCall } from '../../translation/delivery';
import { laneKey } from '../../translation/lanes';
import type { Duty } from '../signals';
import { sourceOf } from '../translate/entries';
import { cancelledAmong } from './cancelled';
import { settleAccepted } from './delivered';
import type { Job } from './job';
import { UNMAPPED, whyNotRetry } from './rules';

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

/** Each of these replaces what the receiver knows of a patient or a donor, or of one request. */
const STATES_A_PARTY = ['PAT_UPD', 'PAT_STAT', 'DONOR_CB', 'patientUpdate'];
const STATES_A_RESULT = /^(TYP|SMP|IDM|RSV)_RES$|^(typing|sample|idm)Result$|^reservationResponse$/;

/** Where the entry stands, if an old copy of it must not follow a newer one. */
function placeOf(entry: Mendable, { mappings }: Job): Placed | [] {
  // One that was held for want of a mapping had no lane then.
  const { type, lane, donor, refCode } = entry.queue === 'translate' ? sourceOf(entry, mappings).address : entry;
  const place = { id: entry.id, queue: entry.queue, type, lane, donor };
  if (entry.state !== 'held' || !lane || entry.queue === 'legacy') return [];
  if (STATES_A_PARTY.includes(type)) return place;
  return refCode && STATES_A_RESULT.test(type) ? { ...place, refCode } : [];
}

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
  const { id, queue, lane, context } = entry;
  if (context.call) await rewriteContext(job.sql, id, { ...context, call: renewed(entry, context.call, job) });
  if (queue === 'translate' && lane) job.batch.wake(laneKey(lane));
  job.batch.duties.add(DUTIES[queue]);
}

function whyNotNow(job: Job, entry: Mendable, later?: string): Failure | undefined {
  if (entry.queue === 'wmda' && !job.scene(entry)) return UNMAPPED;
  const stale = `Entry ${later} has since carried newer data, which this one would overwrite. Discard it.`;
  return later && !(entry.queue === 'wmda' && entry.referenceMessageId) ? new Failure('SUPERSEDED', stale) : undefined;
}

/** `entries` are locked, and oldest first. */
export async function retryEntries(job: Job, entries: readonly Mendable[]): Promise<Retried> {
  const later = await laterVersions(
    job.sql,
    entries.filter((entry) => !whyNotRetry(entry)).flatMap((entry) => placeOf(entry, job)),
  );
  const cancelled = await cancelledAmong(job, entries);
  const result: Retried = { retried: [], skipped: [] };
  const pending: string[] = [];
  for (const entry of entries) {
    const { id, queue, referenceMessageId } = entry;
    const obstacle = whyNotRetry(entry) ?? cancelled.get(id) ?? whyNotNow(job, entry, later.get(id));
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
