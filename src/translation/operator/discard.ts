import { isCode } from '../../common/codes';
import { type AfterDelivery, DISCARDED, type Ended } from '../core/delivery';
import { type Outcome, outcomeOf } from '../core/outcome';
import { type BaseContext, Translation, type TranslationContext } from '../core/translation';
import { followDelivery } from '../deliveries/after-delivery';
import { hasPassed } from '../directory/on-emdis';
import { postedKey, requestKey } from '../directory/requests';
import type { Facts } from '../facts/facts';
import { laneKey } from '../facts/lanes';
import { type EntryType, HUB_REQUESTS, REPLIES } from '../facts/request-kinds';
import { INCOMPLETE, PASSED_ON } from '../fields/stops';
import { notePatientDenied, patientKey } from '../parties/registration';
import type { Address } from '../sources/addressing';
import { canAnswerPartner, idsOfSource } from '../sources/held';
import { type Source, versionOfSource } from '../sources/source';

/** What follows when an operator gives a message up. The operator's reason stays inside the gateway. */

const WORDS = "The gateway's operator discarded it";

export function nothing(wakes: string[] = []): Outcome {
  return { state: 'done', deliveries: [], withdrawn: [], wakes };
}

function tellHub(t: Translation, source: Source, code: string): void {
  const { type } = source.address;
  const ackId = source.kind === 'hub' ? source.item.statement.fields.ACK_ID : undefined;
  if (REPLIES.includes(type)) return;
  if (hasPassed(t.context)) return t.replyToHub('WARNING', type, `It went on EMDIS only. ${WORDS}`);
  // These have had their effect and their WARNING, and MSG_DEN would make the hub believe otherwise.
  if (!isCode(code, ...INCOMPLETE, 'WITHDRAWAL_IN_DOUBT')) t.replyToHub('MSG_DEN', type, WORDS);
  else if (ackId) t.acknowledgeToHub(ackId);
}

function tellPartner(t: Translation, source: Source, code: string): void {
  if (!canAnswerPartner(source, code) || isCode(code, ...INCOMPLETE, ...PASSED_ON)) return;
  t.respond({ id: source.id as string, retrievedAt: t.context.entry.receivedAt.toISOString() }, 'deny', WORDS);
}

/** The requests that waited for a discarded PAT_UPD must not go with the HLA that it was to replace. */
function denyPatients({ updates }: Source, base: BaseContext): string[] {
  const [partner] = base.mappings.partners;
  if (!updates || !partner) return [];
  const t = new Translation({ ...base, partner });
  for (const id of updates.patients)
    notePatientDenied(t, id, "the gateway's operator discarded it", updates.statement?.fields);
  return updates.patients.map((id) => patientKey(t, id));
}

/** A message that was not translated. Its sender is told, unless it is unknown or may not be answered. */
export function discardSource(
  source: Source,
  { direction, code = '', lane }: { direction: 'outbound' | 'inbound'; code?: string; lane?: string },
  given: BaseContext,
): Outcome {
  const { partner, fault, refCode } = source.address;
  const base = { ...given, entry: { ...given.entry, version: versionOfSource(source, given.entry) } };
  const wakes = [...(lane ? [laneKey(lane)] : []), ...denyPatients(source, base)];
  if (!partner || fault) return nothing(wakes);
  const t = new Translation({ ...base, partner });
  t.messageIds = idsOfSource(source);
  t.wakes.push(...wakes, requestKey(partner.hubCode, (direction === 'outbound' ? refCode : source.id) ?? ''));
  (direction === 'outbound' ? tellHub : tellPartner)(t, source, code);
  return outcomeOf(t);
}

/** A call to WMDA or a file for the hub ends as if its receiver had rejected it. */
export function discardDelivery(ended: Omit<Ended, 'result'>, context: TranslationContext): Outcome {
  const cause = ended.inDoubt ? `${WORDS}. The partner may have it all the same` : WORDS;
  return followDelivery({ ...ended, result: { status: 'rejected', code: DISCARDED, cause } }, context);
}

/** Without the partner's mapping nobody can be told, but the request must not stay open. */
export function discardUnmapped(
  { posted, correlationId, acknowledge }: AfterDelivery,
  partner: string,
  facts: Facts,
): Outcome {
  const reference = acknowledge && facts.reference(partner, acknowledge.id);
  const isRequest = (posted ?? reference?.detail)?.role === 'request';
  const request = isRequest ? facts.correlation(correlationId ?? reference?.correlationId) : undefined;
  if (!request) return nothing();
  facts.correlations.put({ ...request, state: 'denied' });
  return nothing([postedKey(request.id)]);
}

export const CANCELLING: EntryType[] = ['REQ_CAN', 'PAT_STAT', 'cancellation', 'release'];

/** Whether the later message, were it translated, would be meant for this request. */
export function cancels(later: Address, { address: request, id }: Source): boolean {
  if (!request.partner || later.partner !== request.partner) return false;
  if (!HUB_REQUESTS.includes(request.type)) return later.nature === 'withdrawal' && !!id && later.cites === id;
  if (later.patient !== request.patient) return false;
  if (later.stops) return request.type !== 'WOR_REQ';
  return later.type === 'REQ_CAN' && later.refCode === request.refCode;
}
