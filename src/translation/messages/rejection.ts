import type { Inbound } from '../core/inbound';
import type { Outbound } from '../core/outbound';
import type { Correlation, RequestKind, Side } from '../facts/records';
import { REQ_TYPES } from '../facts/request-kinds';
import { coded, codeToFml, remark } from '../fields/codecs';
import { pair, REQUIRED } from '../fields/pairing';
import { asText } from '../fields/field-account';
import { requestToWithdraw } from '../flows/find-inbound';
import { awaitPost, lookUpRequest, unknownRequest } from '../flows/find-outbound';
import { followUpFromHub, followUpFromPartner } from '../flows/follow-up';
import type { FollowUpDefinition } from '../flows/definition';
import { writePartnerDonor } from '../parties/partner-donor-block';
import { withdrawUnsent } from '../parties/withdraw';
import { REQUEST_TYPE } from './common';
import { declineReservation } from './reservation';

function tableWith(other: 'OT' | 'OTH'): FollowUpDefinition<'rejection'>['table'] {
  return [REQUEST_TYPE, pair('REASON', 'reason', coded('rejectionReason', other), REQUIRED), remark()];
}

export const REJECTION: FollowUpDefinition<'rejection'> = {
  emdis: 'NO_RES',
  connect: 'rejection',
  closes: 'rejected',
  table: tableWith('OT'),
};

/** Only a sample request can be rejected from either side. Each side has its own code for "other". */
function definitionFor({ kind, requester }: Correlation, from: Side): FollowUpDefinition {
  const table = tableWith(requester === from ? 'OTH' : 'OT');
  return { ...REJECTION, table, sender: kind === 'sample' ? undefined : 'donor side' };
}

export function rejectionFromHub(t: Outbound): void {
  const request = lookUpRequest(t);
  if (withdrawUnsent(t, request)) return;
  if (!request) return unknownRequest(t);
  awaitPost(t, request);
  if (request.kind === 'reservation' && request.requester === 'partner') declineReservation(t, request);
  else followUpFromHub(t, definitionFor(request, 'hub'), request);
}

export function rejectionFromPartner(t: Inbound): void {
  const type = codeToFml(t.profile, 'requestType', asText(t.from.peek('requestType') ?? ''));
  const kinds = (Object.keys(REQ_TYPES) as RequestKind[]).filter(
    (kind) => REQ_TYPES[kind] === (type ?? REQ_TYPES[kind]),
  );
  const request = requestToWithdraw(t, kinds);
  if (!request) return;
  followUpFromPartner(t, definitionFor(request, 'partner'), request, { REQ_TYPE: REQ_TYPES[request.kind] });
  // Only the donor side can say what has become of the donor.
  if (request.requester === 'hub' && t.from.peek('donor.status')) writePartnerDonor(t, request);
}
