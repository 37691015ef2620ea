import type { JsonObject } from '../../common/json';
import { fieldsOf } from '../../emdis';
import { requestOfPartnerMessage } from '../correlation/find-inbound';
import { requestOfHubMessage } from '../correlation/find-outbound';
import { closeRequest } from '../correlation/requests';
import { listingKey } from '../facts/facts';
import type { Correlation, Side } from '../facts/records';
import { describeGaps, type Gap, MISSING, refuseGaps } from '../fields/carry';
import type { Inbound } from '../inbound';
import { INCOMPLETE } from '../lanes';
import type { Outbound } from '../outbound';
import { Hold } from '../stops';
import type { Translation } from '../translation';
import type { FollowUpForm } from './form';

export function isFromItsSide(form: FollowUpForm, request: Correlation, from: Side): boolean {
  return !form.sender || (form.sender === 'patient side') === (request.requester === from);
}

/** Closes the request if the message does that. One that is out of turn gets a note, for the receiver to judge. */
export function takeTurn(t: Translation, form: FollowUpForm, request: Correlation, from: Side): boolean {
  const rightSide = isFromItsSide(form, request, from);
  if (!rightSide) t.notes.push(`Out of turn: it should come from the ${form.sender}`);
  if (form.kinds && !form.kinds.includes(request.kind))
    t.notes.push(`Out of turn: its request is of kind ${request.kind}`);
  if (request.state !== 'open') t.notes.push(`Late or repeated: its request was already ${request.state}`);
  const closes = rightSide && (form.kinds?.[0] ?? request.kind) === request.kind ? form.closes : undefined;
  return closes !== undefined && closeRequest(t, request, closes);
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
  const invalid = ({ name, cause }: Gap): boolean => cause === MISSING && !!fieldsOf(t.type)?.get(name)?.required;
  refuseGaps(form.isResult ? gaps.filter(invalid) : gaps);
}

/** A result that is sent whole makes void an earlier copy that was held as incomplete. */
export function supersede(t: Outbound): void {
  const { lane, id } = t.scene.entry;
  for (const entry of lane ? t.facts.stopped.find('stoppedInLane', lane) : []) {
    const same = entry.type === t.type && entry.refCode === t.topic.refCode && Number(entry.id) < Number(id);
    if (same && INCOMPLETE.includes(entry.code ?? '')) t.withdrawn.push(entry);
  }
}

/** Posts a follow-up that needs no donor block. Returns its request if it went whole. */
export function followUpFromHub(
  t: Outbound,
  form: FollowUpForm,
  request = requestOfHubMessage(t),
): Correlation | undefined {
  const message: JsonObject = t.citation();
  const gaps = t.carry(form.table, form.connect, message);
  refuseInvalid(t, form, gaps);
  if (gaps.length > 0) return void holdIncomplete(t, request, gaps);
  if (form.isResult) supersede(t);
  t.post(form.connect, message, t.sequel({ closed: takeTurn(t, form, request, 'hub') }));
  return request;
}

/** Writes a follow-up that has no donor block. Returns its request if it went whole. */
export function followUpFromPartner(
  t: Inbound,
  form: FollowUpForm,
  request = requestOfPartnerMessage(t, form.kinds),
  fields: Record<string, string> = {},
): Correlation | undefined {
  const gaps = t.carry(form.table, form.emdis, fields).filter(({ target }) => !fields[target ?? '']);
  if (!form.isResult) refuseGaps(gaps);
  if (gaps.length > 0) return void holdIncomplete(t, request, gaps);
  t.remembered.closed = takeTurn(t, form, request, 'partner');
  // The hub had a generic request only as text, so it knows no such REF_CODE.
  if (request.kind === 'generic') t.asText();
  else t.toHub(form.emdis, fields);
  return request;
}
