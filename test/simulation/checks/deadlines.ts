import type { Conversation } from '../model/conversation';
import { isUnavailable } from '../model/message';
import { type Check, heardNow, saidNow } from './check';

/** Promise 9. The order of a backlog is checked with promise 1. */

function* waitEndedDeaf(conversation: Conversation): Iterable<string> {
  const { unfinished, condition, said, round } = conversation;
  if (condition !== 'down' || !unfinished?.inTime) return;
  const { pair, request } = unfinished.result;
  const [following] = saidNow(conversation, 'donor');
  const isFirst = following && following === said.find((one) => one.round === round);
  if (!isFirst || following.message.pair !== pair || !isUnavailable(following.message.donorFacts?.status)) return;
  // The donor may be back by the time that the result leaves.
  if (pair!.donor.availability !== following.message.donorFacts?.availability) return;
  const result = heardNow(conversation, 'result', 'donor').find(
    ({ message }) => message.pair === pair && (message.request ?? request) === request && message.donorFacts?.status,
  );
  if (result && !isUnavailable(result.message.donorFacts?.status)) {
    yield `The result goes with the stored ${result.message.donorFacts?.status}, though its DONOR_CB lay in the spool in time.`;
  }
}

export const DEADLINES: Check[] = [{ promise: 9, name: 'a wait ends before the spool is read', find: waitEndedDeaf }];
