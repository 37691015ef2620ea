import { requestOfPartnerMessage } from '../flows/find-inbound';
import { requestOfHubMessage } from '../flows/find-outbound';
import { coded, codeToFml, codeToJson, remark } from '../fields/codecs';
import { lostToText, pair, REQUIRED } from '../fields/pairing';
import { followUpFromHub, followUpFromPartner } from '../flows/follow-up';
import type { FollowUpDefinition } from '../flows/definition';
import type { Inbound } from '../core/inbound';
import type { Outbound } from '../core/outbound';
import { EXPIRY } from './common';

/** A reminder of a result that the other side has no code for goes as text. */
export const REMINDER: FollowUpDefinition<'reminder'> = {
  emdis: 'RES_REM',
  connect: 'reminder',
  table: [pair('RES_TYPE', 'resultType', coded('resultType'), REQUIRED), EXPIRY, remark()],
};

const NO_CODE = 'is not one of the resultType codes';

export function reminderFromHub(t: Outbound): void {
  const request = requestOfHubMessage(t);
  if (codeToJson(t.profile, 'resultType', t.need('RES_TYPE'))) followUpFromHub(t, REMINDER, request);
  else {
    t.asText();
    lostToText({ additions: t.additions, name: 'RES_TYPE' }, NO_CODE);
  }
}

export function reminderFromPartner(t: Inbound): void {
  const request = requestOfPartnerMessage(t);
  if (codeToFml(t.profile, 'resultType', t.need('resultType'))) followUpFromPartner(t, REMINDER, request);
  else {
    t.from.untake('resultType');
    lostToText({ additions: t.additions, name: 'resultType' }, NO_CODE);
  }
}
