import { isCode } from '../../common/codes';
import { type FieldName, type FieldsInWork, fieldsOf } from '../../emdis';
import type { MessageDraft } from '../../match-connect/messages';
import type { AfterDelivery } from '../core/delivery';
import type { Inbound } from '../core/inbound';
import type { Outbound } from '../core/outbound';
import type { Translation } from '../core/translation';
import { closeRequest, updateRequest } from '../directory/requests';
import { directoryKey } from '../facts/facts';
import type { Correlation, Reference, Side } from '../facts/records';
import { describeGaps, type Gap, MISSING, refuseGaps } from '../fields/carry';
import { Hold, INCOMPLETE, OVERTAKEN, Refusal } from '../fields/stops';
import { requestOfPartnerMessage } from './find-inbound';
import { requestOfHubMessage } from './find-outbound';
import type { FollowUpDefinition } from './definition';

export function isFromItsSide(definition: FollowUpDefinition, request: Correlation, from: Side): boolean {
  return !definition.sender || (definition.sender === 'patient side') === (request.requester === from);
}

/** Whether a later message of the same sender has since said the same thing about the request. */
export function isSuperseded({ detail }: Correlation, says: string | undefined, entryId: string): boolean {
  return Number(detail.latest?.[says ?? ''] ?? 0) > Number(entryId);
}

export const SUPERSEDED_CAUSE = 'A later answer to its request has overtaken it';

/**
 * Closes the request if the message does that. One that is out of turn gets a note, for the receiver to judge. An
 * overtaken one is refused, unless it `onlyAdds` values of the donor that are still true. Gives what to remember.
 */
export function advanceRequest(
  t: Translation,
  definition: FollowUpDefinition,
  request: Correlation,
  from: Side,
  onlyAdds = false,
): Pick<Reference['detail'], 'closed' | 'says'> {
  const rightSide = isFromItsSide(definition, request, from);
  if (!rightSide) t.notes.push(`Out of turn: it should come from the ${definition.sender}`);
  if (definition.kinds && !definition.kinds.includes(request.kind))
    t.notes.push(`Out of turn: its request is of kind ${request.kind}`);
  if (request.state !== 'open') t.notes.push(`Late or repeated: its request was already ${request.state}`);
  const closes = rightSide && (definition.kinds?.[0] ?? request.kind) === request.kind ? definition.closes : undefined;
  const { id } = t.context.entry;
  const says =
    closes && closes !== 'cancelled'
      ? `${from} answer`
      : definition.isResult
        ? `${from} ${definition.connect}`
        : undefined;
  if (isSuperseded(request, says, id)) {
    if (!onlyAdds || request.state === 'rejected') throw new Refusal(OVERTAKEN, SUPERSEDED_CAUSE);
  } else if (says) updateRequest(t, request.id, { detail: { latest: { ...request.detail.latest, [says]: id } } });
  return { closed: closes !== undefined && closeRequest(t, request, closes), says };
}

/** A result that lacks what the other side requires goes as text at once, and is held to be completed. */
export function holdIncomplete(t: Outbound | Inbound, request: Correlation, gaps: Gap[], more: string[] = []): void {
  const lacksOnlyDate = gaps.every(({ name }) => name === 'D_EXTR_DATE');
  const cause = `Its content went as text, because ${describeGaps(gaps)}`;
  t.asText();
  t.additions.text.push(...more, `This came as text, because ${describeGaps(gaps)}.`);
  const key = request.requester === 'partner' ? directoryKey('donor', t.local.hubCode, request.donor) : undefined;
  t.ending = new Hold(lacksOnlyDate ? 'EXTRACTION_DATE_MISSING' : 'RESULT_INCOMPLETE', cause, key);
}

/** Refuses the hub's message if EMDIS itself requires what it lacks, or if it is no result. */
export function refuseInvalid(t: Outbound, definition: FollowUpDefinition, gaps: Gap[]): void {
  const invalid = ({ name, cause }: Gap): boolean =>
    cause === MISSING && !!fieldsOf(t.type)?.get(name as FieldName)?.required;
  refuseGaps(definition.isResult ? gaps.filter(invalid) : gaps);
}

/** A result that is sent whole makes void an earlier copy that was held as incomplete. */
export function supersede(t: Outbound): void {
  const { lane, id } = t.context.entry;
  for (const entry of lane ? t.facts.stopped.find('stoppedInLane', lane) : []) {
    const same = entry.type === t.type && entry.refCode === t.messageIds.refCode && Number(entry.id) < Number(id);
    if (same && isCode(entry.code, ...INCOMPLETE)) t.withdrawn.push(entry);
  }
}

/** Posts a follow-up that needs no donor block. Returns its request if it went whole. */
export function followUpFromHub(
  t: Outbound,
  definition: FollowUpDefinition,
  request = requestOfHubMessage(t),
  more: AfterDelivery = {},
): Correlation | undefined {
  const message: MessageDraft = t.citation();
  const gaps = t.carry(definition.table, definition.connect, message);
  refuseInvalid(t, definition, gaps);
  if (gaps.length > 0) return void holdIncomplete(t, request, gaps);
  if (definition.isResult) supersede(t);
  const posted = {
    ...advanceRequest(t, definition, request, 'hub'),
    frees: more.reservation?.does === 'end' || undefined,
  };
  t.post(definition.connect, message, { ...t.afterDelivery(posted), ...more });
  return request;
}

/** Writes a follow-up that has no donor block. Returns its request if it went whole. */
export function followUpFromPartner(
  t: Inbound,
  definition: FollowUpDefinition,
  request = requestOfPartnerMessage(t, definition.kinds),
  fields: FieldsInWork = {},
): Correlation | undefined {
  const gaps = t.carry(definition.table, definition.emdis, fields).filter(({ target }) => !fields[target as FieldName]);
  if (!definition.isResult) refuseGaps(gaps);
  if (gaps.length > 0) return void holdIncomplete(t, request, gaps);
  Object.assign(t.remembered, advanceRequest(t, definition, request, 'partner'));
  // The hub had a generic request only as text, so it knows no such REF_CODE.
  if (request.kind === 'generic') t.asText();
  else t.toHub(definition.emdis, fields);
  return request;
}
