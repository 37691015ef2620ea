export type InboxKind = 'imap' | 'pop3' | 'file';

export interface Mail {
  from: string;
  to: string;
  subject: string;
  raw: Buffer;
}

/** `hold` keeps a mail back until `release`. */
export type Fate = 'deliver' | 'lose' | 'duplicate' | 'hold' | 'refuse';

export declare class MailServers {
  /** Stopped by `cleanUp`. */
  static start(): Promise<MailServers>;
  readonly smtpUrl: string;
  /** Every mail that SMTP took, whatever became of it. */
  readonly accepted: Mail[];
  /** Decides about each mail that comes by SMTP. */
  fate: (mail: Mail) => Fate;
  /** Makes the address's mailbox. Call it before mail is sent there. */
  inboxUrl(address: string, kind?: InboxKind): Promise<string>;
  /** What is still in the mailbox. */
  mailsOf(address: string): Buffer[];
  /** Puts a mail straight into a mailbox. */
  deliver(address: string, raw: Buffer): void;
  /** Delivers the held mails. */
  release(order?: 'in order' | 'reversed'): void;
}
