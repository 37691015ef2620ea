import type { Meta } from './mail';
import { addChore } from './queries/chores';
import { readCounter, setClaimed } from './queries/counters';
import { waitingPieces } from './queries/pieces';
import { acknowledge, lastNumbers, readSent, unacknowledge, unacknowledged } from './queries/sent';
import { writeMarker } from '../database/markers';
import { missing } from './gaps';
import type { Ledger } from './ledger';
import { MOST_NUMBERS, runOf } from './station';

/** Anyone can write a meta mail. So none moves a counter, deletes anything or stops a delivery. */

type Of<Type> = Extract<Meta, { type: Type }>;

/** Holds the hub's last_recv_num if that was above every number given here, and otherwise 0. */
export const aheadMarker = (partner: string): string => `ecs-ahead ${partner}`;

/** False for a number that was never given, which acknowledges nothing. */
async function acknowledgeUpTo({ sql, station: { node } }: Ledger, number: number): Promise<boolean> {
  const { given } = await lastNumbers(sql, node.partner, node.options.firstMessageOut);
  if (number <= given) await acknowledge(sql, node.partner, number);
  return number <= given;
}

async function hubHas(ledger: Ledger, last: number): Promise<void> {
  const { sql, station } = ledger;
  const { BRIDGE_RETRY_MS: retryMs, BRIDGE_POLL_MS: pollMs } = station.runtime.settings;
  const run = runOf(station, 'message');
  const plausible = await acknowledgeUpTo(ledger, last);
  await writeMarker(sql, aheadMarker(run.partner), plausible ? 0 : last);
  if (!plausible) return;
  await unacknowledge(sql, run.partner, last + 1, Number.MAX_SAFE_INTEGER);
  // A message may have crossed this READY, so its acknowledgement gets a little time.
  for (const { number, ageMs } of await unacknowledged(sql, run.partner, MOST_NUMBERS))
    await addChore(sql, { ...run, task: 'repeat', number, part: 0 }, { retryMs, delayMs: 2 * pollMs - ageMs });
}

async function takeReady(ledger: Ledger, { lastReceived, lastSent }: Of<'ready'>): Promise<void> {
  const { sql, station } = ledger;
  const run = runOf(station, 'message');
  const { received, claimed } = await readCounter(sql, run);
  // Each READY replaces what earlier mail claimed, so a forged claim does not last.
  await setClaimed(sql, run, lastSent ?? Math.min(claimed, received + 1));
  if (lastSent !== undefined && lastSent > received)
    await ledger.askSoon('message', missing(received, lastSent, await waitingPieces(sql, run)));
  if (lastReceived !== undefined) await hubHas(ledger, lastReceived);
  else await writeMarker(sql, aheadMarker(run.partner), 0);
}

async function takeResend(ledger: Ledger, { series, number, part = 0 }: Of<'resend'>): Promise<void> {
  const { sql, station } = ledger;
  const run = runOf(station, series);
  const sent = series === 'message' ? await readSent(sql, run.partner, number) : undefined;
  if (!sent || part > sent.parts) return ledger.note('warn', 'asked for a mail never sent', { series, number, part });
  await unacknowledge(sql, run.partner, number, number);
  await addChore(sql, { ...run, task: 'resend', number, part }, { retryMs: station.runtime.settings.BRIDGE_RETRY_MS });
}

export async function takeMeta(ledger: Ledger, meta: Meta): Promise<void> {
  if (meta.type === 'ready') return takeReady(ledger, meta);
  if (meta.type === 'resend') return takeResend(ledger, meta);
  // The gateway sends no documents.
  if (meta.series === 'message') await acknowledgeUpTo(ledger, meta.number);
}
