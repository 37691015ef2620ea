import type { Ended } from '../translation/core/delivery';
import { followDelivery } from '../translation/deliveries/after-delivery';
import type { EntryToRepair } from './queries';
import type { Repair } from './repair';
import { UNMAPPED } from './rules';

export function endedOf({
  id,
  sourceId = id,
  patient,
  refCode,
  inDoubt,
  state,
  context,
}: EntryToRepair): Omit<Ended, 'result'> {
  return { sourceId, patient, refCode, inDoubt, afterDelivery: { ...context.sequel, wasHeld: state === 'held' } };
}

/** Ends a post that Match-Connect is known to have under this id, without sending it again. */
export async function recordAccepted(repair: Repair, post: EntryToRepair, referenceMessageId: string): Promise<void> {
  const translationContext = repair.translationContext(post);
  if (!translationContext) throw UNMAPPED;
  const result = { status: 'delivered', referenceMessageId } as const;
  const outcome = await repair.decide(() => followDelivery({ ...endedOf(post), result }, translationContext));
  repair.batch.record('endDelivery', post, outcome, 'delivered', { referenceMessageId, account: undefined });
}
