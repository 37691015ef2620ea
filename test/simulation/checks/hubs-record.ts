import { LAST_TO_ACT } from '../calendar';
import type { Conversation } from '../model/conversation';
import type { Message } from '../model/message';
import { HUB } from '../registries';
import { type Check, heardNow, ofKind } from './check';

/** Promise 6. Each value here is one that no block on Match-Connect ever has, so none of those may clear it. */

function cleared(kind: 'patient' | 'donor', what: string, has: (message: Message) => unknown): Check['find'] {
  return function* (conversation: Conversation) {
    for (const { message, by, phase } of heardNow(conversation, kind)) {
      if (by !== HUB || has(message)) continue;
      const had = conversation.heard.some(
        (one) =>
          one.by === HUB &&
          one.phase < phase &&
          one.message.contact === message.contact &&
          one.message.pair === message.pair &&
          has(one.message),
      );
      if (had) yield `The hub had ${what}, and gets a ${kind === 'donor' ? 'DONOR_CB' : 'PAT_UPD'} without.`;
    }
  };
}

function* rowClearsEndDate(conversation: Conversation): Iterable<string> {
  if (!conversation.silent) return;
  for (const pair of conversation.pairs) {
    const records = ofKind(conversation.heard, 'donor').filter(({ message }) => message.pair === pair);
    const [before, last] = records.slice(-2);
    const isCleared = last?.message.donorFacts?.status === 'RS' && last.message.expiry === undefined;
    if (isCleared && last.round >= LAST_TO_ACT && before!.message.expiry !== undefined)
      yield `The hub had the day until which ${pair.donor.id} is reserved, and gets a DONOR_CB without.`;
  }
}

export const HUBS_RECORD: Check[] = [
  { promise: 6, name: "a list's row clears the end of a reservation", find: rowClearsEndDate },
  {
    promise: 6,
    name: 'a PAT_UPD clears what EMDIS gave',
    find: cleared('patient', "the patient's name, weight and P_GRAF_ID", ({ emdisDetails }) => emdisDetails),
  },
  {
    promise: 6,
    name: 'a DONOR_CB clears what EMDIS gave',
    find: cleared('donor', "the donor's blood group", (m) => m.emdisDetails && !m.contact.registry.hasGateway),
  },
  {
    promise: 6,
    name: 'a DONOR_CB clears what a result gave',
    find: cleared('donor', "the donor's HLA-C", (m) => m.donorFacts?.typedAtC && !m.contact.registry.hasGateway),
  },
];
