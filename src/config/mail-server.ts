import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { Failure } from '../common/failure';
import { LOOPBACK } from './settings/wmda';

/** Where the OAuth2 access tokens for a mail server come from. */
export interface MailTokens {
  get(user: string): Promise<string>;
  /** After a login has failed, so that the next one gets a new token. */
  forget(): void;
}

export interface MailServer {
  protocol: 'smtp' | 'imap' | 'pop3';
  host: string;
  port: number;
  /** `optional` is for loopback, where there is nobody to listen in and no certificate is checked. */
  tls: 'implicit' | 'starttls' | 'optional';
  user?: string;
  password?: string;
  /** In place of the password. */
  tokens?: MailTokens;
  /** IMAP's folder. */
  folder: string;
  /** PEM certificates, in place of Node's own. */
  ca?: string;
}

export interface MailFolder {
  protocol: 'file';
  folder: string;
}

const SCHEMES: Record<string, [protocol: MailServer['protocol'], port: number]> = {
  'smtp:': ['smtp', 25],
  'smtps:': ['smtp', 465],
  'imap:': ['imap', 143],
  'imaps:': ['imap', 993],
  'pop3:': ['pop3', 110],
  'pop3s:': ['pop3', 995],
};

function parse(text: string): MailServer | MailFolder | undefined {
  const url = new URL(text);
  if (url.protocol === 'file:') {
    const isRelative = !/^file:\//i.test(text);
    const folder = isRelative ? decodeURIComponent(text.slice('file:'.length)) : fileURLToPath(url);
    return folder ? { protocol: 'file', folder: resolve(folder) } : undefined;
  }
  const [protocol, port] = SCHEMES[url.protocol] ?? [];
  // With a bare `/`, `?` or `#` in a password, its beginning can pass for a host or port, and those are logged.
  if (!protocol || !port || !url.hostname || (url.pathname + url.search + url.hash).includes('@')) return undefined;
  const host = url.hostname.toLowerCase();
  const upgrade = LOOPBACK.test(host) ? 'optional' : 'starttls';
  const folder = decodeURIComponent(url.pathname).replace(/^\/|\/$/g, '');
  return {
    protocol,
    host: host.replace(/^\[|\]$/g, ''),
    port: Number(url.port || port),
    tls: url.protocol.endsWith('s:') ? 'implicit' : upgrade,
    user: decodeURIComponent(url.username) || undefined,
    password: decodeURIComponent(url.password) || undefined,
    folder: /^(inbox)?$/i.test(folder) ? 'INBOX' : folder,
  };
}

/** The failure never quotes the URL. */
export function parseMailUrl(text: string): MailServer | MailFolder {
  let found;
  try {
    found = parse(text);
  } catch {
    found = undefined;
  }
  if (!found) throw new Failure('CONFIG_INVALID', 'It is not such a URL.');
  return found;
}

/** The same for two URLs that lead to one inbox, by whichever protocol. */
export function inboxIdentity(inbox: MailServer | MailFolder): string {
  if (inbox.protocol === 'file') return inbox.folder;
  const isLocal = LOOPBACK.test(inbox.host) || inbox.host === '::1';
  return JSON.stringify([isLocal ? inbox.port : inbox.host, inbox.user?.toLowerCase(), inbox.folder]);
}
