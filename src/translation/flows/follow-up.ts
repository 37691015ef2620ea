import { isCode } from '../../common/codes';
import { type FieldName, type FieldsInWork, fieldsOf } from '../../emdis';
import type { MessageDraft } from '../../match-connect/messages';
import type { Sequel } from '../core/delivery';
import type { Inbound } from '../core/inbound';
import type { Outbound } from '../core/outbound';
import type { Translation } from '../core/translation';
import { closeRequest, updateRequest } from '../directory/requests';
import { listingKey } from '../facts/facts';
import type { Correlation, Reference, Side } from '../facts/records';
import { describeGaps, type Gap, MISSING, refuseGaps } from '../fields/carry';
import { Hold, INCOMPLETE, OVERTAKEN, Refusal } from '../fields/stops';
import { requestOfPartnerMessage } from './find-inbound';
import { requestOfHubMessage } from './find-outbound';
import type { FollowUpForm } from './form';

export function isFromItsSide(form: FollowUpForm, request: Correlation, from: Side): boolean {
  return !form.sender || (form.sender === 'patient side') === (request.requester === from);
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
export function takeTurn(
  t: Translation,
  form: FollowUpForm,
  request: Correlation,
  from: Side,
  onlyAdds = false,
): Pick<Reference['detail'], 'closed' | 'says'> {
  const rightSide = isFromItsSide(form, request, from);
  if (!rightSide) t.notes.push(`Out of turn: it should come from the ${form.sender}`);
  if (form.kinds && !form.kinds.includes(request.kind))
    t.notes.push(`Out of turn: its request is of kind ${request.kind}`);
  if (request.state !== 'open') t.notes.push(`Late or repeated: its request was already ${request.state}`);
  const closes = rightSide && (form.kinds?.[0] ?? request.kind) === request.kind ? form.closes : undefined;
  const { id } = t.scene.entry;
  const says =
    closes && closes !== 'cancelled' ? `${from} answer` : form.isResult ? `${from} ${form.connect}` : undefined;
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
  t.said.text.push(...more, `This came as text, because ${describeGaps(gaps)}.`);
  const key = request.requester === 'partner' ? listingKey('donor', t.local.hubCode, request.donor) : undefined;
  t.ending = new Hold(lacksOnlyDate ? 'EXTRACTION_DATE_MISSING' : 'RESULT_INCOMPLETE', cause, key);
}

/** Refuses the hub's message if EMDIS itself requires what it lacks, or if it is no result. */
export function refuseInvalid(t: Outbound, form: FollowUpForm, gaps: Gap[]): void {
  const invalid = ({ name, cause }: Gap): boolean =>
    cause === MISSING && !!fieldsOf(t.type)?.get(name as FieldName)?.required;
  refuseGaps(form.isResult ? gaps.filter(invalid) : gaps);
}

/** A result that is sent whole makes void an earlier copy that was held as incomplete. */
export function supersede(t: Outbound): void {
  const { lane, id } = t.scene.entry;
  for (const entry of lane ? t.facts.stopped.find('stoppedInLane', lane) : []) {
    const same = entry.type === t.type && entry.refCode === t.topic.refCode && Number(entry.id) < Number(id);
    if (same && isCode(entry.code, ...INCOMPLETE)) t.withdrawn.push(entry);
  }
}

/** Posts a follow-up that needs no donor block. Returns its request if it went whole. */
export function followUpFromHub(
  t: Outbound,
  form: FollowUpForm,
  request = requestOfHubMessage(t),
  more: Sequel = {},
): Correlation | undefined {
  const message: MessageDraft = t.citation();
  const gaps = t.carry(form.table, form.connect, message);
  refuseInvalid(t, form, gaps);
  if (gaps.length > 0) return void holdIncomplete(t, request, gaps);
  if (form.isResult) supersede(t);
  const posted = { ...takeTurn(t, form, request, 'hub'), frees: more.reservation?.does === 'end' || undefined };
  t.post(form.connect, message, { ...t.sequel(posted), ...more });
  return request;
}

/** Writes a follow-up that has no donor block. Returns its request if it went whole. */
export function followUpFromPartner(
  t: Inbound,
  form: FollowUpForm,
  request = requestOfPartnerMessage(t, form.kinds),
  fields: FieldsInWork = {},
): Correlation | undefined {
  const gaps = t.carry(form.table, form.emdis, fields).filter(({ target }) => !fields[target as FieldName]);
  if (!form.isResult) refuseGaps(gaps);
  if (gaps.length > 0) return void holdIncomplete(t, request, gaps);
  Object.assign(t.remembered, takeTurn(t, form, request, 'partner'));
  // The hub had a generic request only as text, so it knows no such REF_CODE.
  if (request.kind === 'generic') t.asText();
  else t.toHub(form.emdis, fields);
  return request;
}
