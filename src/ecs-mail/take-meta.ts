import type { Meta, Series } from './mail';
import { oweMail } from './queries/owed-mails';
import { readCounter, setClaimed } from './queries/counters';
import { waitingPieces } from './queries/pieces';
import { acknowledge, lastNumbers, readSent, unacknowledge, unacknowledged } from './queries/sent';
import { writeMarker } from '../database/markers';
import { missing } from './gaps';
import type { NodeTransaction } from './node-transaction';
import { MOST_NUMBERS, runOf } from './node-context';

/** Anyone can write a meta mail. So none moves a counter, deletes anything or stops a delivery. */

type Of<Type> = Extract<Meta, { type: Type }>;

/** Holds the hub's last_recv_num if that was above every number given here, and otherwise 0. */
export const aheadMarker = (partner: string): string => `ecs-ahead ${partner}`;

/** False for a number that was never given, which acknowledges nothing. */
async function acknowledgeUpTo({ sql, context: { node } }: NodeTransaction, number: number): Promise<boolean> {
  const { given } = await lastNumbers(sql, node.partner, node.options.firstMessageOut);
  if (number <= given) await acknowledge(sql, node.partner, number);
  return number <= given;
}

async function hubHas(transaction: NodeTransaction, last: number): Promise<void> {
  const { sql, context } = transaction;
  const { BRIDGE_RETRY_MS: retryMs, BRIDGE_POLL_MS: pollMs } = context.settings;
  const run = runOf(context, 'message');
  const plausible = await acknowledgeUpTo(transaction, last);
  await writeMarker(sql, aheadMarker(run.partner), plausible ? 0 : last);
  if (!plausible) return;
  await unacknowledge(sql, run.partner, last + 1, Number.MAX_SAFE_INTEGER);
  // A message may have crossed this READY, so its acknowledgement gets a little time.
  for (const { number, ageMs } of await unacknowledged(sql, run.partner, MOST_NUMBERS))
    await oweMail(sql, { ...run, task: 'repeat', number, part: 0 }, { retryMs, delayMs: 2 * pollMs - ageMs });
}

/** Each READY replaces what earlier mail claimed, so a forged claim does not last. */
async function hubSent(transaction: NodeTransaction, series: Series, last: number | undefined): Promise<void> {
  const { sql, context } = transaction;
  const run = runOf(context, series);
  const { received, claimed } = await readCounter(sql, run);
  await setClaimed(sql, run, last ?? Math.min(claimed, received + 1));
  if (last !== undefined && last > received)
    await transaction.askSoon(series, missing(received, last, await waitingPieces(sql, run)));
}

async function takeReady(transaction: NodeTransaction, ready: Of<'ready'>): Promise<void> {
  await hubSent(transaction, 'message', ready.lastSent);
  await hubSent(transaction, 'document', ready.lastSentDocument);
  if (ready.lastReceived !== undefined) await hubHas(transaction, ready.lastReceived);
  else await writeMarker(transaction.sql, aheadMarker(transaction.context.node.partner), 0);
}

async function takeResend(transaction: NodeTransaction, { series, number, part = 0 }: Of<'resend'>): Promise<void> {
  const { sql, context } = transaction;
  const run = runOf(context, series);
  const sent = series === 'message' ? await readSent(sql, run.partner, number) : undefined;
  if (!sent || part > sent.parts)
    return transaction.note('warn', 'asked for a mail never sent', { series, number, part });
  await unacknowledge(sql, run.partner, number, number);
  await oweMail(sql, { ...run, task: 'resend', number, part }, { retryMs: context.settings.BRIDGE_RETRY_MS });
}

export async function takeMeta(transaction: NodeTransaction, meta: Meta): Promise<void> {
  if (meta.type === 'ready') return takeReady(transaction, meta);
  if (meta.type === 'resend') return takeResend(transaction, meta);
  // The gateway sends no documents.
  if (meta.series === 'message') await acknowledgeUpTo(transaction, meta.number);
}
