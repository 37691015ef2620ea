import { composeMail, MailSender, type Meta } from './mail';
import type { Lead } from '../database/database';
import { type Chore, dueChores, finishChore } from './queries/chores';
import { payAcks, readCounter } from './queries/counters';
import { waitingPieces } from './queries/pieces';
import { lastNumbers, readSent } from './queries/sent';
import { mailMessage } from './ecs-transport';
import { lacks } from './gaps';
import { Ledger } from './ledger';
import { MOST_NUMBERS, runOf, SERIES, type Station } from './station';

/** Sends all that a node owes beside new messages: acknowledgements, READY, requests and second copies. */
export class Replies {
  private readyAt = -Infinity;
  private mails = 0;

  constructor(
    private readonly station: Station,
    private readonly lead: Lead,
  ) {}

  /** True if the mail server took anything. While the inbox is being read, what seems missing may be in it. */
  async send(isReading: () => boolean): Promise<boolean> {
    const { station, lead, mails } = this;
    const sender = new MailSender(station.node);
    try {
      await this.ready(sender);
      await this.acknowledge(sender);
      for (const chore of await dueChores(lead, station.node.partner, MOST_NUMBERS)) {
        if (chore.task === 'ask' && isReading()) continue;
        await (chore.task === 'ask' ? this.ask(sender, chore) : this.resend(sender, chore));
        await finishChore(lead, chore);
      }
    } finally {
      sender.close();
    }
    return this.mails > mails;
  }

  private async ready(sender: MailSender): Promise<void> {
    const { station, lead } = this;
    const { partner, options } = station.node;
    // A little early, since the next look may be a few seconds away.
    if (performance.now() - this.readyAt < options.readyIntervalMs * 0.99) return;
    const { received } = await readCounter(lead, runOf(station, 'message'));
    const { sent } = await lastNumbers(lead, partner, options.firstMessageOut);
    await this.tell(sender, { type: 'ready', lastReceived: received, lastSent: sent });
    this.readyAt = performance.now();
  }

  private async acknowledge(sender: MailSender): Promise<void> {
    for (const series of SERIES) {
      const run = runOf(this.station, series);
      const { received, acksOwed } = await readCounter(this.lead, run);
      if (acksOwed === 0) continue;
      if (received > 0) await this.tell(sender, { type: 'ack', series, number: received });
      await payAcks(this.lead, run, acksOwed);
    }
  }

  private async ask(sender: MailSender, chore: Chore): Promise<void> {
    const { partner, series, number, part } = chore;
    const { received } = await readCounter(this.lead, chore);
    if (!lacks(received, await waitingPieces(this.lead, chore), chore)) return;
    await this.tell(sender, { type: 'resend', series, number, part: part || undefined });
    this.station.runtime.log.info({ partner, series, number, part }, 'mail asked for again');
  }

  private async resend(sender: MailSender, { partner, task, number, part }: Chore): Promise<void> {
    const { station, lead } = this;
    const sent = await readSent(lead, partner, number);
    if (!sent || (task === 'repeat' && sent.acknowledged)) return;
    if (!sent.content) {
      const cause = `The hub may lack message ${number}, entry ${sent.entryId}, whose text has been erased or removed.`;
      const fault = { code: 'ECS_CANNOT_RESEND', cause };
      return Ledger.run(station, lead, (ledger) => ledger.setAside(`gone ${number}`, Buffer.alloc(0), fault));
    }
    await mailMessage(station.node, sender, sent, sent.content, part);
    this.mails++;
    station.runtime.log.info({ id: sent.entryId, partner, number, part }, 'mailed again');
  }

  private async tell(sender: MailSender, meta: Meta): Promise<void> {
    await sender.send(await composeMail(this.station.node, { kind: 'meta', meta }));
    this.mails++;
  }
}
