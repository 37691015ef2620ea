import type { JsonObject } from '../../common/json';
import type { ConnectType } from '../../config/profile';
import { citedRequest, unknownReference } from '../correlation/find-inbound';
import { awaitPost, heldPost, HUB_REQUESTS, lookUpRequest, unknownRequest } from '../correlation/find-outbound';
import { closeRequest, REQ_TYPES, requestsOfPair, topicOf, updateRequest } from '../correlation/requests';
import type { Correlation, Stopped } from '../facts/records';
import { coded, codeToJson, remark } from '../fields/codecs';
import { pair } from '../fields/pairing';
import { followUpFromPartner, takeTurn } from '../flows/follow-up';
import type { FollowUpForm } from '../flows/form';
import type { Inbound } from '../inbound';
import type { Outbound } from '../outbound';
import { reservationOf, setReleased } from '../parties/pairs';
import type { Translation } from '../translation';
import { REQUEST_TYPE } from './common';

export const cancellationReason = coded('cancellationReason', 'OTH');

export const CANCELLATION: FollowUpForm = {
  emdis: 'REQ_CAN',
  connect: 'cancellation',
  sender: 'patient side',
  closes: 'cancelled',
  table: [REQUEST_TYPE, pair('REASON_CNCL', 'reason', cancellationReason), remark()],
};

export const RELEASE: FollowUpForm = {
  ...CANCELLATION,
  connect: 'release',
  table: [pair('REASON_CNCL', 'reason', cancellationReason, { absent: () => 'UNK' }), remark()],
};

/** The earlier requests of this lane that are waiting or held, and so have gone nowhere. */
export function stoppedRequests(t: Translation, types: readonly string[]): Stopped[] {
  const { lane, id } = t.scene.entry;
  const stopped = lane ? t.facts.stopped.find('stoppedInLane', lane) : [];
  return stopped.filter(
    (entry) => entry.queue === 'translate' && types.includes(entry.type) && Number(entry.id) < Number(id),
  );
}

export function withdraw(t: Translation, entries: readonly Stopped[]): boolean {
  for (const entry of entries) t.withdrawn.push(entry);
  if (entries.length > 0)
    t.notes.push(`It withdrew what had not yet gone out: ${entries.map(({ id }) => id).join(', ')}`);
  return entries.length > 0;
}

/** A request whose post is held has reached nobody, so withdrawing the post is all there is to do. */
export function withdrawHeldPost(t: Outbound, request: Correlation): boolean {
  const post = request.referenceMessageId ? undefined : heldPost(t, request);
  if (post) updateRequest(t, request.id, { state: 'denied' });
  return withdraw(t, post ? [post] : []);
}

/** The request to cite if REQ_CAN gives up a reservation. Cancelling some other finished request never does. */
function reservationCause(t: Outbound, request: Correlation): Correlation | undefined {
  const causes =
    request.requester === 'hub' && request.state !== 'open' ? reservationOf(t, request)?.requests : undefined;
  if (causes?.includes(request.id)) return request;
  return causes && t.from.peek('REQ_TYPE') === 'RSV' ? t.facts.correlation(causes[0]) : undefined;
}

function release(t: Outbound, cause: Correlation): void {
  const open = requestsOfPair(t, cause.patient, cause.donor).filter(({ state }) => state === 'open');
  if (open.length > 0) {
    const reason = `not released, because of the open request ${open.map(({ refCode }) => refCode).join(', ')}`;
    t.asText();
    t.said.text.push(`The donor is ${reason}.`);
    t.said.warnings.push(`The donor was ${reason}`);
    return;
  }
  const message: JsonObject = t.citation(topicOf(cause));
  t.from.take('REQ_TYPE');
  t.carry(RELEASE.table, 'release', message);
  setReleased(t, cause, true);
  t.post('release', message, t.sequel({ role: 'release' }));
}

export function cancellationFromHub(t: Outbound): void {
  const request = lookUpRequest(t);
  const { REF_CODE, D_ID, CB_ID } = t.statement.fields;
  const covered = stoppedRequests(t, HUB_REQUESTS).filter(
    (one) => one.refCode === REF_CODE && one.donor === (D_ID ?? CB_ID),
  );
  const withdrew = withdraw(t, covered);
  if (request ? withdrawHeldPost(t, request) : withdrew) return void t.from.takeRest('remembered');
  if (!request) return unknownRequest(t);
  awaitPost(t, request);
  const cause = reservationCause(t, request);
  if (cause) return release(t, cause);

  // A cancellation is not lost for a REQ_TYPE that the correlation can supply.
  const requestType = codeToJson(t.profile, 'requestType', REQ_TYPES[request.kind]);
  // Version 1 cannot name a reservation request, and gives one up by a release.
  const form = requestType ? CANCELLATION : RELEASE;
  if (!requestType) t.from.take('REQ_TYPE');
  const message: JsonObject = { ...t.citation(), requestType };
  t.carry(form.table, form.connect, message);
  t.post(form.connect, message, t.sequel({ role: 'cancellation', closed: takeTurn(t, form, request, 'hub') }));
}

const PARTNER_REQUESTS: readonly ConnectType[] = [
  'typingRequest',
  'sampleRequest',
  'idmRequest',
  'reservationRequest',
  'cordReportRequest',
  'genericRequest',
];

/** The request that a partner's cancellation or release is for; nothing if it was withdrawn before the hub had it. */
function requestToWithdraw(t: Inbound): Correlation | undefined {
  const id = t.need('referenceMessageId');
  const stopped = t.facts.stopped.find('stoppedByName', t.partner.hubCode, id);
  const cited = stopped.find(({ type }) => (PARTNER_REQUESTS as string[]).includes(type));
  if (!cited) return citedRequest(t, id) ?? unknownReference(t, id);
  // A request that was posted twice is here twice, under two ids.
  const copies = stoppedRequests(t, [cited.type]).filter(
    (other) => other.id !== cited.id && cited.refCode && other.refCode === cited.refCode && other.donor === cited.donor,
  );
  withdraw(t, [cited, ...copies]);
  t.from.takeRest('remembered');
  return undefined;
}

export function cancellationFromPartner(t: Inbound): void {
  const request = requestToWithdraw(t);
  if (!request) return;
  t.remembered.role = 'cancellation';
  followUpFromPartner(t, CANCELLATION, request, { REQ_TYPE: REQ_TYPES[request.kind] });
}

export function releaseFromPartner(t: Inbound): void {
  const request = requestToWithdraw(t);
  if (!request) return;
  t.remembered.role = 'release';
  if (request.requester === 'partner') setReleased(t, request, true);
  if (request.kind !== 'generic' && (request.kind === 'reservation' || request.state === 'open')) {
    followUpFromPartner(t, RELEASE, request, { REQ_TYPE: REQ_TYPES[request.kind] });
  } else {
    closeRequest(t, request, 'cancelled');
    t.said.text.push('The donor is released and free: this patient no longer needs the reservation.');
  }
}
