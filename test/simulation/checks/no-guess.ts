import type { Conversation } from '../model/conversation';
import { describe } from '../model/describe';
import { OTHER_UNITS_HLA } from '../wire/values';
import { type Check, heardNow, mishapsNamed } from './check';

/** Promise 8. */

function* guessedReply(conversation: Conversation): Iterable<string> {
  const { round, said, mishaps } = conversation;
  for (const { message } of mishapsNamed(conversation, 'denied without REF_CODE').filter(
    (one) => one.round === round,
  )) {
    // Whatever else happens in the round may close one of the two, and leave a single one that fits.
    if (said.filter((one) => one.round === round).length > 1 || mishaps.at(-1)?.message !== message) continue;
    for (const denial of heardNow(conversation, 'denial').filter((one) => one.message.pair === message!.pair)) {
      yield `The MSG_DEN fits two requests, but ${denial.message.request?.refCode} is denied.`;
    }
  }
}

function* takenOver(conversation: Conversation): Iterable<string> {
  for (const { message } of heardNow(conversation, 'patient')) {
    if (message.namesake) yield `${message.contact.patient.id} takes on the sex, birth date and HLA of another person.`;
  }
}

function* inventedDonor(conversation: Conversation): Iterable<string> {
  for (const { message, by } of heardNow(conversation, 'request')) {
    if (message.inventedDonor) yield `${by.code} is asked for a D_ID that its inventory gives no ground for.`;
  }
}

function* otherUnitsBlock(conversation: Conversation): Iterable<string> {
  for (const { message, by } of conversation.heard.filter(
    ({ message }) => message.donorFacts?.hla === OTHER_UNITS_HLA,
  )) {
    yield `${by.code} gets ${describe(message)}, with the HLA of another unit.`;
  }
}

export const NO_GUESS: Check[] = [
  { promise: 8, name: "a DONOR_CB that names two units is taken for one's", find: otherUnitsBlock },
  { promise: 8, name: 'a reply that fits two requests is applied to one', find: guessedReply },
  { promise: 8, name: "another person takes over a patient's P_ID", find: takenOver },
  { promise: 8, name: 'a D_ID is invented', find: inventedDonor },
];
