import { isCode } from '../../common/codes';
import type { JsonObject } from '../../common/json';
import { companion, type AfterDelivery } from '../core/delivery';
import type { Inbound } from '../core/inbound';
import type { Outbound } from '../core/outbound';
import type { Translation } from '../core/translation';
import { hubPatientOf } from '../directory/hub-patient';
import { closeRequest, madeAfter, postedKey, idsOfRequest, updateRequest } from '../directory/requests';
import { causesOf, changeReservation, reservationOf, stillWantedBy, wantedSince } from '../directory/reservations';
import { laneOf } from '../facts/lanes';
import { statusOf } from '../facts/merge';
import type { Correlation, Reference, Stopped } from '../facts/records';
import { CONNECT_TYPE_OF_KIND, type EntryType, HUB_REQUESTS, REQ_TYPES } from '../facts/request-kinds';
import type { Version } from '../facts/version';
import { codeToJson } from '../fields/codecs';
import { Hold } from '../fields/stops';

/** The earlier requests of this lane that are waiting or held, and so have gone nowhere. */
export function stoppedRequests(t: Translation, types: readonly EntryType[]): Stopped[] {
  const { lane, id } = t.context.entry;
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

/** A request whose post is held has no id to cite, so withdrawing the post is all that can be done. */
export function withdrawHeldPost(t: Outbound, request: Correlation): boolean {
  const post = request.referenceMessageId ? undefined : heldPost(t, request);
  if (!post) return false;
  updateRequest(t, request.id, { state: 'denied' });
  t.wakes.push(postedKey(request.id));
  if (post.inDoubt || isCode(post.code, 'REFERENCE_REUSED')) {
    t.ending = new Hold(
      'WITHDRAWAL_IN_DOUBT',
      'The partner may have the request, under an unknown id: cancel it there',
    );
  }
  return withdraw(t, [post]);
}

/** The hub gives up a request that has gone nowhere, which is withdrawn instead. Says whether it was one. */
export function withdrawUnsent(t: Outbound, request: Correlation | undefined): boolean {
  const { REF_CODE, D_ID, CB_ID } = t.statement.fields;
  const covered = stoppedRequests(t, HUB_REQUESTS).filter(
    (one) => one.refCode === REF_CODE && one.donor === (D_ID ?? CB_ID),
  );
  const withdrew = withdraw(t, covered);
  const unsent = request ? withdrawHeldPost(t, request) : withdrew;
  if (unsent) t.from.takeRest('remembered');
  return unsent;
}

type Posted = Reference['detail'];

/** Ends the pair's reservation, and posts the release. */
export function postRelease(t: Translation, cause: Correlation, message: JsonObject, posted: Posted): void {
  changeReservation(t, cause, 'released');
  const reason = codeToJson(t.profile, 'cancellationReason', 'UNK');
  const afterDelivery: AfterDelivery = {
    correlationId: cause.id,
    posted: { ...posted, role: 'release' },
    reservation: { does: 'end', version: t.version },
  };
  t.post('release', { ...t.citation(idsOfRequest(cause)), reason, ...message }, afterDelivery, idsOfRequest(cause));
}

/** Posts a cancellation for every copy of the request that the partner may have. */
export function postCancellation(t: Translation, request: Correlation, message: JsonObject, posted: Posted): void {
  const requestType = codeToJson(t.profile, 'requestType', REQ_TYPES[request.kind]);
  const { copies = [], adopted } = request.detail;
  for (const referenceMessageId of [request.referenceMessageId, ...copies]) {
    const copy = { ...request, referenceMessageId };
    const own = referenceMessageId === request.referenceMessageId ? posted : { types: posted.types };
    // Version 1 cannot name a reservation request, and gives one up by a release.
    if (!requestType) postRelease(t, copy, message, own);
    else {
      const afterDelivery = {
        correlationId: request.id,
        posted: { ...own, role: own === posted ? 'cancellation' : 'companion' },
      } as const;
      t.post(
        'cancellation',
        { ...t.citation(idsOfRequest(copy)), requestType, ...message },
        afterDelivery,
        idsOfRequest(copy),
      );
    }
  }
  if (!request.inDoubt || adopted) return;
  const text = `Request ${request.refCode} may have reached you twice. Its cancellation covers every copy.`;
  t.textToPartner(text, { ...companion(posted.types[0]), correlationId: request.id }, idsOfRequest(request));
}

/**
 * The partner knows a request of the hub's under another id. Follow-ups then cite that, and answers under either id
 * reach the request. If it has been cancelled, so is the copy.
 */
export function adoptId(t: Translation, request: Correlation, id: string, isCopy = true): Correlation {
  const first = t.facts.reference(request.partner, request.referenceMessageId ?? '');
  if (first && !t.facts.reference(request.partner, id)) {
    t.facts.references.put({ ...first, id, detail: { ...first.detail, ackId: undefined, denied: undefined } });
  }
  const others = [...(request.detail.copies ?? []), ...(isCopy && first && !first.detail.denied ? [first.id] : [])];
  const copies = others.filter((other) => other !== id);
  const adopted = updateRequest(t, request.id, { referenceMessageId: id, detail: { adopted: true, copies } });
  if (request.state === 'cancelled' && request.referenceMessageId !== id) {
    postCancellation(t, { ...adopted, detail: { ...adopted.detail, copies: [] } }, {}, { types: ['REQ_CAN'] });
  }
  return adopted;
}

export const CROSSED_CANCELLATION =
  'The donor stays reserved, as the answer crossed REQ_CAN. To release it, send REQ_CAN again';

/** When the hub stopped the request's patient at this partner, if it did so after the request and has left it at that. */
function stoppedSince(t: Translation, request: Correlation): Version | undefined {
  const status = hubPatientOf(t, request.patient)?.detail.partners[t.partner.hubCode]?.status;
  return status?.version && statusOf(status) === 'STP' && !madeAfter(request, status.version)
    ? status.version
    : undefined;
}

/** STP had nothing to end if a sample result had ended it. When that result does not arrive, the STP takes effect. */
export function stopAfterAll(
  t: Translation,
  { correlationId, detail }: Pick<Reference, 'correlationId' | 'detail'>,
): void {
  const request = t.facts.correlation(correlationId);
  const stopped = request && isSampleResult(detail) ? stoppedSince(t, request) : undefined;
  if (!request || !stopped || stillWantedBy(t, request).some(({ kind }) => kind === 'workup')) return;
  if (closeRequest(t, request, 'cancelled')) postCancellation(t, request, {}, { types: ['PAT_STAT'], closed: true });
  if (reservationOf(t, request) && wantedSince(t, request, stopped).length === 0)
    postRelease(t, causesOf(t, request).find((one) => !one.detail.onEmdis) ?? request, {}, { types: ['PAT_STAT'] });
}

export const isSampleResult = ({ types, says }: Posted): boolean => types[0] === 'SMP_RES' && !!says;

/** A partner's answer has crossed the hub's STP or REQ_CAN, and has reserved a donor whom nothing wants. */
export function releaseIfUnwanted(t: Inbound, request: Correlation): void {
  if (reservationOf(t, request)?.began !== t.context.entry.id || stillWantedBy(t, request).length > 0) return;
  if (stoppedSince(t, request)) {
    postRelease(t, request, {}, { types: ['PAT_STAT'] });
    t.replyToHub(
      'WARNING',
      'PAT_STAT',
      'The donor was reserved after the patient was stopped, and is now being released',
    );
  } else if (request.state === 'cancelled') {
    t.replyToHub('WARNING', 'REQ_CAN', CROSSED_CANCELLATION);
  }
}

/** The request's own post, if it is held for an operator. */
export function heldPost(t: Outbound, { id, kind, partner, patient, refCode }: Correlation): Stopped | undefined {
  const stopped = t.facts.stopped.find('stoppedInLane', laneOf('outbound', partner, patient));
  // A denied request with the same REF_CODE may have left held posts of its own.
  return stopped.find(
    (entry) =>
      entry.type === CONNECT_TYPE_OF_KIND[kind] &&
      entry.queue === 'wmda' &&
      entry.refCode === refCode &&
      Number(entry.id) > Number(id),
  );
}
