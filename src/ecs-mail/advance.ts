import { DAMAGED } from '../journal/journal';
import type { Series } from './mail';
import { readCounter, setReceived } from './queries/counters';
import { lockTexts, passPieces, type Waiting, waitingPieces } from './queries/pieces';
import { completeSet } from './gaps';
import { type NodeTransaction, nameOf } from './node-transaction';
import { firstIn, runOf } from './node-context';

async function join(transaction: NodeTransaction, set: Waiting[]): Promise<boolean> {
  const { sql, context } = transaction;
  if (set.reduce((sum, { size }) => sum + size, 0) > context.settings.BRIDGE_MAX_BYTES) {
    // No other copy would be smaller, so its number is spent.
    for (const piece of set) {
      const cause = `It is ${nameOf(piece)}, and the whole is over BRIDGE_MAX_BYTES.`;
      await transaction.hold(piece, { code: 'ECS_TOO_LARGE', cause });
    }
    return true;
  }
  const texts = await lockTexts(sql, set);
  if (!texts) return false;
  const damaged = set.filter((_, at) => !texts[at]);
  for (const piece of damaged) await transaction.hold(piece, DAMAGED);
  if (damaged.length > 0) {
    await transaction.askSoon(
      set[0]!.series,
      damaged.map(({ number, part, parts }) => ({ number, part: parts > 1 ? part : 0 })),
    );
    return false;
  }
  await passPieces(sql, set);
  await transaction.pass(set[0]!, Buffer.concat(texts as Buffer[]));
  return true;
}

/** Moves the counter on by one step, if the next number is whole or an operator has given it up. True if it did. */
export async function advance(transaction: NodeTransaction, series: Series): Promise<boolean> {
  const { sql, context } = transaction;
  const run = runOf(context, series);
  const { received } = await readCounter(sql, run);
  const waiting = await waitingPieces(sql, run);
  for (const piece of waiting.filter(({ number }) => number <= received)) {
    const cause = `It came as ${nameOf(piece)}, and that number was finished or given up without it.`;
    await transaction.hold(piece, { code: 'ECS_NUMBER_USED', cause });
  }

  const next = received + 1;
  const set = completeSet(waiting, next);
  if (set) {
    if (await join(transaction, set)) await setReceived(sql, run, next);
    return true;
  }
  const first = firstIn(context, series);
  if (next >= first) return false;
  const to = Math.min(first, waiting.find(({ number }) => number > next)?.number ?? first) - 1;
  transaction.note('warn', 'mail numbers given up', { series, from: next, to });
  await setReceived(sql, run, to);
  return true;
}
