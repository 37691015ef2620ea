import { requestOfPartnerMessage } from '../flows/find-inbound';
import { requestOfHubMessage } from '../flows/find-outbound';
import { coded, codeToFml, codeToJson, remark } from '../fields/codecs';
import { pair, REQUIRED } from '../fields/pairing';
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

export function reminderFromHub(t: Outbound): void {
  const request = requestOfHubMessage(t);
  if (codeToJson(t.profile, 'resultType', t.need('RES_TYPE'))) followUpFromHub(t, REMINDER, request);
  else t.asText();
}

export function reminderFromPartner(t: Inbound): void {
  const request = requestOfPartnerMessage(t);
  if (codeToFml(t.profile, 'resultType', t.need('resultType'))) followUpFromPartner(t, REMINDER, request);
  else t.from.untake('resultType');
}
