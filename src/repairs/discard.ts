import { isCode, relayedCode } from '../common/codes';
import { Failure } from '../common/failure';
import { giveUpRow } from '../journal/damaged-rows';
import { sourceOf } from '../journal/entries';
import type { Outcome } from '../translation/core/outcome';
import { followDelivery } from '../translation/deliveries/after-delivery';
import { discardForEcs } from '../translation/legacy/discard';
import { discardDelivery, discardSource, discardUnmapped, nothing } from '../translation/operator/discard';
import { mendFilesBehind } from './behind-discarded';
import { endedOf } from './delivered';
import { type EntryToRepair, rewriteContext, setDoubt } from './queries';
import type { Repair } from './repair';
import { canClearDoubt, DENIED, whyNotDiscard } from './rules';

export interface Discarded {
  id: string;
  /** The types of the messages by which the sender is told. */
  told: string[];
  /** The receiver may have it all the same. */
  inDoubt: boolean;
}

/** The hub may have this file. If it has not, the operator retries it, so a discard says that it has. */
const hubMayHaveIt = ({ queue, code }: EntryToRepair): boolean =>
  queue !== 'wmda' && isCode(code, 'SPOOL_IN_DOUBT', 'RESTORED');

function consequences(repair: Repair, entry: EntryToRepair): Outcome {
  const { queue, state, code = '', partner, context } = entry;
  const { sequel: afterDelivery = {} } = context;
  if (queue === 'translate') return discardSource(sourceOf(entry, repair.mappings), entry, repair.baseContext(entry));
  // The hub heard of a denial, or of a failed download, when the entry was held.
  if (queue === 'upload' || isCode(code, ...DENIED) || (afterDelivery.download && state === 'held')) return nothing();
  const translationContext = repair.translationContext(entry);
  if (queue === 'legacy') {
    const unsent = translationContext && entry.type !== 'document' && !hubMayHaveIt(entry);
    return unsent ? discardForEcs(entry.content, context.encoding, afterDelivery, translationContext) : nothing();
  }
  if (!translationContext) return discardUnmapped(afterDelivery, partner, repair.batch.facts);

  if (hubMayHaveIt(entry))
    return followDelivery({ ...endedOf(entry), result: { status: 'delivered' } }, translationContext);
  return discardDelivery(endedOf(entry), translationContext);
}

export async function discard(repair: Repair, id: string, reason: string): Promise<Discarded> {
  if (!reason.trim()) throw new Failure('BAD_REQUEST', 'Give a reason.');
  const entry = await repair.entry(id);
  const obstacle = whyNotDiscard(entry, repair.mappings, repair.settings);
  if (obstacle) throw obstacle;
  if (entry.context.row) repair.batch.wake(await giveUpRow(repair.sql, entry.context.row));
  const outcome = await repair.decide(() => consequences(repair, entry));
  const { cause } = entry;
  const code = entry.code === undefined ? undefined : relayedCode(entry.code);
  const inDoubt = entry.inDoubt || (entry.queue === 'wmda' && entry.referenceMessageId !== undefined);
  // Its code, cause and field account stay, to say why it was given up.
  const verdict = { state: 'discarded', account: undefined } as const;
  repair.batch.record('discard', entry, { ...outcome, state: 'done', code, cause }, 'discarded', verdict);
  await rewriteContext(repair.sql, id, { ...entry.context, discarded: { reason, by: repair.caller.name } });
  if (entry.queue === 'hub' && !hubMayHaveIt(entry)) await mendFilesBehind(repair, entry);
  await repair.audit('message.discard', { message: id });
  return { id, told: outcome.deliveries.map(({ type }) => type), inDoubt };
}

/** The request keeps its own flag, so that an answer under its first id is still adopted. */
export async function clearDoubt(repair: Repair, id: string): Promise<{ id: string }> {
  const entry = await repair.entry(id);
  if (!canClearDoubt(entry)) {
    const cause = entry.inDoubt ? 'It is not finished: wait for it, retry it or discard it.' : 'It is not in doubt.';
    throw new Failure('DOUBT_NOT_CLEARABLE', cause);
  }
  await setDoubt(repair.sql, id, false);
  await repair.audit('message.clear-doubt', { message: id });
  return { id };
}
