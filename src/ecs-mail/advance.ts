import type { Series } from './mail';
import { readCounter, setReceived } from './queries/counters';
import { lockTexts, passPieces, type Waiting, waitingPieces } from './queries/pieces';
import { completeSet } from './gaps';
import { type Ledger, nameOf } from './ledger';
import { firstIn, runOf } from './station';

async function join(ledger: Ledger, set: Waiting[]): Promise<boolean> {
  const { sql, station } = ledger;
  if (set.reduce((sum, { size }) => sum + size, 0) > station.runtime.settings.BRIDGE_MAX_BYTES) {
    // No other copy would be smaller, so its number is spent.
    for (const piece of set) {
      const cause = `It is ${nameOf(piece)}, and the whole is over BRIDGE_MAX_BYTES.`;
      await ledger.hold(piece, { code: 'ECS_TOO_LARGE', cause });
    }
    return true;
  }
  const texts = await lockTexts(sql, set);
  if (!texts) return false;
  await passPieces(sql, set);
  await ledger.pass(set[0]!, Buffer.concat(texts));
  return true;
}

/** Moves the counter on by one step, if the next number is whole or an operator has given it up. True if it did. */
export async function advance(ledger: Ledger, series: Series): Promise<boolean> {
  const { sql, station } = ledger;
  const run = runOf(station, series);
  const { received } = await readCounter(sql, run);
  const waiting = await waitingPieces(sql, run);
  for (const piece of waiting.filter(({ number }) => number <= received)) {
    const cause = `It came as ${nameOf(piece)}, and that number was finished or given up without it.`;
    await ledger.hold(piece, { code: 'ECS_NUMBER_USED', cause });
  }

  const next = received + 1;
  const set = completeSet(waiting, next);
  if (set) {
    if (await join(ledger, set)) await setReceived(sql, run, next);
    return true;
  }
  const first = firstIn(station, series);
  if (next >= first) return false;
  const to = Math.min(first, waiting.find(({ number }) => number > next)?.number ?? first) - 1;
  ledger.note('warn', 'mail numbers given up', { series, from: next, to });
  await setReceived(sql, run, to);
  return true;
}
