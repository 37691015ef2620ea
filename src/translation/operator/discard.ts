import { REPLIES } from '../addressing';
import { postedKey, requestKey } from '../correlation/requests';
import type { Sequel } from '../delivery';
import type { Facts } from '../facts/facts';
import { UNANSWERED } from '../inbound';
import { INCOMPLETE, laneKey } from '../lanes';
import { hasPassed } from '../legacy/pass';
import { countAsUnsent, topicOfAnswered, undo } from '../messages/responses';
import { type Outcome, outcomeOf } from '../outcome';
import { DISCARDED, type Ended, settle } from '../settle';
import type { Source } from '../source';
import { type Scene, Translation } from '../translation';

/** What follows when an operator gives a message up. The operator's reason stays inside the gateway. */

const WORDS = "The gateway's operator discarded it";
const AS_TEXT = 'It was passed on only as text, since it is incomplete';

export function nothing(wakes: string[] = []): Outcome {
  return { state: 'done', deliveries: [], withdrawn: [], wakes };
}

function tellHub(t: Translation, { address: { type, donor }, ackId }: Source, code: string): void {
  if (REPLIES.includes(type)) return;
  if (donor) t.topic.donor = { id: donor, type: 'adult', connectId: '' };
  // These have had their effect, and MSG_DEN would make the hub believe otherwise.
  const tookEffect = INCOMPLETE.includes(code) || code === 'WITHDRAWAL_IN_DOUBT';
  if (hasPassed(t.scene)) return t.replyToHub('WARNING', type, `It went on EMDIS only. ${WORDS}`);
  if (!tookEffect) return t.replyToHub('MSG_DEN', type, WORDS);
  if (INCOMPLETE.includes(code)) t.replyToHub('WARNING', type, AS_TEXT);
  if (ackId) t.acknowledgeToHub(ackId);
}

function tellPartner(t: Translation, { address, id }: Source, code: string): void {
  // An answer under a reused id would be taken to be about the other message.
  if (!id || code === 'REFERENCE_REUSED' || UNANSWERED.some((type) => type === address.type)) return;
  const to = { id, retrievedAt: t.scene.entry.receivedAt.toISOString() };
  if (INCOMPLETE.includes(code)) t.respond(to, 'warning', AS_TEXT);
  else t.respond(to, 'deny', WORDS);
}

/** A message that was not translated. Its sender is told, unless it is unknown or may not be answered. */
export function discardSource(
  source: Source,
  { direction, code = '', lane }: { direction: 'outbound' | 'inbound'; code?: string; lane?: string },
  setting: Omit<Scene, 'partner'>,
): Outcome {
  const { partner, fault, patient, refCode } = source.address;
  const wakes = lane ? [laneKey(lane)] : [];
  if (!partner || fault) return nothing(wakes);
  const t = new Translation({ ...setting, partner });
  t.topic = { patient, refCode };
  t.wakes.push(...wakes, requestKey(partner.hubCode, (direction === 'outbound' ? refCode : source.id) ?? ''));
  (direction === 'outbound' ? tellHub : tellPartner)(t, source, code);
  return outcomeOf(t);
}

/** A call to WMDA ends as if WMDA had rejected it. */
export function discardCall(ended: Omit<Ended, 'result'>, scene: Scene): Outcome {
  const cause = ended.inDoubt ? `${WORDS}. The partner may have it all the same` : WORDS;
  return settle({ ...ended, result: { fate: 'rejected', code: DISCARDED, cause } }, scene);
}

/** A file for the hub ends as if the hub had denied all that is in it. */
export function discardHubFile({ acknowledge }: Sequel, scene: Scene): Outcome {
  const t = new Translation(scene);
  const reference = acknowledge && t.facts.reference(t.partner.hubCode, acknowledge.id);
  if (!acknowledge || !reference) return nothing();
  t.topic = topicOfAnswered(t, reference);
  t.respond(acknowledge, 'deny', WORDS);
  for (const type of reference.detail.types) countAsUnsent(t, type, reference);
  undo(t, reference);
  return outcomeOf(t);
}

/** Without the partner's mapping nobody can be told, but the request must not stay open. */
export function discardUnmapped(
  { posted, correlationId, acknowledge }: Sequel,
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
