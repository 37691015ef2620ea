import { once } from 'node:events';
import { readdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { type AddressInfo, createServer, type Server, type Socket } from 'node:net';
import { join } from 'node:path';
import { createServer as createTlsServer, TLSSocket } from 'node:tls';
import { pathToFileURL } from 'node:url';
import { onCleanUp, tempFolder } from '../support/cleanup';
import type { Credentials } from './certificate';

export const USER = 'node';
export const PASSWORD = 's3cret/p@ss';
export const TOKEN = 'token-of-the-node';
export const LOGIN = `${USER}:${encodeURIComponent(PASSWORD)}`;

export interface Security {
  /** `offered` is STARTTLS, and `demanded` takes no login without it. */
  tls: 'none' | 'offered' | 'demanded' | 'implicit';
  credentials: Credentials;
}

export interface Mailbox {
  url: string;
  add(raw: Buffer, flags?: string[]): void;
  mails(): Buffer[];
}

/** Without `stop`, the clean-up cuts every connection. */
export async function listen(server: Server, scheme: string, { tls }: Security, stop?: () => void): Promise<string> {
  const sockets = new Set<Socket>();
  server.on('connection', (socket) => sockets.add(socket.setNoDelay().on('close', () => sockets.delete(socket))));
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onCleanUp(() => {
    if (stop) return stop();
    server.close();
    for (const socket of sockets) socket.destroy();
  });
  return `${scheme}${tls === 'implicit' ? 's' : ''}://${LOGIN}@127.0.0.1:${(server.address() as AddressInfo).port}`;
}

export async function imapMailbox(
  security: Security,
  extensions = ['UIDPLUS', 'SASL-IR', 'XOAUTH2'],
): Promise<Mailbox> {
  const { tls, credentials } = security;
  const plugins = { none: [], implicit: [], offered: ['STARTTLS'], demanded: ['STARTTLS', 'LOGINDISABLED'] }[tls];
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- it has no types
  const imap = require('hoodiecrow-imap')({
    plugins: [...plugins, ...extensions],
    users: { [USER]: { password: PASSWORD, xoauth2: { accessToken: TOKEN, sessionTimeout: 3_600_000 } } },
    secureConnection: tls === 'implicit',
    credentials: { ...credentials },
  });
  imap.setMaxListeners(0);
  return {
    url: await listen(imap.server, 'imap', security),
    add: (raw, flags = []) => imap.appendMessage('INBOX', flags, new Date(), raw.toString('latin1')),
    mails: () => imap.getMailbox('INBOX').messages.map(({ raw }: { raw: string }) => Buffer.from(raw, 'latin1')),
  };
}

/** RFC 1939 with STLS and OAUTHBEARER. Each reply's last two bytes are written apart, as a network may cut it anywhere. */
export async function pop3Mailbox(security: Security): Promise<Mailbox> {
  const { tls, credentials } = security;
  let stored: { uid: number; text: string }[] = [];
  let uids = 0;
  function serve(socket: Socket, isSecure: boolean): void {
    const [seen, deleted] = [[...stored], new Set<unknown>()];
    let [pending, user, isIn, isChallenged] = ['', '', false, false];
    const many = (text: string) => `+OK\r\n${text.replace(/(^|\n)\./g, '$1..').replace(/([^\n])$/, '$1\r\n')}.`;
    const table = (value: (mail: (typeof seen)[0]) => unknown) =>
      many(seen.map((mail, at) => (deleted.has(mail) ? '' : `${at + 1} ${value(mail)}\r\n`)).join(''));
    function answer(verb = '', argument = ''): string | false | undefined {
      const mail = seen[Number(argument) - 1];
      if (isChallenged) {
        [isChallenged, isIn] = [
          false,
          new RegExp(`^n,a=${USER},\x01.*\x01auth=Bearer ${TOKEN}\x01\x01$`).test(atob(verb)),
        ];
        return isIn ? '+OK' : `-ERR [AUTH] not ${verb}`;
      }
      if (verb === 'AUTH') return (isChallenged = argument === 'OAUTHBEARER') && '+ ';
      if (verb === 'USER') return (isSecure || tls !== 'demanded') && `+OK ${(user = argument)}`;
      if (verb === 'PASS') isIn = user === USER && argument === PASSWORD;
      if (verb === 'PASS') return isIn ? '+OK' : `-ERR not ${argument}`;
      if (verb === 'QUIT') return `+OK ${(stored = stored.filter((kept) => !deleted.has(kept))).length} left`;
      if (!isIn) return false;
      if (verb === 'LIST') return table(({ text }) => text.length);
      if (verb === 'UIDL') return table(({ uid }) => `u${uid}`);
      if (!mail || deleted.has(mail)) return false;
      if (verb === 'RETR' && mail.text.includes('X-Withheld')) return '-ERR cannot read it';
      if (verb === 'RETR' && mail.text.includes('X-Hang-Up')) return !socket.destroy();
      if (verb === 'DELE') deleted.add(mail);
      return { RETR: many(mail.text), TOP: many(`${mail.text.split('\r\n\r\n')[0]}\r\n\r\n`), DELE: '+OK' }[verb];
    }
    socket.on('error', () => undefined);
    socket.on('data', (chunk) => {
      const lines = (pending + chunk.toString('latin1')).split('\r\n');
      pending = lines.pop()!;
      for (const line of lines) {
        if (line === 'STLS' && !isSecure && tls !== 'none') {
          socket.removeAllListeners('data').write('+OK\r\n');
          return serve(new TLSSocket(socket, { isServer: true, ...credentials }), true);
        }
        socket.write(answer(...line.split(' ')) || '-ERR', 'latin1');
        setTimeout(() => (line === 'QUIT' ? socket.end('\r\n') : socket.write('\r\n')));
      }
    });
  }
  const greet = (socket: Socket) => {
    serve(socket, tls === 'implicit');
    socket.write('+OK ready\r\n');
  };
  return {
    url: await listen(tls === 'implicit' ? createTlsServer(credentials, greet) : createServer(greet), 'pop3', security),
    add: (raw) => stored.push({ uid: ++uids, text: raw.toString('latin1') }),
    mails: () => stored.map(({ text }) => Buffer.from(text, 'latin1')),
  };
}

export function folderMailbox(): Mailbox {
  const folder = tempFolder();
  let count = 0;
  function read(name: string): Buffer[] {
    try {
      return [readFileSync(join(folder, name))];
    } catch {
      // The gateway has just deleted it.
      return [];
    }
  }
  return {
    url: pathToFileURL(folder).href,
    add(raw) {
      writeFileSync(join(folder, '.new'), raw);
      renameSync(join(folder, '.new'), join(folder, `${String(++count).padStart(6, '0')}.eml`));
    },
    mails: () => readdirSync(folder).sort().flatMap(read),
  };
}
