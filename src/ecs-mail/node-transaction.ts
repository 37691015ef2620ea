import { randomUUID } from 'node:crypto';
import type { FailureSummary } from '../common/failure';
import { startsAsPdf } from '../common/pdf';
import type { Lead, Sql } from '../database/database';
import { keepAttachment } from '../journal/attachments';
import { heldEntry, hubEntries } from '../journal/entries';
import { appendEntries, type NewEntry } from '../journal/journal';
import { logEntry } from '../journal/log-entry';
import { withFallback } from '../journal/not-stored';
import { attachmentId } from '../translation/messages/attachments';
import type { Missing } from './gaps';
import { oweMail } from './queries/owed-mails';
import { isFirstReport } from './queries/counters';
import { holdPiece, type Slot, type Waiting } from './queries/pieces';
import { runOf, type NodeContext } from './node-context';

/** How often unsigned evidence makes the node ask for one number. After that, only a lasting gap does. */
const MOST_ASKS = 3;

export function nameOf({ series, number, part, parts }: Omit<Slot, 'partner'>): string {
  return `${series} ${number}${parts > 1 ? `, part ${part}/${parts}` : ''}`;
}

/** One transaction of a node, with the ways in which it writes to the journal. It logs after the commit. */
export class NodeTransaction {
  private readonly announcements: (() => unknown)[] = [];

  private constructor(
    readonly context: NodeContext,
    readonly sql: Sql,
    private readonly careful: boolean,
  ) {}

  static async run<Result>(
    context: NodeContext,
    lead: Lead,
    work: (transaction: NodeTransaction) => Promise<Result>,
  ): Promise<Result> {
    const { transaction, result } = await withFallback(lead, async (sql, careful) => {
      const transaction = new NodeTransaction(context, sql, careful);
      return { transaction, result: await work(transaction) };
    });
    for (const announce of transaction.announcements) await announce();
    return result;
  }

  note(level: 'info' | 'warn', event: string, detail: object): void {
    const { log, partner } = this.context;
    this.announcements.push(() => log[level]({ partner: partner.hubCode, ...detail }, event));
  }

  /** Keeps bytes for an operator, once for each key. They are never read as FML. */
  async holdMail(key: string, bytes: Buffer, { code, cause }: FailureSummary): Promise<void> {
    const { partner } = this.context;
    if (await isFirstReport(this.sql, partner.hubCode, key))
      await this.append(heldEntry(bytes, { partner }, code, cause), 'set aside');
  }

  /** Keeps a piece until its turn, and gives its entry's id. */
  keepWaiting(slot: Slot, bytes: Buffer): Promise<string> {
    const cause = `The hub's ${nameOf(slot)} came before an earlier number or another part.`;
    const entry = heldEntry(bytes, { partner: this.context.partner }, 'ECS_AWAITING_MAIL', cause);
    return this.append({ ...entry, state: 'waiting' }, 'received');
  }

  async hold(piece: Waiting, { code, cause }: FailureSummary): Promise<void> {
    await holdPiece(this.sql, piece, code, cause);
    this.note('warn', 'set aside', { id: piece.entryId, state: 'held', code, cause });
  }

  /** Journals a whole message or document whose turn has come. */
  async pass({ series, number }: Pick<Slot, 'series' | 'number'>, bytes: Buffer): Promise<void> {
    if (series === 'document') return this.keepDocument(number, bytes);
    const { mappings, receiver, partner } = this.context;
    const entries = (): ReturnType<typeof hubEntries> =>
      hubEntries(bytes, { partner, file: `mail ${number}` }, mappings);
    const received = await receiver.receive(this.sql, entries, this.careful);
    this.announcements.push(() => received.announce());
    if (received.ids.length === 0) this.note('warn', 'mail without a statement', { number });
  }

  async askSoon(series: Slot['series'], wanted: readonly Missing[]): Promise<void> {
    const pace = { retryMs: this.context.settings.BRIDGE_RETRY_MS, most: MOST_ASKS };
    for (const one of wanted) await oweMail(this.sql, { ...runOf(this.context, series), task: 'ask', ...one }, pace);
  }

  /** A document names no request, so it is held until an operator attaches it to one or gives it up. */
  private async keepDocument(number: number, bytes: Buffer): Promise<void> {
    const { partner } = this.context;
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
    this.announcements.push(() => logEntry(this.context.log, { ...entry, id }, event));
    return id;
  }
}
