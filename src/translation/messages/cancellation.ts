import type { MessageDraft } from '../../match-connect/messages';
import type { Inbound } from '../core/inbound';
import type { Outbound } from '../core/outbound';
import type { Translation } from '../core/translation';
import { requestsOnEmdis } from '../directory/on-emdis';
import { closeRequest } from '../directory/requests';
import {
  causesOf,
  changeReservation,
  giveUp,
  isCause,
  refuseIfWantedSince,
  reservationOf,
  stillWantedBy,
} from '../directory/reservations';
import { type Correlation, isOpen } from '../facts/records';
import { HUB_REQUESTS, REQ_TYPES } from '../facts/request-kinds';
import { coded, codeToJson, remark } from '../fields/codecs';
import { pair } from '../fields/pairing';
import type { FollowUpDefinition } from '../flows/definition';
import { requestToWithdraw } from '../flows/find-inbound';
import { awaitPost, lookUpRequest, unknownRequest } from '../flows/find-outbound';
import { advanceRequest, followUpFromPartner } from '../flows/follow-up';
import { postCancellation, postRelease, stoppedRequests, withdrawUnsent } from '../parties/withdraw';
import { REQUEST_TYPE } from './common';

export const cancellationReason = coded('cancellationReason', 'OTH');

export const CANCELLATION: FollowUpDefinition<'cancellation'> = {
  emdis: 'REQ_CAN',
  connect: 'cancellation',
  sender: 'patient side',
  closes: 'cancelled',
  table: [REQUEST_TYPE, pair('REASON_CNCL', 'reason', cancellationReason), remark()],
};

export const RELEASE: FollowUpDefinition<'release'> = {
  ...CANCELLATION,
  connect: 'release',
  table: [pair('REASON_CNCL', 'reason', cancellationReason, { absent: () => 'UNK' }), remark()],
};

/** Posts a release, unless the patient still needs the donor: a request that has yet to go out counts too. */
function release(t: Outbound, request: Correlation, alone: boolean): void {
  const waiting = stoppedRequests(t, HUB_REQUESTS).filter(
    ({ donor, refCode }) => donor === request.donor && refCode !== request.refCode,
  );
  const wanted = [...stillWantedBy(t, request, request), ...waiting];
  if (wanted.length > 0) {
    changeReservation(t, request, 'givenUp', { request });
    const reason = `not released, because of the ${wanted.some((one) => 'kind' in one && !isOpen(one)) ? '' : 'open '}request ${wanted.map(({ refCode }) => refCode).join(', ')}`;
    if (alone) t.asText();
    if (alone) t.additions.text.push(`The donor is ${reason}.`);
    t.additions.warnings.push(`The donor stays reserved, and was ${reason}`);
    return;
  }
  const message: MessageDraft = {};
  t.carry(RELEASE.table, 'release', message);
  const causes = causesOf(t, request).filter(({ detail }) => !detail.onEmdis);
  postRelease(t, causes.find(({ id }) => id === request.id) ?? causes[0] ?? request, message, t.afterDelivery().posted);
}

/** Whether REQ_CAN gives up the pair's reservation. For a finished request, REQ_TYPE RSV says so too. */
export function freesDonor(t: Translation, request: Correlation, requestType?: string): boolean {
  return isCause(t, request) || (requestType === 'RSV' && !isOpen(request) && !!reservationOf(t, request));
}

export function cancellationFromHub(t: Outbound): void {
  const request = lookUpRequest(t);
  if (withdrawUnsent(t, request)) return;
  if (!request) return unknownRequest(t);
  awaitPost(t, request);
  const frees = request.requester === 'hub' && freesDonor(t, request, t.from.take('REQ_TYPE'));
  // Version 1 cannot name a reservation request, and gives one up by a release.
  const byRelease = !codeToJson(t.profile, 'requestType', REQ_TYPES[request.kind]);
  if (byRelease && isOpen(request) && stillWantedBy(t, request, request).length > 0)
    closeRequest(t, request, 'cancelled');
  if ((frees && !isOpen(request)) || (byRelease && stillWantedBy(t, request, request).length > 0))
    return release(t, request, true);
  const message: MessageDraft = {};
  // The correlation gives the type, so a cancellation is not lost for a REQ_TYPE that is missing or names another.
  t.from.take('REQ_TYPE');
  t.carry(
    CANCELLATION.table.filter((pairing) => pairing !== REQUEST_TYPE),
    'cancellation',
    message,
  );
  postCancellation(t, request, message, t.afterDelivery(advanceRequest(t, CANCELLATION, request, 'hub')).posted);
  if (frees && !byRelease) release(t, request, false);
  else warnIfLeftReserved(t, request);
}

/** The hub has now given up all that caused or wanted the reservation, yet the table does not release the donor. */
function warnIfLeftReserved(t: Outbound, request: Correlation): void {
  const { requests = [], givenUp = [] } = reservationOf(t, request) ?? {};
  const cause = requests.every((id) => givenUp.includes(id)) ? causesOf(t, request)[0] : undefined;
  if (!cause || stillWantedBy(t, request).length > 0) return;
  t.additions.warnings.push(`The donor stays reserved. To release it, send REQ_CAN for ${cause.refCode} again`);
}

/** A partner's message frees the hub's donor, unless the partner has asked for that donor again since. */
export function freeHubDonor(t: Inbound, request: Correlation): void {
  refuseIfWantedSince(t, request);
  changeReservation(t, request, 'released');
  t.remembered.frees = true;
  Object.assign(t.afterHubDelivery, { correlationId: request.id, reservation: { does: 'end', version: t.version } });
}

export function cancellationFromPartner(t: Inbound): void {
  const request = requestToWithdraw(t);
  if (!request) return;
  t.remembered.role = 'cancellation';
  if (request.requester === 'partner' && isCause(t, request)) {
    // The hub takes REQ_CAN for a finished request as a release.
    if (!isOpen(request)) refuseIfWantedSince(t, request);
    t.remembered.frees = giveUp(t, request).length === 0;
  }
  followUpFromPartner(t, CANCELLATION, request, { REQ_TYPE: REQ_TYPES[request.kind] });
}

export function releaseFromPartner(t: Inbound): void {
  const request = requestToWithdraw(t);
  if (!request) return;
  t.remembered.role = 'release';
  if (request.requester === 'partner') freeHubDonor(t, request);
  const onEmdis = requestsOnEmdis(t, request.patient, request.donor).filter(isOpen);
  for (const { refCode } of onEmdis)
    t.additions.text.push(`The request ${refCode} for this donor is still open on EMDIS.`);
  if (request.kind !== 'generic' && (request.kind === 'reservation' || request.state === 'open')) {
    followUpFromPartner(t, RELEASE, request, { REQ_TYPE: REQ_TYPES[request.kind] });
  } else {
    closeRequest(t, request, 'cancelled');
    t.additions.text.push(
      onEmdis.length > 0
        ? 'The partner gives up the reservation that it had through Match-Connect.'
        : 'The donor is released and free: this patient no longer needs the reservation.',
    );
  }
}
