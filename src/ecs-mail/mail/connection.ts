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

const LOGIN_REFUSED = 'it refuses the login';

/** A library's message can quote the server, which can quote the login. So it only picks one of our own texts. */
const REASONS: [RegExp, string][] = [
  [/certificate|altnames/i, 'its certificate is not trusted'],
  [/STARTTLS|STLS|ETLS/, 'it does not start TLS'],
  [/SSL|TLS/, 'TLS failed'],
  [/EAUTH|ENOAUTH|authenticat|login/i, LOGIN_REFUSED],
  [/ECONNREFUSED/, 'it refuses the connection'],
  [/ENOTFOUND|EAI_AGAIN|EDNS/, 'its name is not found'],
  [/time.?out|timed out/i, 'it does not answer in time'],
  [/EENVELOPE/, 'it refuses the sender or the recipient'],
  [/EMESSAGE/, 'it refuses the mail'],
];

/** The response codes of IMAP (RFC 5530) and POP3 (RFC 2449, 3206). A server could put anything between brackets. */
const RESPONSE_CODE =
  /\[(AUTH|AUTHENTICATIONFAILED|AUTHORIZATIONFAILED|EXPIRED|PRIVACYREQUIRED|CONTACTADMIN|UNAVAILABLE|NOPERM|NONEXISTENT|IN-?USE|LIMIT|OVERQUOTA|SERVERBUG|LOGIN-DELAY|SYS\/(TEMP|PERM))\]/i;
/** SMTP's enhanced status (RFC 3463), after the reply's number. */
const ENHANCED_STATUS = /^\d{3}[ -]([245]\.\d{1,3}\.\d{1,3})\b/;

function codesOf({ responseCode, response, serverResponseCode }: Record<string, unknown>): string {
  const said = typeof serverResponseCode === 'string' ? `[${serverResponseCode}]` : String(response);
  const codes = [
    typeof responseCode === 'number' && responseCode,
    (ENHANCED_STATUS.exec(said) ?? RESPONSE_CODE.exec(said))?.[1],
  ];
  return codes.some(Boolean) ? ` (${codes.filter(Boolean).join(' ')})` : '';
}

export function serverFailure(code: ErrorCode, { protocol, host, port, tokens }: MailServer, error: unknown): Failure {
  if (error instanceof Failure) return error;
  const fields = Object(error) as Record<string, unknown>;
  const signs = fields.authenticationFailed ? 'login' : `${errorCode(error)} ${String(fields.message)}`;
  const reason = REASONS.find(([sign]) => sign.test(signs))?.[1] ?? 'it refuses a command or has hung up';
  if (reason === LOGIN_REFUSED) tokens?.forget();
  return new Failure(code, `The ${protocol.toUpperCase()} server ${host}:${port} failed: ${reason}${codesOf(fields)}.`);
}
