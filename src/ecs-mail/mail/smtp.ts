import { hostname } from 'node:os';
import type { Transporter } from 'nodemailer';
import { serverFailure, TIMEOUT_MS, tlsOptions } from './connection';
import { nodemailer } from './libraries';
import type { EcsNode } from './node';

/** RFC 5321 gives a server five minutes to greet, and ten to answer a mail. One who gives up sooner sends it twice. */
const RFC_TIMEOUTS = { greetingMs: 5 * 60_000, answerMs: 10 * 60_000 };

/** EHLO must name a domain. A pod's host has none, so the node's own stands in. */
export function ehloName(host: string, address: string): string {
  return host.includes('.') && !host.startsWith('localhost') ? host : address.slice(address.lastIndexOf('@') + 1);
}

/** Connects at the first `send`, and keeps the connection until it has been idle for the time-out. */
export class MailSender {
  private transporter?: Transporter;

  constructor(
    private readonly node: Pick<EcsNode, 'smtp' | 'address' | 'hubAddress'>,
    private readonly timeouts = RFC_TIMEOUTS,
  ) {}

  /** Resolves once the server has taken the mail. */
  async send(raw: Buffer): Promise<void> {
    const { smtp, address: from, hubAddress: to } = this.node;
    this.transporter ??= this.connect();
    try {
      await this.transporter.sendMail({ envelope: { from, to }, raw });
    } catch (error) {
      this.close();
      throw serverFailure('ECS_SMTP_FAILED', smtp, error);
    }
  }

  close(): void {
    this.transporter?.close();
    this.transporter = undefined;
  }

  private connect(): Transporter {
    const { host, port, tls, user, password: pass } = this.node.smtp;
    return nodemailer().createTransport({
      pool: true,
      maxConnections: 1,
      // Once, for a kept connection that the server has closed meanwhile. Further tries are the caller's.
      maxRequeues: 1,
      host,
      port,
      secure: tls === 'implicit',
      requireTLS: tls === 'starttls',
      opportunisticTLS: tls === 'optional',
      tls: tlsOptions(this.node.smtp),
      auth: user && pass ? { user, pass } : undefined,
      name: ehloName(hostname(), this.node.address),
      dnsTimeout: TIMEOUT_MS,
      connectionTimeout: TIMEOUT_MS,
      greetingTimeout: this.timeouts.greetingMs,
      socketTimeout: this.timeouts.answerMs,
    });
  }
}
