import { summarise } from '../common/failure';
import { composeMail, MailSender, type Meta } from './mail';
import type { Lead } from '../database/database';
import { type OwedMail, dueMails, finishOwedMail } from './queries/owed-mails';
import { payAcks, readCounter } from './queries/counters';
import { waitingPieces } from './queries/pieces';
import { lastNumbers, readSent } from './queries/sent';
import { mailMessage } from './ecs-transport';
import { lacks } from './gaps';
import { NodeTransaction } from './node-transaction';
import { MOST_NUMBERS, runOf, SERIES, type NodeContext } from './node-context';
import { isRefusal, RefusedCopies } from './refusals';
import { standInFor } from './refused-mail';

const keyOf = ({ task, series, number, part }: OwedMail): string => [task, series, number, part].join(' ');

/** Sends all that a node owes beside new messages: acknowledgements, READY, requests and second copies. */
export class Replies {
  private readyAt = -Infinity;
  private mails = 0;
  private readonly refused: RefusedCopies;

  constructor(
    private readonly context: NodeContext,
    private readonly lead: Lead,
  ) {
    this.refused = new RefusedCopies(context);
  }

  /** True if the mail server took anything. While the inbox is being read, what seems missing may be in it. */
  async send(isReading: () => boolean): Promise<boolean> {
    const { context, lead, mails } = this;
    const sender = new MailSender(context.node);
    try {
      await this.ready(sender);
      await this.acknowledge(sender);
      const left: string[] = [];
      for (const owed of await dueMails(lead, context.node.partner, MOST_NUMBERS)) {
        if (owed.task === 'ask' && isReading()) continue;
        if (owed.task === 'ask') await this.ask(sender, owed);
        if (owed.task === 'ask' || (await this.resend(sender, owed))) await finishOwedMail(lead, owed);
        else left.push(keyOf(owed));
      }
      await this.refused.report(left);
    } finally {
      sender.close();
    }
    return this.mails > mails;
  }

  private async ready(sender: MailSender): Promise<void> {
    const { context, lead } = this;
    const { partner, options } = context.node;
    // A little early, since the next look may be a few seconds away.
    if (performance.now() - this.readyAt < options.readyIntervalMs * 0.99) return;
    const { received } = await readCounter(lead, runOf(context, 'message'));
    const { sent } = await lastNumbers(lead, partner, options.firstMessageOut);
    const { received: lastReceivedDocument } = await readCounter(lead, runOf(context, 'document'));
    await this.tell(sender, { type: 'ready', lastReceived: received, lastSent: sent, lastReceivedDocument });
    this.readyAt = performance.now();
  }

  private async acknowledge(sender: MailSender): Promise<void> {
    for (const series of SERIES) {
      const run = runOf(this.context, series);
      const { received, acksOwed } = await readCounter(this.lead, run);
      if (acksOwed === 0) continue;
      if (received > 0) await this.tell(sender, { type: 'ack', series, number: received });
      await payAcks(this.lead, run, acksOwed);
    }
  }

  private async ask(sender: MailSender, owed: OwedMail): Promise<void> {
    const { partner, series, number, part } = owed;
    const { received } = await readCounter(this.lead, owed);
    if (!lacks(received, await waitingPieces(this.lead, owed), owed)) return;
    await this.tell(sender, { type: 'resend', series, number, part: part || undefined });
    this.context.log.info({ partner, series, number, part }, 'mail asked for again');
  }

  /** False if the server refuses this mail, which is then still owed. */
  private async resend(sender: MailSender, owed: OwedMail): Promise<boolean> {
    const { context, lead } = this;
    const { partner, task, number, part } = owed;
    if (!this.refused.isDue(keyOf(owed))) return false;
    const sent = await readSent(lead, partner, number);
    if (!sent || (task === 'repeat' && sent.acknowledged)) return true;
    const standIn =
      sent.discarded && sent.content ? standInFor(partner, context.mappings.local.hubCode, sent.entryId) : undefined;
    const [content, cut] = standIn ? [standIn, { number, parts: 1, partBytes: standIn.length }] : [sent.content, sent];
    if (!content) {
      const cause = `The hub may lack message ${number}, entry ${sent.entryId}, whose text has been erased, removed or damaged.`;
      const fault = { code: 'ECS_CANNOT_RESEND', cause } as const;
      await NodeTransaction.run(context, lead, (transaction) =>
        transaction.holdMail(`gone ${number}`, Buffer.alloc(0), fault),
      );
      return true;
    }
    try {
      await mailMessage(context.node, sender, cut, content, standIn ? 0 : part);
    } catch (error) {
      if (!isRefusal(summarise(error))) throw error;
      const what = standIn ? 'the text that stands in for the discarded' : 'a second copy of';
      this.refused.note(keyOf(owed), summarise(error), `It is mail ${number}, ${what} message ${sent.entryId}.`);
      return false;
    }
    this.mails++;
    context.log.info({ id: sent.entryId, partner, number, part }, 'mailed again');
    return true;
  }

  private async tell(sender: MailSender, meta: Meta): Promise<void> {
    await sender.send(await composeMail(this.context.node, { kind: 'meta', meta }));
    this.mails++;
  }
}
