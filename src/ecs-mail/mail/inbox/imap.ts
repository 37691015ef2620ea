import type { ImapFlow } from 'imapflow';
import type { MailServer } from '../../../config/mail-server';
import { tlsOptions } from '../connection';
import { imapflow } from '../libraries';
import { tokenFor } from '../sasl';
import { type Fetched, HEAD_BYTES, type Inbox, type Listed } from './inbox';

const BY_UID = { uid: true };
const DELETED = '\\Deleted';

/** The library reports many a failure by giving `false`. */
function must<Result>(result: Result | false | undefined): Result {
  if (!result) throw new Error('refused');
  return result;
}

export class ImapInbox implements Inbox {
  private constructor(
    private readonly client: ImapFlow,
    private readonly validity: bigint,
  ) {}

  static async open(server: MailServer, timeoutMs: number, upgrade = server.tls === 'starttls'): Promise<Inbox> {
    const { host, port, tls, user, password = '' } = server;
    const accessToken = await tokenFor(server);
    const client = new (imapflow().ImapFlow)({
      host,
      port,
      secure: tls === 'implicit',
      doSTARTTLS: upgrade,
      tls: tlsOptions(server),
      auth: user ? { user, ...(accessToken ? { accessToken } : { pass: password }) } : undefined,
      logger: false,
      disableAutoIdle: true,
      connectionTimeout: timeoutMs,
      greetingTimeout: timeoutMs,
      socketTimeout: timeoutMs,
    });
    // The command in progress fails too, and an unheard event would end the process.
    client.on('error', () => undefined);
    try {
      await client.connect();
      return new ImapInbox(client, (await client.mailboxOpen(server.folder)).uidValidity);
    } catch (error) {
      // Even on loopback a server may take a login only over TLS.
      const tryTls = tls === 'optional' && !upgrade && client.capabilities.has('STARTTLS');
      client.close();
      if (tryTls) return ImapInbox.open(server, timeoutMs, true);
      throw error;
    }
  }

  async list(): Promise<Listed[]> {
    const uids = must(await this.client.search({ all: true }, BY_UID));
    if (uids.length === 0) return [];
    const mails = await this.client.fetchAll('1:*', { uid: true, size: true, flags: true }, BY_UID);
    return mails
      .filter(({ flags }) => !flags?.has(DELETED))
      .sort((one, other) => one.uid - other.uid)
      .map(({ uid, size = 0 }) => ({ id: `${this.validity}:${uid}`, size }));
  }

  async fetch(mail: Listed, maxBytes: number): Promise<Fetched | undefined> {
    const isLarge = mail.size > maxBytes;
    const source = isLarge ? { start: 0, maxLength: HEAD_BYTES } : true;
    const found = await this.client.fetchOne(this.uidOf(mail), { source }, BY_UID).catch((error: unknown) => {
      if ((error as { responseStatus?: string }).responseStatus !== 'NO') throw error;
    });
    must(this.client.usable);
    if (!found || !found.source) return undefined;
    const truncated = isLarge || found.source.length > maxBytes;
    return { raw: truncated ? found.source.subarray(0, HEAD_BYTES) : found.source, truncated };
  }

  /** Without UIDPLUS, EXPUNGE takes all that is flagged. So others' flags are lifted meanwhile, as RFC 4315 advises. */
  async delete(mail: Listed): Promise<void> {
    const { client } = this;
    const uid = this.uidOf(mail);
    const flagged = client.capabilities.has('UIDPLUS') ? [] : must(await client.search({ deleted: true }, BY_UID));
    const others = flagged.filter((other) => String(other) !== uid).join(',');
    if (others) must(await client.messageFlagsRemove(others, [DELETED], BY_UID));
    const isGone = await client.messageDelete(uid, BY_UID);
    if (others) must(await client.messageFlagsAdd(others, [DELETED], BY_UID));
    must(isGone);
  }

  /** IMAP's own CLOSE would expunge. */
  async close(): Promise<void> {
    await this.client.logout().catch(() => undefined);
    this.client.close();
  }

  private uidOf({ id }: Listed): string {
    const [validity, uid] = id.split(':');
    return must(validity === String(this.validity) && uid);
  }
}
