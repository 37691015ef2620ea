import { type ErrorCode, isCode } from '../common/codes';
import { Failure } from '../common/failure';
import { postsKey, requestKey } from '../translation/directory/requests';
import { laneOf } from '../translation/facts/lanes';
import { type DonorLink, linkDonorIds, linkReference, ownerOfLink, whyNotLink } from '../translation/operator/links';
import { recordAccepted } from './delivered';
import { lockHeld, lockHeldOfDonor, lockRequestPost, openRequestsOf } from './queries';
import type { Repair } from './repair';
import { retryEntries } from './retry';
import { IN_FLIGHT, UNMAPPED } from './rules';

export interface Linked {
  /** The held entries that were tried again. Those that were waiting go on as well. */
  retried: string[];
}

/** The holds of a partner's message that cites an id which the gateway cannot place. */
const UNPLACED: ErrorCode[] = ['REQUEST_AMBIGUOUS', 'REQUEST_UNKNOWN', 'MESSAGE_UNKNOWN'];

export async function linkDonor(
  repair: Repair,
  link: DonorLink,
): Promise<Linked & { owner: string; replaced: boolean }> {
  const { sql, mappings, batch } = repair;
  const owner = await repair.decide(() => ownerOfLink(link, mappings));
  const unlinked = await repair.decide(() => linkDonorIds(batch.facts, owner, link));
  const open = await openRequestsOf(sql, unlinked, owner === mappings.local.hubCode ? undefined : owner);
  if (open.length > 0) {
    const cause = `Open requests rely on the old link. Have them answered or cancelled first: correlation ${open.join(', ')}.`;
    throw new Failure('DONOR_IN_USE', cause);
  }
  const { retried } = await retryEntries(repair, await lockHeldOfDonor(sql, [link.id, link.connectId.toUpperCase()]));
  const replaced = unlinked.length > 0;
  await repair.audit('donor.link', { owner, donor: link.id, linkedTo: link.connectId, replaced, messages: retried });
  return { owner, replaced, retried };
}

export async function linkRequest(repair: Repair, correlationId: string, id: string, replace = false): Promise<Linked> {
  const { sql, batch } = repair;
  const request = await repair.decide(() => batch.facts.correlation(correlationId));
  if (!request) throw new Failure('NOT_FOUND', 'There is no such correlation.');
  const { partner, patient } = request;
  await repair.decide(() => whyNotLink(batch.facts, request, id, replace));
  if (request.referenceMessageId) {
    const translationContext = repair.translationContext({ id: request.id, createdAt: batch.now, partner });
    if (!translationContext) throw UNMAPPED;
    batch.deliver(request.id, await repair.decide(() => linkReference(request, id, translationContext)));
  } else {
    const post = await lockRequestPost(sql, correlationId, laneOf('outbound', partner, patient));
    if (post?.inFlight) throw IN_FLIGHT;
    if (!post || (!post.inDoubt && !isCode(post.code, 'REFERENCE_REUSED') && !post.referenceMessageId)) {
      throw new Failure('LINK_REFUSED', 'No post of this request can have reached Match-Connect.');
    }
    await recordAccepted(repair, post, id);
  }
  batch.wake(requestKey(partner, id), postsKey(partner));
  const citing = (await lockHeld(sql, UNPLACED, partner)).filter(
    ({ direction, content }) => direction === 'inbound' && content.includes(id),
  );
  const { retried } = await retryEntries(repair, citing);
  await repair.audit('correlation.link', { correlation: correlationId, referenceMessageId: id, messages: retried });
  return { retried };
}
