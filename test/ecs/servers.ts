import { buffer } from 'node:stream/consumers';
import { SMTPServer } from 'smtp-server';
import { selfSigned } from './certificate';
import {
  folderMailbox,
  imapMailbox,
  listen,
  type Mailbox,
  PASSWORD,
  pop3Mailbox,
  type Security,
  TOKEN,
  USER,
} from './mailboxes';

const MAILBOXES = { imap: imapMailbox, pop3: pop3Mailbox, file: folderMailbox };
export type InboxKind = keyof typeof MAILBOXES;

export interface Mail {
  from: string;
  to: string;
  subject: string;
  raw: Buffer;
}

/** `hold` keeps a mail back until `release`, `refuse` answers 451, and `reject` 554. */
export type Fate = 'deliver' | 'lose' | 'duplicate' | 'hold' | 'refuse' | 'reject';

/** An SMTP server on loopback that delivers into IMAP, POP3 and folder mailboxes. `cleanUp` stops them all. */
export class MailServers {
  smtpUrl = '';
  /** Every mail that SMTP took, whatever became of it. */
  readonly accepted: Mail[] = [];
  /** For each mail that SMTP took: its connection, and whether that was encrypted. */
  readonly sessions: { id: string; secure: boolean }[] = [];
  /** Decides about each mail that comes by SMTP. */
  fate: (mail: Mail) => Fate = () => 'deliver';
  private readonly held: Mail[] = [];
  private readonly mailboxes = new Map<string, Mailbox>();

  private constructor(readonly security: Security) {}

  static async start({
    tls = 'none',
    auth = true,
  }: { tls?: Security['tls']; auth?: boolean } = {}): Promise<MailServers> {
    const servers = new MailServers({ tls, credentials: selfSigned() });
    const smtp = new SMTPServer({
      ...servers.security.credentials,
      secure: tls === 'implicit',
      disabledCommands: [...(tls === 'none' ? ['STARTTLS'] : []), ...(auth ? [] : ['AUTH'])],
      allowInsecureAuth: tls !== 'demanded',
      authOptional: tls !== 'demanded',
      closeTimeout: 1,
      disableReverseLookup: true,
      authMethods: ['PLAIN', 'LOGIN', 'XOAUTH2'],
      onAuth: ({ username, password, accessToken }, _, done) =>
        username === USER && (password === PASSWORD || accessToken === TOKEN)
          ? done(null, { user: USER })
          : done(new Error(`5.7.3 not ${password ?? accessToken}`)),
      onData(stream, { envelope, id, secure }, done) {
        const [from, to] = [envelope.mailFrom ? envelope.mailFrom.address : '', envelope.rcptTo[0]!.address];
        void buffer(stream).then((raw) => {
          const subject = /^Subject: (.*)/im.exec(raw.toString('latin1'))?.[1] ?? '';
          const fate = servers.fate({ from, to, subject, raw });
          if (fate === 'reject') return done(Object.assign(new Error('5.7.1 no'), { responseCode: 554 }));
          if (!servers.take({ from, to, subject, raw }, fate))
            return done(Object.assign(new Error('later'), { responseCode: 451 }));
          servers.sessions.push({ id, secure });
          done();
        }, done);
      },
    });
    smtp.on('error', () => undefined);
    // Node 20 crashes if this server's socket is cut beneath a TLS handshake.
    servers.smtpUrl = await listen(smtp.server, 'smtp', servers.security, () => smtp.close());
    return servers;
  }

  /** Makes the address's mailbox. Call it before mail is sent there. */
  async inboxUrl(address: string, kind: InboxKind = 'imap'): Promise<string> {
    const mailbox = this.mailboxes.get(address) ?? (await MAILBOXES[kind](this.security));
    this.mailboxes.set(address, mailbox);
    return mailbox.url;
  }

  /** What is still in the mailbox. */
  mailsOf(address: string): Buffer[] {
    return this.mailboxes.get(address)?.mails() ?? [];
  }

  /** Puts a mail straight into a mailbox. */
  deliver(address: string, raw: Buffer): void {
    this.mailboxes.get(address)?.add(raw);
  }

  /** Delivers the held mails. */
  release(order: 'in order' | 'reversed' = 'in order'): void {
    const mails = this.held.splice(0);
    for (const { to, raw } of order === 'reversed' ? mails.reverse() : mails) this.deliver(to, raw);
  }

  private take(mail: Mail, fate: Fate): boolean {
    if (fate === 'refuse') return false;
    this.accepted.push(mail);
    if (fate === 'hold') this.held.push(mail);
    if (fate === 'deliver' || fate === 'duplicate') this.deliver(mail.to, mail.raw);
    if (fate === 'duplicate') this.deliver(mail.to, mail.raw);
    return true;
  }
}
