import type { Mendable } from './queries';
import type { Ended } from '../translation/core/delivery';
import { settle } from '../translation/deliveries/after-delivery';
import type { Job } from './job';
import { UNMAPPED } from './rules';

export function endedOf({
  id,
  sourceId = id,
  patient,
  refCode,
  inDoubt,
  state,
  context,
}: Mendable): Omit<Ended, 'result'> {
  return { sourceId, patient, refCode, inDoubt, sequel: { ...context.sequel, wasHeld: state === 'held' } };
}

/** Ends a post that Match-Connect is known to have under this id, without sending it again. */
export async function settleAccepted(job: Job, post: Mendable, referenceMessageId: string): Promise<void> {
  const scene = job.scene(post);
  if (!scene) throw UNMAPPED;
  const result = { fate: 'delivered', referenceMessageId } as const;
  const outcome = await job.decide(() => settle({ ...endedOf(post), result }, scene));
  job.batch.record(post, outcome, 'delivered', { referenceMessageId, account: undefined });
}
