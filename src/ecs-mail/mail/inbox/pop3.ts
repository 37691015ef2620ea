import { randomUUID } from 'node:crypto';
import type { MailServer } from '../../../config/mail-server';
import { type Fetched, HEAD_BYTES, type Inbox, type Listed } from './inbox';
import { Pop3Line } from './pop3-line';

const MAX_LISTING_BYTES = 2 ** 24;

async function logIn(line: Pop3Line, { tls, user, password = '' }: MailServer): Promise<void> {
  const upgrade = async (): Promise<boolean> => (await line.ask('STLS')) && line.startTls().then(() => true);
  const enter = async (): Promise<boolean> =>
    !user || ((await line.ask(`USER ${user}`)) && line.ask(`PASS ${password}`));
  if (!(await line.ask())) throw new Error('no greeting');
  if (tls === 'starttls' && !(await upgrade())) throw new Error('no STLS');
  if (await enter()) return;
  // Even on loopback a server may take a login only over TLS.
  if (tls !== 'optional' || !(await upgrade().catch(() => false)) || !(await enter())) throw new Error('login');
}

export class Pop3Inbox implements Inbox {
  /** By id. A mail's number holds for one visit only. */
  private numbers?: Map<string, string>;

  private constructor(private readonly line: Pop3Line) {}

  static async open(server: MailServer, timeoutMs: number): Promise<Inbox> {
    const line = new Pop3Line(server, timeoutMs);
    await logIn(line, server).catch((error: unknown) => {
      line.destroy();
      throw error;
    });
    return new Pop3Inbox(line);
  }

  async list(): Promise<Listed[]> {
    const sizes = await this.listing('LIST');
    if (!sizes) throw new Error('refused');
    // UIDL is optional. Without it an id must not be taken for that of an earlier visit's mail.
    const ids = await this.listing('UIDL');
    const mails = [...sizes].map(([number, size]) => ({ number, size, id: ids?.get(number) ?? randomUUID() }));
    // Identical mails may share a UIDL. The later ones are then listed once the first is deleted.
    const numbers = new Map(mails.toReversed().map(({ id, number }) => [id, number]));
    this.numbers = numbers;
    return mails
      .filter(({ id, number }) => numbers.get(id) === number)
      .map(({ id, size }) => ({ id, size: Number(size) }));
  }

  async fetch(mail: Listed, maxBytes: number): Promise<Fetched | undefined> {
    const number = await this.numberOf(mail);
    if (!number) return undefined;
    const isHead = mail.size > maxBytes && (await this.line.ask(`TOP ${number} 0`));
    if (!isHead && !(await this.line.ask(`RETR ${number}`))) return undefined;
    const { bytes, truncated } = await this.line.body(isHead ? HEAD_BYTES : maxBytes);
    return isHead || truncated ? { raw: bytes.subarray(0, HEAD_BYTES), truncated: true } : { raw: bytes, truncated };
  }

  async delete(mail: Listed): Promise<void> {
    const number = await this.numberOf(mail);
    if (number && !(await this.line.ask(`DELE ${number}`))) throw new Error('refused');
    this.numbers?.delete(mail.id);
  }

  async close(): Promise<void> {
    try {
      if (this.line.isOpen && !(await this.line.ask('QUIT'))) throw new Error('refused');
    } finally {
      this.line.destroy();
    }
  }

  private async numberOf({ id }: Listed): Promise<string | undefined> {
    if (!this.numbers) await this.list();
    return this.numbers?.get(id);
  }

  private async listing(command: string): Promise<Map<string, string> | undefined> {
    if (!(await this.line.ask(command))) return undefined;
    const text = (await this.line.body(MAX_LISTING_BYTES)).bytes.toString('latin1');
    return new Map([...text.matchAll(/^(\d+) +(\S+)/gm)].map(([, number, value]) => [number!, value!]));
  }
}
