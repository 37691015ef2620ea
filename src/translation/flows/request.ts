import { ADDRESSING, entriesOf, type FieldName, type FieldsInWork, fieldsOf, type Statement } from '../../emdis';
import type { MessageDraft } from '../../match-connect/messages';
import type { Inbound } from '../core/inbound';
import { DATES_OF_SENDING, type Outbound } from '../core/outbound';
import { awaitDonorIds, awaitHubDonor, connectDonor } from '../directory/donor-ids';
import { awaitHubPatient, patientBlock, updatePartnerOfPatient } from '../directory/hub-patient';
import { addressesIn, embedInstitution, writeInstitution } from '../directory/institutions';
import { tieToRequest, requestKey, urgencyOf } from '../directory/requests';
import { knows, patientAt, startTelling } from '../directory/told';
import type { Correlation } from '../facts/records';
import { refuseGaps } from '../fields/carry';
import { dayAsWritten, dayOf, isRealDay } from '../fields/dates';
import { digestOfValues, type DonorIds, fitsFml, generatedId } from '../fields/ids';
import { asText } from '../fields/field-account';
import { Refusal } from '../fields/stops';
import { writePartnerPatient } from '../parties/partner-patient';
import { awaitAccepted, awaitHeldUpdate, deniedPatient } from '../parties/registration';
import { awaitPost } from './find-outbound';
import type { RequestDefinition } from './definition';

const REF_CODE_LENGTH = 15;
const NOT_COMPARED = new Set<FieldName>([...ADDRESSING, ...DATES_OF_SENDING, 'ACK_ID']);

export function fingerprintOf({ type, fields }: Statement): string {
  return digestOfValues([['', type], ...entriesOf(fields).filter(([name]) => !NOT_COMPARED.has(name))]);
}

type Opening = Pick<Correlation, 'requester' | 'kind' | 'refCode' | 'fingerprint' | 'referenceMessageId'>;

function open(t: Outbound | Inbound, opening: Opening, detail: Partial<Correlation['detail']>): Correlation {
  const { patient, wmdaId, donor } = t.messageIds as { patient: string; wmdaId: number; donor: DonorIds };
  const request: Correlation = {
    id: t.context.entry.id,
    partner: t.partner.hubCode,
    patient,
    donor: donor.id,
    state: 'open',
    inDoubt: false,
    detail: { wmdaId, donorType: donor.type, connectDonorId: donor.connectId, version: t.version, ...detail },
    ...opening,
  };
  t.facts.correlations.put(request);
  t.wakes.push(requestKey(request.partner, request.referenceMessageId ?? request.refCode));
  tieToRequest(t, request);
  return request;
}

function repeatFromHub(t: Outbound, first: Correlation, fingerprint: string): void {
  if (first.fingerprint !== fingerprint) throw new Refusal('REF_CODE_IN_USE', 'REF_CODE already names another request');
  if (first.state === 'cancelled' || first.state === 'rejected') {
    throw new Refusal('REF_CODE_IN_USE', `REF_CODE names a request that was ${first.state}: ask anew under another`);
  }
  if (t.ackId === first.detail.ackId) t.ackId = undefined;
  if (t.ackId) awaitPost(t, first);
  tieToRequest(t, first);
  t.from.takeRest('dropped');
  t.notes.push('A duplicate, not sent again');
  t.additions.warnings.push('Duplicate of the request with this REF_CODE; it was not sent again');
}

/** Text about the patient follows a request only once that is accepted, and counts for nothing if it is denied. */
function hasHadRequest(t: Outbound, patient: string): boolean {
  const requests = t.facts.correlations.find('byPatient', t.partner.hubCode, patient);
  return requests.some(({ state, referenceMessageId }) => state !== 'denied' && referenceMessageId !== undefined);
}

/**
 * Posts the hub's request with its patient and addresses. `complete` may add to the message once the donor is known, and
 * gives what else to remember about the request.
 */
export function requestFromHub(
  t: Outbound,
  definition: RequestDefinition,
  complete?: (message: MessageDraft) => Partial<Correlation['detail']> | void,
): void {
  const [patientId, refCode] = [t.need('P_ID'), t.need('REF_CODE')];
  const fingerprint = fingerprintOf(t.statement);
  const named = t.facts.correlations.find('byRefCode', t.partner.hubCode, refCode);
  const first = named.find(({ requester, patient }) => requester === 'hub' && patient === patientId);
  if (first) return repeatFromHub(t, first, fingerprint);

  // What is wrong with the request itself is refused before anything is waited for.
  const message: MessageDraft = { requestId: refCode };
  for (const { field } of definition.institutions ?? []) t.need(field);
  refuseGaps(t.carry(definition.table, definition.connect, message));
  const donor = awaitDonorIds(t, t.partner.hubCode);
  awaitHeldUpdate(t, patientId);
  const patient = awaitHubPatient(t, patientId);
  if (patient.detail.denied) throw deniedPatient(patient.detail.denied);
  for (const institution of definition.institutions ?? []) message[institution.path] = embedInstitution(t, institution);
  t.messageIds = { patient: patientId, donor, refCode, wmdaId: awaitAccepted(t, patient) };
  const more = complete?.(message);
  if (!patient.detail.partners[t.partner.hubCode]) updatePartnerOfPatient(t, patient, {});
  const { json, extras, digest } = patientBlock(t, patient);
  const subject = patientAt('connect', patientId);
  const tells = knows(t, subject, { digest }) ? undefined : [startTelling(t, subject, { digest })];
  if (extras.length > 0 && (tells || !hasHadRequest(t, patientId))) t.additions.text.push(...extras);
  const detail = { requestId: refCode, ackId: t.ackId, addresses: addressesIn(t.statement.fields), ...more };
  open(
    t,
    { requester: 'hub', kind: definition.kind, refCode, fingerprint },
    { ...detail, urgent: urgencyOf(t.statement.fields) },
  );
  t.post(definition.connect, Object.assign(message, { patient: json }), {
    ...t.afterDelivery({ role: 'request' }),
    tells,
  });
}

function refCodeFor(t: Inbound, requestId: string | undefined, id: string): string {
  const taken = (code: string): boolean => t.facts.correlations.find('byRefCode', t.partner.hubCode, code).length > 0;
  if (requestId && fitsFml(requestId, REF_CODE_LENGTH) && !taken(requestId)) return requestId;
  const refCode = generatedId('MC', REF_CODE_LENGTH, id, taken);
  t.additions.changed.push({ field: 'requestId', how: 'cannot be the REF_CODE, which was generated' });
  if (requestId) t.additions.text.push(`requestId: ${requestId}`);
  return refCode;
}

function repeatFromPartner(t: Inbound, first: Correlation): void {
  tieToRequest(t, first);
  t.remembered.role = 'duplicate';
  // The request is the same, but its patient may have changed since.
  writePartnerPatient(t, 'mention');
  if (t.additions.text.length > 0) t.textToHub(['More about PAT_UPD:', ...t.additions.text].join('\n'));
  t.from.takeRest('dropped');
  t.ending = new Refusal('DUPLICATE_REQUEST', `Duplicate of the open request ${first.referenceMessageId}`);
  t.answer('deny', t.ending.cause);
}

/** May fill in what the table could not carry, before the request is refused for lacking it. */
type Mend = (fields: FieldsInWork) => void;

/** Writes a partner's addresses and patient, and returns the fields of its request; nothing for a duplicate. */
export function openFromPartner(
  t: Inbound,
  definition: RequestDefinition,
  mend?: Mend,
): Record<string, string> | undefined {
  const id = t.message.id as string;
  const [requestId, donor] = [t.id('requestId'), connectDonor(t)];
  if (definition.kind === 'cordReport' && donor.type !== 'cbu')
    throw new Refusal('FIELD_VALUE', 'donor.donorType is not cbu');
  const own = t.from.all().filter(({ name }) => !/^patient\.(?!wmdaId$)/i.test(name));
  const fingerprint = digestOfValues([
    ['', definition.kind],
    ...own.map(({ name, value }) => [name, asText(value)] as const),
  ]);
  // A generic request has no answer that would close it, so it may come again.
  const [first] =
    definition.kind === 'generic' ? [] : t.facts.correlations.find('openByFingerprint', t.partner.hubCode, fingerprint);
  if (first) return void repeatFromPartner(t, first);

  const refCode = refCodeFor(t, requestId, id);
  const fields: FieldsInWork = {};
  const gaps = t.carry(definition.table, definition.emdis, fields);
  mend?.(fields);
  refuseGaps(gaps.filter(({ target }) => !fields[target as FieldName]));
  const written = new Map<string, string>();
  for (const institution of definition.institutions ?? [])
    fields[institution.field] = writeInstitution(t, institution, written);
  writePartnerPatient(t, definition.kind === 'generic' ? 'generic' : 'request');
  t.messageIds.donor = awaitHubDonor(t, donor);

  const opening = {
    requester: 'partner',
    kind: definition.kind,
    refCode,
    fingerprint,
    referenceMessageId: id,
  } as const;
  open(t, opening, { requestId, urgent: urgencyOf(fields) });
  t.remembered.role = 'request';
  if (!fieldsOf(definition.emdis)?.has('REQ_DATE')) return fields;
  const delivered = dayAsWritten(t.message.deliveredAt ?? '') ?? '';
  return { REQ_DATE: isRealDay(delivered) ? delivered : dayOf(t.context.entry.receivedAt), ...fields };
}

export function requestFromPartner(t: Inbound, definition: RequestDefinition, mend?: Mend): void {
  const fields = openFromPartner(t, definition, mend);
  if (fields) t.toHub(definition.emdis, fields);
}
