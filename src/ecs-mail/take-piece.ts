import { createHash } from 'node:crypto';
import { readCounter, setReceived } from './queries/counters';
import {
  contestPiece,
  passedText,
  recordBody,
  recordPiece,
  type Slot,
  slotOfBody,
  type Waiting,
  waitingPieces,
} from './queries/pieces';
import { type NodeTransaction, nameOf } from './node-transaction';

/** A mail that the hub has signed. */
export interface Good {
  slot: Slot;
  bytes: Buffer;
  /** Of the signed body, which a replay shares. */
  digest: string;
  raw: Buffer;
}

export const sha256 = (bytes: Buffer): string => createHash('sha256').update(bytes).digest('hex');

const isSame = (a: Slot, b: Slot): boolean => nameOf(a) === nameOf(b);

/** Of two subjects for one body, the first stands until another good mail shows that it was the replay. */
async function dropRefuted(transaction: NodeTransaction, slot: Slot, textDigest: string): Promise<Waiting[]> {
  const standing: Waiting[] = [];
  for (const piece of await waitingPieces(transaction.sql, slot)) {
    const refuted = piece.contested && isSame(piece, slot) !== (piece.textDigest === textDigest);
    if (!refuted) standing.push(piece);
    else
      await transaction.hold(piece, { code: 'ECS_REPLAYED', cause: `It came as ${nameOf(piece)}, and is another's.` });
  }
  return standing;
}

/** Stores a good mail: passes it on if its turn has come, keeps it if that is still to come, or knows it already. */
export async function takePiece(transaction: NodeTransaction, { slot, bytes, digest, raw }: Good): Promise<void> {
  const { sql } = transaction;
  const { series, number, part, parts } = slot;
  const { received } = await readCounter(sql, slot);
  const first = await slotOfBody(sql, slot.partner, digest);
  if (first && !isSame(first, slot)) {
    const cause = `It came as ${nameOf(slot)}, with the signed body of ${nameOf(first)}.`;
    await transaction.holdMail(sha256(raw), raw, { code: 'ECS_REPLAYED', cause });
    await contestPiece(sql, first);
    if (number > received) await transaction.askSoon(series, [{ number, part: parts > 1 ? part : 0 }]);
    return;
  }

  const textDigest = sha256(bytes);
  const isPast = number <= received;
  const known = isPast
    ? await passedText(sql, slot)
    : (await dropRefuted(transaction, slot, textDigest)).find((piece) => isSame(piece, slot))?.textDigest;
  if (known !== textDigest && (isPast || known)) {
    const cause = `It came as ${nameOf(slot)}, ${known ? 'which has had another text' : 'which is already past'}.`;
    await transaction.holdMail(sha256(raw), bytes, { code: 'ECS_NUMBER_USED', cause });
    return setReceived(sql, slot, received);
  }

  await recordBody(sql, slot, digest);
  if (known) {
    transaction.note('info', 'duplicate mail dropped', { series, number, part });
    return setReceived(sql, slot, received);
  }
  if (number > received + 1 || parts > 1)
    return recordPiece(sql, slot, textDigest, bytes.length, await transaction.keepWaiting(slot, bytes));
  await recordPiece(sql, slot, textDigest, bytes.length);
  await transaction.pass(slot, bytes);
  await setReceived(sql, slot, number);
}
