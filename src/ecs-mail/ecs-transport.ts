import { Failure, summarise } from '../common/failure';
import type { Partner } from '../config/mapping';
import type { Lead } from '../database/database';
import { noteRunFailed } from '../hub/offer-queries';
import type { HubTransport } from '../hub/transport';
import type { EndedDelivery } from '../journal/delivery-results';
import type { Entry } from '../journal/journal';
import { composeMail, type EcsNode, MailSender, splitParts } from './mail';
import { beginAttempt, type Cut, numberEntry } from './queries/sent';
import type { NodeContexts } from './node-context';
import { deliverySubject, replaceTrouble } from './refusals';

/** Mails a message as it was cut when it got its number: all parts, or only the given one. */
export async function mailMessage(node: EcsNode, sender: MailSender, cut: Cut, text: Buffer, only = 0): Promise<void> {
  const { number, partBytes, parts } = cut;
  for (const [at, bytes] of splitParts(text, partBytes).entries()) {
    if (only > 0 && only !== at + 1) continue;
    await sender.send(await composeMail(node, { kind: 'message', number, part: at + 1, parts, bytes }));
  }
}

/** Commits a message's number, then mails it. A second try has the same number, and the hub drops what it has seen. */
export class EcsTransport implements HubTransport {
  /** A number that is given and not sent is a gap if its patient is erased, so there is only ever one. */
  readonly batchSize = 1;
  readonly backsOff = true;

  constructor(
    private readonly contexts: NodeContexts,
    private readonly partner: Partner,
  ) {}

  /** What was begun is still pending, and keeps its number. */
  async recover(): Promise<EndedDelivery[]> {
    return [];
  }

  async send(lead: Lead, entries: readonly Entry[]): Promise<EndedDelivery[]> {
    const { hubCode } = this.partner;
    const { node, log, troubles } = (await this.contexts.load()).find(({ partner }) => partner.hubCode === hubCode)!;
    const { firstMessageOut, partBytes } = node.options;
    const sender = new MailSender(node);
    try {
      for (const { id, content } of entries) {
        const least = { number: firstMessageOut, partBytes, parts: splitParts(content, partBytes).length };
        const cut = await lead.transaction(
          async (sql) => (await beginAttempt(sql, id)) && numberEntry(sql, hubCode, id, least),
        );
        if (!cut) return [];
        await mailMessage(node, sender, cut, content).catch(async (error: unknown) => {
          const { code, cause } = summarise(error);
          if (code !== 'ECS_MAIL_REFUSED') throw error;
          await noteRunFailed(lead, id, { code, cause });
          const refusal = new Failure(code, `${cause} It is message ${id}.`);
          await replaceTrouble(troubles, deliverySubject(hubCode), refusal);
          throw refusal;
        });
        log.info({ id, partner: hubCode, number: cut.number, parts: cut.parts }, 'mailed');
      }
    } finally {
      sender.close();
    }
    return entries.map((entry) => ({ entry, result: { status: 'delivered' } }));
  }
}
