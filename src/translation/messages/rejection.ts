import { requestOfPartnerMessage } from '../correlation/find-inbound';
import { requestOfHubMessage } from '../correlation/find-outbound';
import { REQ_TYPES } from '../correlation/requests';
import type { RequestKind } from '../facts/records';
import { coded, codeToFml, remark } from '../fields/codecs';
import { pair, REQUIRED } from '../fields/pairing';
import { asText } from '../fields/reading';
import { followUpFromHub, followUpFromPartner } from '../flows/follow-up';
import type { FollowUpForm } from '../flows/form';
import type { Inbound } from '../inbound';
import type { Outbound } from '../outbound';
import { REQUEST_TYPE } from './common';
import { declineReservation } from './reservation';

/** Each side has its own "other": the donor side's reasons have two letters, the patient side's three. */
const reason = coded('rejectionReason', (code) => (code.length === 2 ? 'OT' : 'OTH'));

export const REJECTION: FollowUpForm = {
  emdis: 'NO_RES',
  connect: 'rejection',
  closes: 'rejected',
  table: [REQUEST_TYPE, pair('REASON', 'reason', reason, REQUIRED), remark()],
};

/** Only a sample request can be rejected from either side. */
function formFor(kind: RequestKind): FollowUpForm {
  return kind === 'sample' ? REJECTION : { ...REJECTION, sender: 'donor side' };
}

export function rejectionFromHub(t: Outbound): void {
  const request = requestOfHubMessage(t);
  if (request.kind === 'reservation' && request.requester === 'partner') declineReservation(t, request);
  else followUpFromHub(t, formFor(request.kind), request);
}

export function rejectionFromPartner(t: Inbound): void {
  const type = codeToFml(t.profile, 'requestType', asText(t.from.peek('requestType') ?? ''));
  const kinds = (Object.keys(REQ_TYPES) as RequestKind[]).filter(
    (kind) => REQ_TYPES[kind] === (type ?? REQ_TYPES[kind]),
  );
  const request = requestOfPartnerMessage(t, kinds);
  followUpFromPartner(t, formFor(request.kind), request, { REQ_TYPE: REQ_TYPES[request.kind] });
}
