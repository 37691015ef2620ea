import { rmSync, writeFileSync } from 'node:fs';
import { PATHS } from '../../promises/rig/partner';
import type { Site } from '../../promises/rig/site';
import * as say from '../../promises/rig/statements';
import { until } from '../../support/until';
import { PAIRS } from '../setting';

/** Each of these leaves work unfinished in another way. */

export async function leaveHeld(site: Site): Promise<void> {
  site.partner.XB.ask('typingRequest', PAIRS.ownUnlisted, 'T28');
  await site.operator.finds({ state: 'held', code: 'DONOR_UNKNOWN' });

  site.refuse(PATHS.typingRequest, 409);
  site.hub.XB.send(say.patient(PAIRS.heldPost), say.typingRequest(PAIRS.heldPost, 'T8'));
  await site.operator.finds({ state: 'held', refCode: 'T8' });
  site.mend();
}

export async function leaveWaiting({ hub, operator }: Site): Promise<void> {
  hub.XB.send(say.typingResult(PAIRS.ownWithoutDonorCb, 'T25'), say.typingRequest(PAIRS.withoutPatient, 'T9'));
  await operator.finds({ state: 'waiting', refCode: 'T25' });
  await operator.finds({ state: 'waiting', refCode: 'T9' });
}

export async function leaveUnwritten({ hub, partner, operator }: Site): Promise<void> {
  hub.XB.received();
  // A file in the folder's place stops even root from writing there.
  rmSync(hub.XB.inbox, { recursive: true });
  writeFileSync(hub.XB.inbox, '');
  partner.XB.sendTyping(await partner.XB.request('T14'), '15:01');
  await operator.finds({ queue: 'hub', state: 'pending', refCode: 'T14' });
  partner.XB.ask('typingRequest', PAIRS.ownRequestForHub, 'T27');
  await operator.finds({ queue: 'hub', state: 'pending', refCode: 'T27' });
}

/** One post gets no answer, and then WMDA takes no post or upload at all. */
export async function leaveUnsent({ wmda, hub, operator }: Site): Promise<void> {
  let inFlight = false;
  wmda.hooks.before = ({ api, path }) => {
    if (api !== 'upload' && !Object.values(PATHS).includes(path)) return undefined;
    if (inFlight) return { status: 503 };
    inFlight = true;
    return new Promise(() => {});
  };
  hub.XB.send(say.patient(PAIRS.inFlight), say.typingRequest(PAIRS.inFlight, 'T10'));
  await until('the post to leave', () => inFlight);

  hub.XB.send(
    say.typingRequest(PAIRS.requestInOutage, 'T11'),
    say.patient(PAIRS.updateInOutage, { P_DRB12: '15:01' }),
    say.cancellation(PAIRS.releaseInOutage, 'R13', 'RSV'),
    say.donor(PAIRS.ownChanged, say.UNAVAILABLE),
  );
  for (const type of ['patientUpdate', 'release']) await operator.finds({ queue: 'wmda', state: 'pending', type });
  await operator.finds({ queue: 'wmda', state: 'pending', refCode: 'T11' });
  await operator.finds({ queue: 'wmda', state: 'done', patient: PAIRS.updateInOutage.P_ID });
  await operator.finds({ queue: 'upload', state: 'waiting', donor: PAIRS.ownChanged.D_ID });
}
