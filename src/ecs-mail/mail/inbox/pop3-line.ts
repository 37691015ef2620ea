import { once } from 'node:events';
import { connect, type Socket } from 'node:net';
import { connect as connectTls } from 'node:tls';
import type { MailServer } from '../../../config/mail-server';
import { tlsOptions } from '../connection';

const MAX_LINE_BYTES = 2 ** 27;

/** POP3's commands and replies (RFC 1939). node-pop3 has no STLS, and misses a reply's end that falls between two packets. */
export class Pop3Line {
  /** The server's last reply. It may quote the login. */
  reply = '';
  private socket!: Socket;
  private chunks!: AsyncIterator<Buffer>;
  private rest: Buffer = Buffer.alloc(0);

  constructor(
    private readonly server: MailServer,
    private readonly timeoutMs: number,
  ) {
    const { host, port, tls } = server;
    this.use(tls === 'implicit' ? connectTls({ host, port, ...tlsOptions(server) }) : connect({ host, port }));
  }

  /** Whether the server says +OK. Without a command it reads the greeting. */
  async ask(command?: string): Promise<boolean> {
    if (command !== undefined) this.socket.write(`${command}\r\n`);
    this.reply = (await this.line()).toString('latin1');
    return this.reply.startsWith('+OK');
  }

  /** The lines that follow +OK. Those beyond the limit are read and dropped. */
  async body(maxBytes: number): Promise<{ bytes: Buffer; truncated: boolean }> {
    const lines: Buffer[] = [];
    let size = 0;
    for (;;) {
      const line = await this.line();
      const isStuffed = line[0] === 0x2e;
      if (isStuffed && /^\.\r?\n$/.test(line.toString('latin1', 0, 4))) break;
      size += line.length - Number(isStuffed);
      if (size <= maxBytes) lines.push(line.subarray(Number(isStuffed)));
    }
    return { bytes: Buffer.concat(lines), truncated: size > maxBytes };
  }

  /** After the server's +OK to STLS. */
  async startTls(): Promise<void> {
    if (this.rest.length > 0) throw new Error('text after STLS');
    this.socket.setTimeout(0);
    this.use(connectTls({ socket: this.socket, host: this.server.host, ...tlsOptions(this.server) }));
    await once(this.socket, 'secureConnect');
  }

  get isOpen(): boolean {
    return !this.socket.destroyed;
  }

  destroy(): void {
    this.socket.destroy();
  }

  private use(socket: Socket): void {
    this.socket = socket;
    // The next read fails with the error.
    socket.on('error', () => undefined);
    socket.setTimeout(this.timeoutMs, () => socket.destroy(new Error('timeout')));
    this.chunks = socket[Symbol.asyncIterator]() as AsyncIterator<Buffer>;
  }

  private async line(): Promise<Buffer> {
    const pieces: Buffer[] = [];
    for (let size = 0; size < MAX_LINE_BYTES; size += this.rest.length) {
      const end = this.rest.indexOf('\n') + 1;
      pieces.push(end > 0 ? this.rest.subarray(0, end) : this.rest);
      if (end > 0) {
        this.rest = this.rest.subarray(end);
        return Buffer.concat(pieces);
      }
      const next = await this.chunks.next();
      if (next.done) break;
      this.rest = next.value;
    }
    this.destroy();
    throw new Error('no line end');
  }
}
