import type { Conversation } from '../model/conversation';
import { DEADLINES } from './deadlines';
import { DENIED } from './denied';
import { HOLDS } from './holds';
import { HUBS_RECORD } from './hubs-record';
import { NEVER_BACKWARDS } from './never-backwards';
import { NO_GUESS } from './no-guess';
import { OWN_WORDS } from './own-words';
import { RESERVATION } from './reservation';
import { SEARCHES } from './searches';
import { TOLD } from './told';

export const PROMISES = [
  'Never backwards',
  'Told means delivered',
  'What was denied is not used',
  'A hold stops only what would be wrong without it',
  'One reservation',
  "The hub's record has several writers",
  'The gateway says nothing of its own',
  'No guess',
  'Deadlines count only time spent listening',
  'A search finishes where it began',
];

export const CHECKS = [
  NEVER_BACKWARDS,
  TOLD,
  DENIED,
  HOLDS,
  RESERVATION,
  HUBS_RECORD,
  OWN_WORDS,
  NO_GUESS,
  DEADLINES,
  SEARCHES,
]
  .flat()
  .sort((one, other) => one.promise - other.promise);

export interface Breach {
  promise: number;
  check: string;
  round: number;
  words: string;
}

/** The first breach that each check finds. Once people have been mixed up, only that is worth reporting. */
export function breachesOf(conversation: Conversation): Breach[] {
  return (conversation.confused ? NO_GUESS : CHECKS).flatMap(({ promise, name, find }) => {
    const [words] = find(conversation);
    return words ? { promise, check: name, round: conversation.round, words } : [];
  });
}
