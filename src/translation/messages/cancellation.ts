import type { JsonObject } from '../../common/json';
import { awaitPost, HUB_REQUESTS, lookUpRequest, unknownRequest } from '../correlation/find-outbound';
import { closeRequest, REQ_TYPES, requestsOfPair, topicOf } from '../correlation/requests';
import { requestToWithdraw, stoppedRequests, withdraw, withdrawHeldPost } from '../correlation/withdraw';
import type { Correlation } from '../facts/records';
import { coded, codeToJson, remark } from '../fields/codecs';
import { pair } from '../fields/pairing';
import { followUpFromPartner, takeTurn } from '../flows/follow-up';
import type { FollowUpForm } from '../flows/form';
import type { Inbound } from '../inbound';
import { isOpen, requestsOnEmdis } from '../legacy/known';
import type { Outbound } from '../outbound';
import { reservationOf, setReleased } from '../parties/pairs';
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

/** The request to cite if REQ_CAN gives up a reservation. Cancelling some other finished request never does. */
function reservationCause(t: Outbound, request: Correlation): Correlation | undefined {
  const causes = request.requester === 'hub' ? reservationCauses(t, request) : [];
  const saysReservation = t.from.peek('REQ_TYPE') === 'RSV';
  // REQ_TYPE RSV is no reason to cancel an open request of another kind.
  if (request.state === 'open') return saysReservation && request.kind !== 'reservation' ? causes[0] : undefined;
  return causes.find(({ id }) => id === request.id) ?? (saysReservation ? causes[0] : undefined);
}

/** The requests for which the pair's reservation was confirmed, oldest first. */
export function reservationCauses(t: Outbound, request: Correlation): Correlation[] {
  const ids = reservationOf(t, request)?.requests ?? [];
  return ids.flatMap((id) => t.facts.correlation(id) ?? []).filter(({ state }) => state !== 'denied');
}

/** Posts a release, unless the patient still needs the donor: a request that has yet to go out counts too. */
function release(t: Outbound, cause: Correlation, closed = false): void {
  const open = [
    ...requestsOfPair(t, cause.patient, cause.donor).filter(({ state }) => state === 'open'),
    ...requestsOnEmdis(t, cause.patient, cause.donor).filter(isOpen),
    ...stoppedRequests(t, HUB_REQUESTS).filter(
      ({ donor, refCode }) => donor === cause.donor && refCode !== t.topic.refCode,
    ),
  ];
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
  t.post('release', message, t.sequel({ role: 'release', closed }));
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
  const closed = takeTurn(t, CANCELLATION, request, 'hub');
  // Version 1 cannot name a reservation request, and gives one up by a release.
  if (!requestType) return release(t, request, closed);
  const message: JsonObject = { ...t.citation(), requestType };
  t.carry(CANCELLATION.table, 'cancellation', message);
  t.post('cancellation', message, t.sequel({ role: 'cancellation', closed }));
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
  const onEmdis = requestsOnEmdis(t, request.patient, request.donor).filter(isOpen);
  for (const { refCode } of onEmdis) t.said.text.push(`The request ${refCode} for this donor is still open on EMDIS.`);
  if (request.kind !== 'generic' && (request.kind === 'reservation' || request.state === 'open')) {
    followUpFromPartner(t, RELEASE, request, { REQ_TYPE: REQ_TYPES[request.kind] });
  } else {
    closeRequest(t, request, 'cancelled');
    t.said.text.push(
      onEmdis.length > 0
        ? 'The partner gives up the reservation that it had through Match-Connect.'
        : 'The donor is released and free: this patient no longer needs the reservation.',
    );
  }
}
