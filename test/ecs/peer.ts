import { createTransport, type Transporter } from 'nodemailer';
import { onCleanUp } from '../support/cleanup';
import { makeKey, pgp, type TestKey } from './keys';
import { type InboxKind, MailServers } from './servers';

export interface Received {
  subject: string;
  /** In lower case. */
  headers: Record<string, string>;
  /** Decrypted, and checked against the node's key. */
  bytes: Buffer;
}

interface PeerOptions {
  servers?: MailServers;
  inbox?: InboxKind;
  hub?: string;
  partner?: string;
}

const bytesOf = (content: Buffer | string) => (typeof content === 'string' ? Buffer.from(content, 'latin1') : content);

/** The hub XA as an ECS node that talks to the gateway's node for XB. It sends only when told to, and shares no code with it. */
export class HubPeer {
  private readonly sent = new Map<string, Buffer[]>();
  private readonly last = { message: 0, document: 0 };
  private readonly opened = new Map<Buffer, Promise<Received>>();
  private readonly transport: Transporter;
  private answered = 0;

  private constructor(
    readonly servers: MailServers,
    readonly hubKey: TestKey,
    readonly nodeKey: TestKey,
    /** The six ECS_ variables for the gateway. */
    readonly env: Record<string, string>,
    private readonly hub: string,
    private readonly partner: string,
  ) {
    this.transport = createTransport({
      url: servers.smtpUrl,
      pool: true,
      tls: { ca: servers.security.credentials.cert },
    });
    onCleanUp(() => this.transport.close());
  }

  static async start({ servers, inbox, hub = 'XA', partner = 'XB' }: PeerOptions = {}): Promise<HubPeer> {
    servers ??= await MailServers.start();
    const hubKey = await makeKey(`${hub.toLowerCase()}@hub.example`);
    const nodeKey = await makeKey(`${partner.toLowerCase()}@gateway.example`);
    await servers.inboxUrl(hubKey.address, 'file');
    const env = {
      ECS_SMTP_URL: servers.smtpUrl,
      ECS_INBOX_URL: await servers.inboxUrl(nodeKey.address, inbox),
      ECS_ADDRESS: nodeKey.address,
      ECS_HUB_ADDRESS: hubKey.address,
      ECS_PRIVATE_KEY_FILE: nodeKey.privateFile,
      ECS_HUB_PUBLIC_KEY_FILE: hubKey.publicFile,
    };
    return new HubPeer(servers, hubKey, nodeKey, env, hub, partner);
  }

  /** Armour. `signer: null` leaves it unsigned. */
  async seal(content: Buffer | string, options: { signer?: TestKey | null; to?: TestKey } = {}): Promise<string> {
    const { signer = this.hubKey, to = this.nodeKey } = options;
    const message = await pgp.createMessage({ binary: new Uint8Array(bytesOf(content)) });
    const encryptionKeys = [to.publicKey, this.hubKey.publicKey];
    return (await pgp.encrypt({ message, encryptionKeys, signingKeys: signer?.privateKey })) as string;
  }

  /** Any subject and body, by SMTP. */
  async post(subject: string, text: string): Promise<void> {
    const headers = { 'x-emdis-hub-snd': this.hub, 'x-emdis-hub-rcv': this.partner };
    await this.transport.sendMail({ from: this.hubKey.address, to: this.nodeKey.address, subject, text, headers });
  }

  /** Sends under the next number, or the given one, and gives that number. Text goes as Latin-1. */
  async send(content: Buffer | string, options: { number?: number; parts?: number; document?: boolean } = {}) {
    const series = options.document ? 'document' : 'message';
    const { number = this.last[series] + 1, parts = 1 } = options;
    this.last[series] = Math.max(this.last[series], number);
    const bytes = bytesOf(content);
    const cut = (at: number) => Math.floor((bytes.length * at) / parts);
    const name = options.document ? `${number}:DOC` : `${number}`;
    this.sent.set(
      name,
      Array.from({ length: parts }, (_, at) => bytes.subarray(cut(at), cut(at + 1))),
    );
    await this.transmit(name);
    return number;
  }

  /** Such as `{ msg_type: 'RE_SEND', seq_num: '2:1' }`. */
  sendMeta(fields: Record<string, string | number>): Promise<void> {
    const lines = Object.entries(fields).map(([key, value]) => `${key}=${value}\n`);
    return this.post(`EMDIS:${this.hub}`, `${lines.join('')}# ${Math.random()}\n`);
  }

  /** Sends again what the node's RE_SEND and DOC_RE_SEND have asked for since the last call. */
  async answerResends(): Promise<void> {
    const metas = (await this.metas()).slice(this.answered);
    this.answered += metas.length;
    for (const { msg_type: type, seq_num: wanted = '' } of metas) {
      const [number = '', part] = wanted.split(':');
      if (type === 'RE_SEND') await this.transmit(number, Number(part));
      if (type === 'DOC_RE_SEND') await this.transmit(`${number}:DOC`);
    }
  }

  /** Every mail from the node that has arrived so far, repeats included. */
  received(): Promise<Received[]> {
    const mails = this.servers.mailsOf(this.hubKey.address).map((raw) => {
      const known = [...this.opened.keys()].find((other) => other.equals(raw)) ?? raw;
      if (!this.opened.has(known) && raw.includes(`From: ${this.nodeKey.address}`))
        this.opened.set(raw, this.open(raw));
      return this.opened.get(known);
    });
    return Promise.all(mails.filter((mail) => mail !== undefined));
  }

  async metas(): Promise<Record<string, string>[]> {
    const mails = (await this.received()).filter(({ subject }) => subject === `EMDIS:${this.partner}`);
    const pairs = (text: string) => [...text.matchAll(/^(\w+)=(\S*)/gm)].map(([, key, value]) => [key, value]);
    return mails.map(({ bytes }) => Object.fromEntries(pairs(bytes.toString())));
  }

  /** Whole messages as Latin-1, each number once, from `first` up to the first gap. */
  async messages(first = 1): Promise<string[]> {
    const mails = await this.received();
    const find = (subject: string) => mails.find((mail) => mail.subject === subject)?.bytes.toString('latin1');
    const texts: string[] = [];
    for (;;) {
      const name = `EMDIS:${this.partner}:${first + texts.length}`;
      const length = Number(mails.find(({ subject }) => subject.startsWith(`${name}:1/`))?.subject.split('/')[1]);
      const parts = length ? Array.from({ length }, (_, at) => find(`${name}:${at + 1}/${length}`)) : [find(name)];
      if (parts.includes(undefined)) return texts;
      texts.push(parts.join(''));
    }
  }

  private async transmit(name: string, only?: number): Promise<void> {
    const parts = this.sent.get(name) ?? [];
    for (const [at, bytes] of parts.entries()) {
      const suffix = parts.length > 1 ? `:${at + 1}/${parts.length}` : '';
      if (!only || only === at + 1) await this.post(`EMDIS:${this.hub}:${name}${suffix}`, await this.seal(bytes));
    }
  }

  /** It knows no MIME: the body must stand in the mail as it is. */
  private async open(raw: Buffer): Promise<Received> {
    const [head = '', ...rest] = raw.toString('latin1').split('\r\n\r\n');
    const fields = [...head.matchAll(/^([\w-]+): (.*)/gm)].map(([, name, value]) => [name!.toLowerCase(), value]);
    const headers: Record<string, string> = Object.fromEntries(fields);
    const [subject = '', body] = [headers.subject, rest.join('\r\n\r\n')];
    const keys = { verificationKeys: this.nodeKey.publicKey, expectSigned: true };
    if (body.startsWith('-----BEGIN PGP SIGNED')) {
      const { data } = await pgp.verify({
        message: await pgp.readCleartextMessage({ cleartextMessage: body }),
        ...keys,
      });
      return { subject, headers, bytes: Buffer.from(data) };
    }
    if (subject === `EMDIS:${this.partner}` && !body.startsWith('-----'))
      return { subject, headers, bytes: bytesOf(body) };
    const message = await pgp.readMessage({ armoredMessage: body });
    const { data } = await pgp.decrypt({ message, decryptionKeys: this.hubKey.privateKey, ...keys, format: 'binary' });
    return { subject, headers, bytes: Buffer.from(data as Uint8Array) };
  }
}
