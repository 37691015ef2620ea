import type { Logger } from 'pino';
import { createHash } from 'node:crypto';
import type { ErrorCode } from '../../common/codes';
import type { Mappings } from '../../config/mapping';
import type { Settings } from '../../config/settings';
import type { Lead, Sql } from '../../database/database';
import { readMarker, writeMarker } from '../../database/markers';
import { wmdaEntry } from '../../journal/entries';
import { appendEntries } from '../../journal/journal';
import { logEntry } from '../../journal/log-entry';
import { appendOrHold, asHeld, withFallback } from '../../journal/not-stored';
import { stringifyJson } from '../../match-connect/json';
import type { Signals } from '../../runtime/signals';
import type { ConnectClient, Retrieved } from '../client/connect-client';
import { asFault, WmdaFault } from '../client/fault';
import type { Endpoint } from './endpoints';
import { inParallel } from './in-parallel';
import type { Peeked } from './peeker';
import { addIdentities, knownIdentities } from './queries';
import { follow, numbersIn, type Position, type Span } from './sequence';

type Fetched = Retrieved & { endpoint: Endpoint };

interface InboxNeeds {
  settings: Settings;
  mappings: Mappings;
  log: Logger;
  signals: Signals;
}

interface Progress extends Position {
  /** Numbers under which WMDA may have deleted a message that is not stored. They are to be recovered. */
  unsure: number[];
}

const PROGRESS = 'wmda sequence';
const GAPS = 'sequence gaps';
const GAPS_SHOWN = 20;
const MOST_RECOVERIES = 1000;
/** The messages that may have been fetched after the spool's mark was last written. */
const MARK_MAY_LAG_BY = 200;

function identityOf({ referenceMessageId: id, message }: Retrieved): string {
  if (id && /^[!-~]{1,100}$/.test(id)) return `wmda ${id.toLowerCase()}`;
  return `wmda-hash ${createHash('sha256')
    .update(id ?? stringifyJson(message))
    .digest('hex')}`;
}

/**
 * Moves peeked messages from WMDA's queue into the journal, under one lead.
 *
 * WMDA deletes by number, and after a restored backup a number can come to name another message between our peek and
 * our consuming call. So the numbers are committed as unsure first, whatever the call returns is stored, and a number
 * whose reply never got that far is recovered. A message that comes twice is known by its identity.
 */
export class Inbox {
  /** How many messages were new. */
  stored = 0;

  private constructor(
    private readonly needs: InboxNeeds,
    private readonly connect: ConnectClient,
    private readonly lead: Lead,
    private progress: Progress,
  ) {}

  static async open(needs: InboxNeeds, connect: ConnectClient, lead: Lead): Promise<Inbox> {
    return new Inbox(needs, connect, lead, (await readMarker<Progress>(lead, PROGRESS)) ?? { skipped: [], unsure: [] });
  }

  /** Where the sequence would stand after these messages, and what would be missing. */
  async preview(messages: readonly Peeked[], listed: readonly number[]): Promise<{ position: Position; gaps: Span[] }> {
    const known = await knownIdentities(this.lead, messages.map(identityOf));
    const arrivals = messages.map((message) => ({ number: message.number, isNew: !known.has(identityOf(message)) }));
    return follow(this.progress, arrivals, listed);
  }

  /** Marks the gaps for the next `recover`. */
  async suspect(gaps: readonly Span[]): Promise<void> {
    await this.store([], { ...this.progress, unsure: this.unsureWith(numbersIn(gaps, MOST_RECOVERIES)) });
  }

  /** Asks for every unsure number back. Those that WMDA did not answer for stay unsure. */
  async recover(): Promise<WmdaFault | undefined> {
    const unsure = new Set(this.progress.unsure);
    if (unsure.size === 0) return undefined;
    let fault: WmdaFault | undefined;
    await inParallel([...unsure], this.needs.settings.WMDA_CONCURRENCY, async (number) => {
      const failed = await this.connect.recover(number).catch(asFault);
      if (failed) fault = failed;
      else unsure.delete(number);
      return !failed;
    });
    await this.store([], { ...this.progress, unsure: [...unsure] });
    return fault;
  }

  /** Commits the messages in the given order, and then consumes them. Gives the fault of a consuming call, if any. */
  async take(messages: readonly Peeked[], position: Position, gaps: readonly Span[]): Promise<WmdaFault | undefined> {
    const unsure = new Set(this.progress.unsure);
    await this.store(messages, { ...position, unsure: this.unsureWith(messages.map(({ number }) => number)) }, gaps);

    const stored = new Set(messages.map(identityOf));
    const strangers: Fetched[] = [];
    let fault: WmdaFault | undefined;
    await inParallel(messages, this.needs.settings.WMDA_CONCURRENCY, async ({ endpoint, number }) => {
      // The next lead may have recovered these numbers already, and would not do so again.
      if (this.lead.lost) return false;
      const reply = await this.connect.consume(endpoint.path, number).catch(asFault);
      if (reply instanceof WmdaFault) {
        if (reply.handling === 'doubt') unsure.add(number);
        if (!fault?.outage) fault = reply;
        return !reply.outage && reply.code !== 'WMDA_TIMEOUT';
      }
      for (const message of reply) if (!stored.has(identityOf(message))) strangers.push({ ...message, endpoint });
      return true;
    });
    strangers.sort((a, b) => (a.number ?? 0) - (b.number ?? 0));
    await this.store(strangers, { ...position, unsure: [...unsure] });
    return fault;
  }

  private unsureWith(numbers: readonly number[]): number[] {
    return [...new Set([...this.progress.unsure, ...numbers])];
  }

  private async store(messages: readonly Fetched[], progress: Progress, gaps: readonly Span[] = []): Promise<void> {
    const { log, mappings, signals } = this.needs;
    const added = await withFallback(this.lead, async (sql, careful) => {
      const fresh = await addIdentities(sql, messages.map(identityOf));
      const entries = messages
        .filter((message) => fresh.delete(identityOf(message)))
        .map(({ message, endpoint }) => wmdaEntry(Buffer.from(stringifyJson(message)), endpoint, mappings));
      const held = new Set<string>();
      const ids = await (careful ? appendOrHold(sql, entries, held) : appendEntries(sql, entries));
      await writeMarker(sql, PROGRESS, progress);
      if (gaps.length > 0) await recordGaps(sql, gaps);
      return entries.map((entry, index) => {
        const id = ids[index] ?? '';
        return { ...(held.has(id) ? asHeld(entry) : entry), id };
      });
    });
    this.progress = progress;
    this.stored += added.length;
    const cause = 'These sequence numbers never came, and recoverMessages did not bring them. Ask WMDA what they were.';
    for (const gap of gaps) log.error({ code: 'WMDA_SEQUENCE_GAP' satisfies ErrorCode, cause, ...gap }, 'sequence gap');
    for (const entry of added) logEntry(log, entry, 'received');
    if (added.length > 0) signals.raise('translate');
  }
}

/** `count` is the number of messages that have ever been missed. */
async function recordGaps(sql: Sql, gaps: readonly Span[]): Promise<void> {
  const { count = 0, latest = [] } = (await readMarker<{ count: number; latest: Span[] }>(sql, GAPS)) ?? {};
  const at = new Date().toISOString();
  await writeMarker(sql, GAPS, {
    count: gaps.reduce((sum, { from, to }) => sum + to - from + 1, count),
    latest: [...latest, ...gaps.map((gap) => ({ ...gap, at }))].slice(-GAPS_SHOWN),
  });
}

/**
 * Has the next poll ask WMDA for what a restored database lacks: the numbers up to `used` and a few more, or the next
 * ones if nobody knows how many were used. Gives them, unless the sequence is unknown.
 */
export async function askAgainAfterRestore(sql: Sql, used: number | undefined): Promise<Span | undefined> {
  const progress = (await readMarker<Progress>(sql, PROGRESS)) ?? { skipped: [], unsure: [] };
  if (progress.last === undefined && used === undefined) return undefined;
  const last = progress.last ?? 0;
  const to = used === undefined ? last + MOST_RECOVERIES : Math.max(used, last) + MARK_MAY_LAG_BY;
  const span = { from: Math.max(last + 1, to - MOST_RECOVERIES + 1), to };
  const unsure = [...new Set([...progress.unsure, ...numbersIn([span], MOST_RECOVERIES)])];
  await writeMarker(sql, PROGRESS, { ...progress, unsure });
  return span;
}
