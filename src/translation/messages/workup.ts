import type { MessageDraft } from '../../match-connect/messages';
import type { Inbound } from '../core/inbound';
import type { Outbound } from '../core/outbound';
import { prose } from '../fields/codecs';
import { asText } from '../fields/field-account';
import type { RequestDefinition } from '../flows/definition';
import { openFromPartner, requestFromHub } from '../flows/request';
import { findIds } from './text';

/** Match-Connect has no work-up yet, and EMDIS no generic request. Both travel as text. */

export const WORKUP_REQUEST: RequestDefinition<'genericRequest'> = {
  emdis: 'WOR_REQ',
  connect: 'genericRequest',
  kind: 'workup',
  table: [],
};
const GENERIC_REQUEST: RequestDefinition<'genericRequest'> = {
  emdis: 'TXT_MSG',
  connect: 'genericRequest',
  kind: 'generic',
  table: [],
};

const NO_WORKUP = 'Match-Connect has no work-up messages yet, so the content was sent as text';

/** An institution's id means nothing to a partner without its address. */
function addressesOf(t: Outbound): string[] {
  return t.from.all('INST_').flatMap(({ name, value }) => {
    const address = t.facts.directoryRow('hubInstitution', t.local.hubCode, value)?.detail.fields;
    return address ? `${name} is at: ${Object.values(address).join(', ')}` : [];
  });
}

export function workupRequestFromHub(t: Outbound): void {
  requestFromHub(t, WORKUP_REQUEST, (message: MessageDraft) => {
    const text = ['Work-up request (WOR_REQ)', ...t.from.takeRest('text'), ...addressesOf(t)].join('\n');
    const maxLength = t.rules('genericRequest').of('reason').length ?? Infinity;
    message.reason = prose.toJson(text, { ...t.messageContext(t.type), name: 'reason', maxLength });
    t.additions.warnings.push(NO_WORKUP);
  });
}

export function workupStatusFromHub(t: Outbound): void {
  t.need('P_ID');
  findIds(t);
  t.additions.text.push('This is the status of a work-up.');
  t.additions.warnings.push(NO_WORKUP);
}

export function genericRequestFromPartner(t: Inbound): void {
  if (!openFromPartner(t, GENERIC_REQUEST)) return;
  const reason = t.from.take('reason', 'text') ?? 'No reason was given.';
  t.textToHub([`Generic request ${t.messageIds.refCode}:`, asText(reason), ...t.additions.text.splice(0)].join('\n'));
}
