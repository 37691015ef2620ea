import type { Conversation, Entry } from '../model/conversation';
import type { StepKind } from './step';

/** The runbook's remedies. */

/** These are held only to be looked at, or wait for an import. Nothing else may wait for them. */
const NOTICES = ['RESULT_INCOMPLETE', 'EXTRACTION_DATE_MISSING', 'DENIED_IN_DOUBT'];

export function isObstacle({ queue, code }: Entry): boolean {
  return queue !== 'upload' && !NOTICES.includes(code ?? '');
}

const heldPosts = ({ held }: Conversation) => held.filter(({ code }) => code === 'WMDA_UNEXPECTED_STATUS');
const lacksDonor = ({ held }: Conversation) => held.some(({ code }) => code === 'DONOR_UNKNOWN');

function act(conversation: Conversation, remedy: 'retry' | 'discard', entry: Entry): void {
  conversation.held = conversation.held.filter((one) => one !== entry);
  conversation.outside.operate(conversation, remedy, entry);
}

function linkDonors(conversation: Conversation): void {
  for (const donor of conversation.donors.filter(({ imported, owner }) => owner.hasGateway && !imported)) {
    conversation.narrate(`The operator runs link-donor for ${donor.id}.`);
    conversation.noteMishap('donor linked');
    conversation.outside.link(donor);
  }
}

export const OPERATOR: Record<string, StepKind> = {
  retry: {
    weight: 8,
    during: ['plain'],
    when: (_, conversation) => heldPosts(conversation).length > 0,
    play: ({ conversation, dice }) => act(conversation, 'retry', dice.pick(heldPosts(conversation))),
  },
  discard: {
    weight: 4,
    during: ['plain'],
    when: (_, { held }) => held.some(({ queue }) => queue !== 'upload'),
    play: ({ conversation, dice }) =>
      act(conversation, 'discard', dice.pick(conversation.held.filter(({ queue }) => queue !== 'upload'))),
  },
  'link-donor': {
    weight: 10,
    during: ['plain'],
    when: (_, conversation) => lacksDonor(conversation),
    play: ({ conversation }) => linkDonors(conversation),
  },
};

/** At the end the operator mends what can be mended, and gives up the rest once nothing is left to try. */
export function tidy(conversation: Conversation): void {
  const posts = heldPosts(conversation);
  if (lacksDonor(conversation)) linkDonors(conversation);
  else if (posts.length > 0) for (const entry of posts) act(conversation, 'retry', entry);
  else for (const entry of conversation.held.filter(isObstacle)) act(conversation, 'discard', entry);
}
