import { isCode } from '../../common/codes';
import type { Delivery } from '../core/delivery';
import { UNANSWERED } from '../core/inbound';
import { type BaseContext, Translation } from '../core/translation';
import type { Stopped } from '../facts/records';
import { REPLIES } from '../facts/request-kinds';
import type { MessageIds } from '../fields/ids';
import { heldWords, INCOMPLETE, PASSED_ON } from '../fields/stops';
import type { Source } from './source';

/** An answer under a reused id would be taken to be about the other message. */
export function canAnswerPartner({ address, id }: Source, code: string): boolean {
  return !!id && !isCode(code, 'REFERENCE_REUSED') && !UNANSWERED.some((type) => type === address.type);
}

export function idsOfSource({ address: { patient, donor, refCode } }: Source): MessageIds {
  return { patient, refCode, donor: donor ? { id: donor, type: 'adult', connectId: '' } : undefined };
}

/** Tells the sender of a held message, wherever it can be told, and once for each code. */
export function warnOfHold(
  source: Source,
  direction: Stopped['direction'],
  { code = '', cause = '' }: { code?: string; cause?: string },
  base: BaseContext,
): Delivery[] {
  const { partner, fault, type } = source.address;
  if (!partner || fault || isCode(code, ...PASSED_ON)) return [];
  const { facts, entry } = base;
  const warned = { id: `warned ${entry.id} ${code}`, partner: partner.hubCode, entryId: entry.id };
  if (facts.reference(warned.partner, warned.id)) return [];
  facts.references.put({ ...warned, direction: 'outbound', detail: { types: [] } });
  const t = Object.assign(new Translation({ ...base, partner }), { messageIds: idsOfSource(source) });
  const words = isCode(code, ...INCOMPLETE, 'WITHDRAWAL_IN_DOUBT') ? cause : heldWords(cause);
  if (direction === 'outbound' && !REPLIES.includes(type)) t.replyToHub('WARNING', type, words);
  if (direction === 'inbound' && canAnswerPartner(source, code)) {
    t.respond({ id: source.id as string, retrievedAt: base.entry.receivedAt.toISOString() }, 'warning', words);
  }
  return t.deliveries();
}
