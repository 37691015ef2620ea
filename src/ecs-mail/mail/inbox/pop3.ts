import type { MailServer } from '../../../config/mail-server';
import { tokenFor, tokenResponse } from '../sasl';
import { type Fetched, HEAD_BYTES, type Inbox, type Listed } from './inbox';
import { Pop3Line } from './pop3-line';

const MAX_LISTING_BYTES = 2 ** 24;

/** RFC 5034. A token is too long for the command's own line, so it follows the server's challenge. */
async function enterWithToken(line: Pop3Line, server: MailServer, token: string): Promise<boolean> {
  const isChallenged = (): boolean => /^\+\s/.test(line.reply);
  for (const mechanism of ['XOAUTH2', 'OAUTHBEARER'] as const) {
    await line.ask(`AUTH ${mechanism}`);
    if (!isChallenged()) continue;
    return (await line.ask(tokenResponse(mechanism, server, token))) || (isChallenged() && line.ask(''));
  }
  return false;
}

async function logIn(line: Pop3Line, server: MailServer, token: string | undefined): Promise<void> {
  const { tls, user, password = '' } = server;
  const upgrade = async (): Promise<boolean> => (await line.ask('STLS')) && line.startTls().then(() => true);
  const enter = async (): Promise<boolean> => {
    if (token) return enterWithToken(line, server, token);
    return !user || ((await line.ask(`USER ${user}`)) && line.ask(`PASS ${password}`));
  };
  const refusal = (step: string): Error => Object.assign(new Error(step), { response: line.reply });
  if (!(await line.ask())) throw refusal('no greeting');
  if (tls === 'starttls' && !(await upgrade())) throw refusal('no STLS');
  if (await enter()) return;
  const refused = refusal('login');
  // Even on loopback a server may take a login only over TLS.
  if (tls !== 'optional' || !(await upgrade().catch(() => false))) throw refused;
  if (!(await enter())) throw refusal('login');
}

export class Pop3Inbox implements Inbox {
  /** By id. A mail's number holds for one visit only. */
  private numbers?: Map<string, string>;

  private constructor(private readonly line: Pop3Line) {}

  static async open(server: MailServer, timeoutMs: number): Promise<Inbox> {
    const token = await tokenFor(server);
    const line = new Pop3Line(server, timeoutMs);
    await logIn(line, server, token).catch((error: unknown) => {
      line.destroy();
      throw error;
    });
    return new Pop3Inbox(line);
  }

  async list(): Promise<Listed[]> {
    const sizes = await this.listing('LIST');
    if (!sizes) throw new Error('refused');
    // UIDL is optional. A mail that stays in the inbox keeps its size, so it can be known again without.
    const ids = await this.listing('UIDL');
    const mails = [...sizes].map(([number, size]) => ({ number, size, id: ids?.get(number) ?? `${number}:${size}` }));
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
