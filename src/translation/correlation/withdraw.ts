import type { Correlation, Stopped } from '../facts/records';
import type { Inbound } from '../inbound';
import type { Outbound } from '../outbound';
import { contradiction } from '../parties/donor-ids';
import { Hold } from '../stops';
import type { Translation } from '../translation';
import { citedRequest, donorIdsOf, unknownReference } from './find-inbound';
import { heldPost } from './find-outbound';
import { CONNECT_TYPE_OF_KIND, postedKey, updateRequest } from './requests';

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

/** A request whose post is held has no id to cite, so withdrawing the post is all that can be done. */
export function withdrawHeldPost(t: Outbound, request: Correlation): boolean {
  const post = request.referenceMessageId ? undefined : heldPost(t, request);
  if (!post) return false;
  updateRequest(t, request.id, { state: 'denied' });
  t.wakes.push(postedKey(request.id));
  if (post.inDoubt || post.code === 'REFERENCE_REUSED') {
    t.ending = new Hold(
      'WITHDRAWAL_IN_DOUBT',
      'The partner may have the request, under an unknown id: cancel it there',
    );
  }
  return withdraw(t, [post]);
}

/** The copy that the hub has of a request which the partner posted twice. */
function openCopy(t: Inbound, { type, refCode, donor }: Stopped): Correlation | undefined {
  const { hubCode } = t.partner;
  const patient = refCode && t.facts.listingByAlias('partnerPatient', hubCode, String(t.wmdaId()));
  const requests = patient ? t.facts.correlations.find('byPatient', hubCode, patient.id) : [];
  return requests
    .filter(
      ({ requester, state, kind }) =>
        requester === 'partner' && state === 'open' && CONNECT_TYPE_OF_KIND[kind] === type,
    )
    .find(({ detail }) => detail.requestId === refCode && detail.connectDonorId.toUpperCase() === donor);
}

/** The request that a partner's cancellation or release is for; nothing if it was withdrawn before the hub had it. */
export function requestToWithdraw(t: Inbound): Correlation | undefined {
  const id = t.need('referenceMessageId');
  const requestTypes: string[] = Object.values(CONNECT_TYPE_OF_KIND);
  const cited = t.facts.stopped
    .find('stoppedByName', t.partner.hubCode, id)
    .find(
      ({ direction, queue, type }) => direction === 'inbound' && queue === 'translate' && requestTypes.includes(type),
    );
  if (!cited || t.facts.reference(t.partner.hubCode, id)) return citedRequest(t, id) ?? unknownReference(t, id);
  const { lane } = t.scene.entry;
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
