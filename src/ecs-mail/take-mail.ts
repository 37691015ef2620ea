import { type Fetched, type OpenedMail, readMail } from './mail';
import type { Lead } from '../database/database';
import { readCounter, setClaimed } from './queries/counters';
import { noteHeard } from './queries/heard';
import { advance } from './advance';
import { NodeTransaction } from './node-transaction';
import { MOST_NUMBERS, runOf, SERIES, type NodeContext } from './node-context';
import { takeMeta } from './take-meta';
import { sha256, takePiece } from './take-piece';

/** A bad copy takes no number. If its subject names one that may be next, a good copy is asked for. */
async function takeBad(
  transaction: NodeTransaction,
  bad: Extract<OpenedMail, { kind: 'bad' }>,
  raw: Buffer,
): Promise<void> {
  const { sql, context } = transaction;
  await transaction.holdMail(sha256(raw), raw, bad);
  if (!bad.subject || bad.subject.kind === 'meta') return;
  const { kind, number, part, parts } = bad.subject;
  const run = runOf(context, kind);
  const { received, claimed } = await readCounter(sql, run);
  if (number <= received || number > received + MOST_NUMBERS) return;
  await transaction.askSoon(kind, [{ number, part: parts > 1 ? part : 0 }]);
  // READY need not count documents, and then nothing would take back a false claim about them.
  if (number > claimed && (kind === 'message' || number === received + 1)) await setClaimed(sql, run, number);
}

function take(transaction: NodeTransaction, opened: OpenedMail, raw: Buffer): Promise<void> {
  if (opened.kind === 'meta') return takeMeta(transaction, opened.meta);
  if (opened.kind === 'bad') return takeBad(transaction, opened, raw);
  const { subject, bytes, digest } = opened;
  const { kind, number, part, parts } = subject;
  return takePiece(transaction, {
    slot: { ...runOf(transaction.context, kind), number, part, parts },
    bytes,
    digest,
    raw,
  });
}

/** Passes on all whose turn has come, one number to a transaction. */
export async function catchUp(context: NodeContext, lead: Lead, all = SERIES): Promise<void> {
  for (const series of all)
    while (await NodeTransaction.run(context, lead, (transaction) => advance(transaction, series)));
}

/** Commits all that follows from a mail, which may then be deleted. Taking it twice does no harm. */
export async function takeMail(context: NodeContext, lead: Lead, mail: Fetched): Promise<void> {
  const opened = await readMail(context.node, mail, context.settings.BRIDGE_MAX_BYTES);
  await NodeTransaction.run(context, lead, (transaction) => take(transaction, opened, mail.raw));
  if (opened.kind !== 'bad') await noteHeard(lead, context.node.partner);
  if (opened.kind === 'content') await catchUp(context, lead, [opened.subject.kind]);
}
