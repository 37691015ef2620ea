import { isIP } from 'node:net';
import type { ErrorCode } from '../../common/codes';
import { errorCode } from '../../common/error-code';
import { Failure } from '../../common/failure';
import type { MailServer } from '../../config/mail-server';

/** The longest that a connection may take to open, and that an inbox's server may be silent. */
export const TIMEOUT_MS = 30_000;

export function tlsOptions({ host, tls, ca }: MailServer): {
  rejectUnauthorized: boolean;
  servername?: string;
  ca?: string;
} {
  return { rejectUnauthorized: tls !== 'optional', ...(!isIP(host) && { servername: host }), ...(ca && { ca }) };
}

/** A library's message can quote the server, which can quote the login. So it only picks one of our own texts. */
const REASONS: [RegExp, string][] = [
  [/certificate|altnames/i, 'its certificate is not trusted'],
  [/STARTTLS|STLS|ETLS/, 'it does not start TLS'],
  [/SSL|TLS/, 'TLS failed'],
  [/EAUTH|ENOAUTH|authenticat|login/i, 'it refuses the login'],
  [/ECONNREFUSED/, 'it refuses the connection'],
  [/ENOTFOUND|EAI_AGAIN|EDNS/, 'its name is not found'],
  [/time.?out|timed out/i, 'it does not answer in time'],
  [/EENVELOPE/, 'it refuses the sender or the recipient'],
  [/EMESSAGE/, 'it refuses the mail'],
];

export function serverFailure(code: ErrorCode, { protocol, host, port }: MailServer, error: unknown): Failure {
  const { message, responseCode, authenticationFailed } = Object(error) as Record<string, unknown>;
  const signs = authenticationFailed ? 'login' : `${errorCode(error)} ${String(message)}`;
  const reason = REASONS.find(([sign]) => sign.test(signs))?.[1] ?? 'it refuses a command or has hung up';
  const reply = typeof responseCode === 'number' ? ` (${responseCode})` : '';
  return new Failure(code, `The ${protocol.toUpperCase()} server ${host}:${port} failed: ${reason}${reply}.`);
}
