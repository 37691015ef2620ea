import { randomUUID } from 'node:crypto';
import type { FailureSummary } from '../common/failure';
import { startsAsPdf } from '../common/pdf';
import { keepAttachment } from '../journal/attachments';
import type { Lead, Sql } from '../database/database';
import { addChore } from './queries/chores';
import { isFirstReport } from './queries/counters';
import { holdPiece, type Slot, type Waiting } from './queries/pieces';
import { appendEntries, type NewEntry } from '../journal/journal';
import { attachmentId } from '../translation/messages/attachments';
import { receive } from '../hub/receive';
import { logEntry } from '../journal/log-entry';
import { withFallback } from '../journal/not-stored';
import { heldEntry, hubEntries } from '../journal/entries';
import type { Missing } from './gaps';
import { runOf, type Station } from './station';

/** How often unsigned evidence makes the node ask for one number. After that, only a lasting gap does. */
const MOST_ASKS = 3;

export function nameOf({ series, number, part, parts }: Omit<Slot, 'partner'>): string {
  return `${series} ${number}${parts > 1 ? `, part ${part}/${parts}` : ''}`;
}

/** One transaction of a node, with the ways in which it writes to the journal. It logs after the commit. */
export class Ledger {
  private readonly announcements: (() => unknown)[] = [];

  private constructor(
    readonly station: Station,
    readonly sql: Sql,
    private readonly careful: boolean,
  ) {}

  static async run<Result>(station: Station, lead: Lead, work: (ledger: Ledger) => Promise<Result>): Promise<Result> {
    const { ledger, result } = await withFallback(lead, async (sql, careful) => {
      const ledger = new Ledger(station, sql, careful);
      return { ledger, result: await work(ledger) };
    });
    for (const announce of ledger.announcements) await announce();
    return result;
  }

  note(level: 'info' | 'warn', event: string, detail: object): void {
    const { runtime, partner } = this.station;
    this.announcements.push(() => runtime.log[level]({ partner: partner.hubCode, ...detail }, event));
  }

  /** Keeps bytes for an operator, once for each key. They are never read as FML. */
  async setAside(key: string, bytes: Buffer, { code, cause }: FailureSummary): Promise<void> {
    const { partner } = this.station;
    if (await isFirstReport(this.sql, partner.hubCode, key))
      await this.append(heldEntry(bytes, { partner }, code, cause), 'set aside');
  }

  /** Keeps a piece until its turn, and gives its entry's id. */
  keepWaiting(slot: Slot, bytes: Buffer): Promise<string> {
    const cause = `The hub's ${nameOf(slot)} came before an earlier number or another part.`;
    const entry = heldEntry(bytes, { partner: this.station.partner }, 'ECS_AWAITING_MAIL', cause);
    return this.append({ ...entry, state: 'waiting' }, 'received');
  }

  async hold(piece: Waiting, { code, cause }: FailureSummary): Promise<void> {
    await holdPiece(this.sql, piece, code, cause);
    this.note('warn', 'set aside', { id: piece.entryId, state: 'held', code, cause });
  }

  /** Journals a whole message or document whose turn has come. */
  async pass({ series, number }: Pick<Slot, 'series' | 'number'>, bytes: Buffer): Promise<void> {
    if (series === 'document') return this.keepDocument(number, bytes);
    const { runtime, partner } = this.station;
    const entries = (): Iterable<NewEntry> => hubEntries(bytes, { partner, file: `mail ${number}` }, runtime.mappings);
    const received = await receive(runtime, this.sql, entries, this.careful);
    this.announcements.push(() => received.announce());
    if (received.ids.length === 0) this.note('warn', 'mail without a statement', { number });
  }

  async askSoon(series: Slot['series'], wanted: readonly Missing[]): Promise<void> {
    const pace = { retryMs: this.station.runtime.settings.BRIDGE_RETRY_MS, most: MOST_ASKS };
    for (const one of wanted) await addChore(this.sql, { ...runOf(this.station, series), task: 'ask', ...one }, pace);
  }

  /** A document names no request, so it is held until an operator attaches it to one or gives it up. */
  private async keepDocument(number: number, bytes: Buffer): Promise<void> {
    const { partner } = this.station;
    const id = attachmentId(randomUUID());
    const isPdf = startsAsPdf(bytes);
    const fileName = `document-${number}.${isPdf ? 'pdf' : 'bin'}`;
    const cause = `The hub's document ${number}${isPdf ? '' : ', which is no PDF,'} is kept as attachment ${id}.`;
    // An erasure searches the journal's text.
    const content = isPdf ? Buffer.from(JSON.stringify({ attachment: id, fileName })) : bytes;
    const messageId = await this.append(heldEntry(content, { partner }, 'ECS_DOCUMENT', cause), 'received');
    const carrier = { messageId, direction: 'outbound', partner: partner.hubCode } as const;
    await keepAttachment(this.sql, { id, fileName, bytes }, carrier);
  }

  private async append(entry: NewEntry, event: string): Promise<string> {
    const [id = ''] = await appendEntries(this.sql, [entry]);
    this.announcements.push(() => logEntry(this.station.runtime.log, { ...entry, id }, event));
    return id;
  }
}
