import { type Fetched, type Reading, readMail } from './mail';
import type { Lead } from '../database/database';
import { readCounter, setClaimed } from './queries/counters';
import { advance } from './advance';
import { Ledger } from './ledger';
import { MOST_NUMBERS, runOf, SERIES, type Station } from './station';
import { takeMeta } from './take-meta';
import { sha256, takePiece } from './take-piece';

/** A bad copy takes no number. If its subject names one that may be next, a good copy is asked for. */
async function takeBad(ledger: Ledger, bad: Extract<Reading, { kind: 'bad' }>, raw: Buffer): Promise<void> {
  const { sql, station } = ledger;
  await ledger.setAside(sha256(raw), raw, bad);
  if (!bad.subject || bad.subject.kind === 'meta') return;
  const { kind, number, part, parts } = bad.subject;
  const run = runOf(station, kind);
  const { received, claimed } = await readCounter(sql, run);
  if (number <= received || number > received + MOST_NUMBERS) return;
  await ledger.askSoon(kind, [{ number, part: parts > 1 ? part : 0 }]);
  // No READY counts documents, so nothing would ever take back a false claim about them.
  if (number > claimed && (kind === 'message' || number === received + 1)) await setClaimed(sql, run, number);
}

function take(ledger: Ledger, reading: Reading, raw: Buffer): Promise<void> {
  if (reading.kind === 'meta') return takeMeta(ledger, reading.meta);
  if (reading.kind === 'bad') return takeBad(ledger, reading, raw);
  const { subject, bytes, digest } = reading;
  const { kind, number, part, parts } = subject;
  return takePiece(ledger, { slot: { ...runOf(ledger.station, kind), number, part, parts }, bytes, digest, raw });
}

/** Passes on all whose turn has come, one number to a transaction. */
export async function catchUp(station: Station, lead: Lead, all = SERIES): Promise<void> {
  for (const series of all) while (await Ledger.run(station, lead, (ledger) => advance(ledger, series)));
}

/** Commits all that follows from a mail, which may then be deleted. Taking it twice does no harm. */
export async function takeMail(station: Station, lead: Lead, mail: Fetched): Promise<void> {
  const reading = await readMail(station.node, mail, station.runtime.settings.BRIDGE_MAX_BYTES);
  await Ledger.run(station, lead, (ledger) => take(ledger, reading, mail.raw));
  if (reading.kind === 'content') await catchUp(station, lead, [reading.subject.kind]);
}
