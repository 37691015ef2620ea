import { DONOR_IDS, type Inbound } from '../core/inbound';
import { contradiction } from '../directory/donor-ids';
import { dropPatientEcho, hubPatientByWmdaId } from '../directory/hub-patient';
import { tieToRequest, postsKey, requestKey } from '../directory/requests';
import type { Correlation, RequestKind, Stopped } from '../facts/records';
import { CONNECT_TYPE_OF_KIND, type EntryType } from '../facts/request-kinds';
import { asText } from '../fields/field-account';
import { Hold, Refusal, Wait } from '../fields/stops';
import { writePartnerPatient } from '../parties/partner-patient';
import { adoptId, stoppedRequests, withdraw } from '../parties/withdraw';

/** An answer can come before the id of our post is stored. */
export function awaitPosts(t: Inbound): void {
  const posts = t.facts.postsUnderWay.find('postsUnderWay', t.partner.hubCode);
  if (posts.every(({ since }) => since > t.context.entry.receivedAt)) return;
  const cause = 'It cites an unknown id while a post to this partner is under way';
  throw new Wait('AWAITING_POSTS', cause, postsKey(t.partner.hubCode), false);
}

export function donorIdsOf(t: Inbound): string[] {
  return DONOR_IDS.flatMap((path) => t.id(path)?.toUpperCase() ?? []);
}

/** A request that was posted twice may be answered under its first id, which the gateway never saw. */
function adopt(t: Inbound, id: string, kinds: readonly RequestKind[] | undefined): Correlation | undefined {
  const patient = hubPatientByWmdaId(t, t.wmdaId());
  if (!patient || t.facts.references.find('reference', id).length > 0) return undefined;
  const fitting = t.facts.correlations
    .find('byPatient', t.partner.hubCode, patient.id)
    .filter(({ inDoubt, state, detail }) => inDoubt && !detail.adopted && state !== 'denied')
    .filter(
      ({ kind, detail }) => (kinds?.includes(kind) ?? true) && donorIdsOf(t)[0] === detail.connectDonorId.toUpperCase(),
    );
  const open = fitting.filter(({ state }) => state === 'open');
  const [request, another] = open.length > 0 ? open : fitting;
  if (another) throw new Hold('REQUEST_AMBIGUOUS', 'referenceMessageId is unknown and fits several requests in doubt');
  return request && takeId(t, request, id);
}

function takeId(t: Inbound, request: Correlation, id: string): Correlation {
  t.notes.push('Its referenceMessageId was adopted for a request in doubt');
  return adoptId(t, request, id);
}

const UUID = /[0-9a-f]{8}(?:-[0-9a-f]{4}){3}-[0-9a-f]{12}/gi;

/** Kept apart from the id itself, which stays free to be adopted. */
const acknowledged = ({ partner }: Inbound, id: string): string =>
  `acknowledged ${partner.hubCode} ${id.toLowerCase()}`;

/** An acknowledgement names no patient or donor, so one under an unseen id is only remembered. */
export function noteUnseenId(t: Inbound, id: string): void {
  const names = { id: acknowledged(t, id), partner: t.partner.hubCode, entryId: t.context.entry.id };
  t.facts.references.put({ ...names, direction: 'outbound', detail: { types: [] } });
}

/** The denial of a duplicate names the first copy. If the partner has acknowledged that id, it is the live one. */
export function adoptNamedId(t: Inbound, request: Correlation | undefined, denial: string): void {
  const [id, another] = [...new Set(denial.match(UUID))].filter(
    (named) =>
      t.facts.reference(t.partner.hubCode, acknowledged(t, named)) &&
      t.facts.references.find('reference', named).length === 0,
  );
  if (request && !request.detail.adopted && id && !another) takeId(t, request, id);
}

function checkPatient(t: Inbound, request: Correlation): void {
  const wmdaId = t.wmdaId();
  if (wmdaId !== undefined && wmdaId !== request.detail.wmdaId) {
    const [kind, owner] =
      request.requester === 'hub'
        ? (['hubPatient', t.local.hubCode] as const)
        : (['partnerPatient', request.partner] as const);
    if (t.facts.directoryRowByAlias(kind, owner, String(wmdaId))?.id !== request.patient) {
      throw new Hold('PATIENT_CONTRADICTION', 'patient.wmdaId is not the patient of the request');
    }
  }
  // A whole block is news about the partner's own patient, and only an echo of the hub's.
  if (request.requester === 'hub') dropPatientEcho(t, request.patient);
  else if (t.from.all('patient.hla.').length > 0) writePartnerPatient(t, 'mention');
}

/** The request that a partner's message cites, if it is known and is this partner's. */
export function citedRequest(t: Inbound, id: string, kinds?: readonly RequestKind[]): Correlation | undefined {
  const reference = t.facts.reference(t.partner.hubCode, id);
  if (!reference) awaitPosts(t);
  const request = reference ? t.facts.correlation(reference.correlationId) : adopt(t, id, kinds);
  if (!request) return undefined;
  const ownId = request.detail.connectDonorId.toUpperCase();
  const type = t.id('donor.donorType')?.toLowerCase() ?? request.detail.donorType;
  if (type !== request.detail.donorType || donorIdsOf(t).some((given) => given !== ownId)) {
    throw contradiction('donor is not the donor of the request');
  }
  tieToRequest(t, request);
  checkPatient(t, request);
  if (asText(t.from.peek('requestId') ?? '') === request.detail.requestId) t.from.take('requestId');
  return request;
}

export function unknownReference(t: Inbound, id: string): never {
  const cause = 'referenceMessageId names no request between the two registries';
  const stopped = t.facts.stopped.find('stoppedByName', t.partner.hubCode, id);
  if (stopped.length > 0) t.waitFor(requestKey(t.partner.hubCode, id), 'REQUEST_UNKNOWN', cause, 'hold');
  throw new Refusal('REQUEST_UNKNOWN', cause);
}

export function requestOfPartnerMessage(t: Inbound, kinds?: readonly RequestKind[]): Correlation {
  const id = t.need('referenceMessageId');
  return citedRequest(t, id, kinds) ?? unknownReference(t, id);
}

/** The copy that the hub has of a request which the partner posted twice. */
export function openCopy(t: Inbound, { type, refCode, donor }: Stopped): Correlation | undefined {
  const { hubCode } = t.partner;
  const patient = refCode && t.facts.directoryRowByAlias('partnerPatient', hubCode, String(t.wmdaId()));
  const requests = patient ? t.facts.correlations.find('byPatient', hubCode, patient.id) : [];
  return requests
    .filter(
      ({ requester, state, kind }) =>
        requester === 'partner' && state === 'open' && CONNECT_TYPE_OF_KIND[kind] === type,
    )
    .find(({ detail }) => detail.requestId === refCode && detail.connectDonorId.toUpperCase() === donor);
}

/** The request that a partner's cancellation or release is for; nothing if it was withdrawn before the hub had it. */
export function requestToWithdraw(t: Inbound, kinds?: readonly RequestKind[]): Correlation | undefined {
  const id = t.need('referenceMessageId');
  const requestTypes: EntryType[] = Object.values(CONNECT_TYPE_OF_KIND);
  const cited = t.facts.stopped
    .find('stoppedByName', t.partner.hubCode, id)
    .find(
      ({ direction, queue, type }) => direction === 'inbound' && queue === 'translate' && requestTypes.includes(type),
    );
  if (!cited || t.facts.reference(t.partner.hubCode, id)) return citedRequest(t, id, kinds) ?? unknownReference(t, id);
  const { lane } = t.context.entry;
  if (lane && cited.lane && lane !== cited.lane) {
    throw new Hold('PATIENT_CONTRADICTION', 'patient.wmdaId is not the patient of the request');
  }
  if (cited.donor && donorIdsOf(t).some((given) => given !== cited.donor)) {
    throw contradiction('donor is not the donor of the request');
  }
  // A request that was posted twice is here twice, under two ids.
  const copies = stoppedRequests(t, [cited.type]).filter(
    (other) => other.id !== cited.id && cited.refCode && other.refCode === cited.refCode && other.donor === cited.donor,
  );
  withdraw(t, [cited, ...copies]);
  const firstId = openCopy(t, cited)?.referenceMessageId;
  if (firstId) return citedRequest(t, firstId);
  t.from.takeRest('remembered');
  return undefined;
}
