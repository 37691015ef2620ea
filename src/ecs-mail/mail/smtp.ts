import { hostname } from 'node:os';
import type { SMTPPoolOptions as SmtpOptions, Transporter } from 'nodemailer';
import type { MailServer } from '../../config/mail-server';
import { serverFailure, TIMEOUT_MS, tlsOptions } from './connection';
import { nodemailer } from './libraries';
import type { EcsNode } from './node';
import { tokenFor, tokenResponse } from './sasl';

/** RFC 5321 gives a server five minutes to greet, and ten to answer a mail. One who gives up sooner sends it twice. */
const RFC_TIMEOUTS = { greetingMs: 5 * 60_000, answerMs: 10 * 60_000 };

/** EHLO must name a domain. A pod's host has none, so the node's own stands in. */
export function ehloName(host: string, address: string): string {
  return host.includes('.') && !host.startsWith('localhost') ? host : address.slice(address.lastIndexOf('@') + 1);
}

/** The library knows only XOAUTH2, so the login with a token is spelled out. */
function loginOf(server: MailServer, token: string | undefined): Pick<SmtpOptions, 'auth' | 'customAuth'> {
  const { user, password } = server;
  if (!token) return { auth: user && password ? { user, pass: password } : undefined };
  const TOKEN: NonNullable<SmtpOptions['customAuth']>[string] = async (exchange) => {
    const mechanism = exchange.authMethods.includes('XOAUTH2') ? 'XOAUTH2' : 'OAUTHBEARER';
    let reply = await exchange.sendCommand(`AUTH ${mechanism} ${tokenResponse(mechanism, server, token)}`);
    // A refusal comes as a challenge, and the server gives its code only once that is answered.
    if (reply.status === 334) reply = await exchange.sendCommand(mechanism === 'XOAUTH2' ? '' : 'AQ==');
    if (reply.status !== 235) throw new Error('login');
  };
  return { auth: { user, pass: token, method: 'TOKEN' }, customAuth: { TOKEN } };
}

/** Connects at the first `send`, and keeps the connection until it has been idle for the time-out. */
export class MailSender {
  private transporter?: Transporter;

  constructor(
    private readonly node: Pick<EcsNode, 'smtp' | 'address' | 'hubAddress'>,
    private readonly timeouts = RFC_TIMEOUTS,
  ) {}

  /** Resolves once the server has taken the mail. */
  send(raw: Buffer): Promise<void> {
    const { address: from, hubAddress: to } = this.node;
    return this.use((transporter) => transporter.sendMail({ envelope: { from, to }, raw }));
  }

  /** Logs in and hangs up. */
  verify(): Promise<void> {
    return this.use((transporter) => transporter.verify()).finally(() => this.close());
  }

  private async use(work: (transporter: Transporter) => Promise<unknown>): Promise<void> {
    const { smtp } = this.node;
    try {
      this.transporter ??= this.connect(await tokenFor(smtp));
      await work(this.transporter);
    } catch (error) {
      this.close();
      const { code, responseCode = 0 } = Object(error) as { code?: string; responseCode?: number };
      throw serverFailure(
        code === 'EMESSAGE' && responseCode >= 500 ? 'ECS_MAIL_REFUSED' : 'ECS_SMTP_FAILED',
        smtp,
        error,
      );
    }
  }

  close(): void {
    this.transporter?.close();
    this.transporter = undefined;
  }

  private connect(token: string | undefined): Transporter {
    const { smtp } = this.node;
    const { host, port, tls } = smtp;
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
      tls: tlsOptions(smtp),
      ...loginOf(smtp, token),
      name: ehloName(hostname(), this.node.address),
      dnsTimeout: TIMEOUT_MS,
      connectionTimeout: TIMEOUT_MS,
      greetingTimeout: this.timeouts.greetingMs,
      socketTimeout: this.timeouts.answerMs,
    });
  }
}
