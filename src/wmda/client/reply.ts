import type { z } from 'zod';
import { isObject, type Json } from '../../common/json';
import { parseJson } from '../../match-connect/json';
import { type FaultCode, WmdaFault } from './fault';
import type { Reply } from './http';

/** Far above a message's own limits, so that one beyond those is stored and held instead of spoiling its reply. */
const OF_A_REPLY = { nesting: 1000, values: 500_000 };
const LONGEST_RETRY_AFTER_MS = 3_600_000;
const LONGEST_DETAIL = 2000;

/** The code and the remedy for a status, or for its class. `*` stands for the API's part of a setting's name. */
type Meaning = readonly [FaultCode, string?];
const NO_SUCH_ENDPOINT: Meaning = ['WMDA_NOT_FOUND', 'Check WMDA_*_URL and the path in the profile.'];
const STATUSES: Record<string, Meaning> = {
  '3xx': ['WMDA_REDIRECTED', 'Redirects are not followed: check WMDA_*_URL.'],
  400: ['WMDA_REJECTED'],
  401: ['WMDA_UNAUTHORIZED', 'A new token did not help: check WMDA_TOKEN_URL and WMDA_*_RESOURCE.'],
  403: ['WMDA_FORBIDDEN', 'Check WMDA_*_RESOURCE, and that WMDA has given WMDA_CLIENT_ID access.'],
  404: NO_SUCH_ENDPOINT,
  405: ['WMDA_UNEXPECTED_STATUS', NO_SUCH_ENDPOINT[1]],
  // HTTP says that the server has not acted on these three, and that the call may be repeated.
  408: ['WMDA_UNAVAILABLE'],
  421: ['WMDA_UNAVAILABLE'],
  425: ['WMDA_UNAVAILABLE'],
  407: ['WMDA_UNREACHABLE', 'A proxy on the way wants a login: check HTTPS_PROXY.'],
  413: ['WMDA_TOO_LARGE', 'The message is too large.'],
  422: ['WMDA_REJECTED'],
  429: ['WMDA_RATE_LIMITED'],
  '4xx': ['WMDA_UNEXPECTED_STATUS'],
  503: ['WMDA_UNAVAILABLE'],
};

const OAUTH_ERRORS = [
  'invalid_request',
  'invalid_client',
  'invalid_grant',
  'invalid_scope',
  'invalid_resource',
  'invalid_target',
  'invalid_tenant',
  'unauthorized_client',
  'unsupported_grant_type',
  'access_denied',
  'server_error',
  'temporarily_unavailable',
];

function jsonOf({ body }: Reply): Json | undefined {
  try {
    return parseJson(body.toString(), OF_A_REPLY);
  } catch {
    return undefined;
  }
}

/** A successful reply in the form that its endpoint promises. */
export function readReply<Value>(schema: z.ZodType<Value>, reply: Reply, path: string): Value {
  const json = jsonOf(reply);
  const read = json === undefined ? undefined : schema.safeParse(json);
  if (read?.success) return read.data;
  throw new WmdaFault('WMDA_REPLY_UNREADABLE', `The reply of ${path} (HTTP ${reply.status}) cannot be read.`);
}

/** `Retry-After` is a number of seconds or a date. */
export function retryAfterMs({ retryAfter = '' }: Reply): number {
  const wait = /^\s*\d+(\.\d+)?\s*$/.test(retryAfter) ? Number(retryAfter) * 1000 : Date.parse(retryAfter) - Date.now();
  return wait > 0 ? Math.min(wait, LONGEST_RETRY_AFTER_MS) : 0;
}

/** Keys of a problem report that tell the sender nothing. */
const BOILERPLATE = /^(type|status|traceId|instance|remarkType)$/i;

function sentences(json: Json | undefined, key = ''): string[] {
  if (typeof json === 'string')
    return [/^(|error|title|message|detail|description)$/i.test(key) ? json : `${key}: ${json}`];
  if (Array.isArray(json)) return json.flatMap((item) => sentences(item, /^errors$/i.test(key) ? '' : key));
  if (!isObject(json)) return [];
  return Object.entries(json).flatMap(([name, value]) => (BOILERPLATE.test(name) ? [] : sentences(value, name)));
}

export function asDetail(texts: readonly string[]): string | undefined {
  return (
    texts
      .join('; ')
      .replace(/[\s\p{Cc}]+/gu, ' ')
      .trim()
      .slice(0, LONGEST_DETAIL)
      .toWellFormed() || undefined
  );
}

/** The error body is not published, so this gathers whatever text it has. A page of HTML has none worth passing on. */
function detailOf(reply: Reply): string | undefined {
  const json = jsonOf(reply);
  if (json !== undefined) return asDetail(sentences(json));
  const text = reply.body.subarray(0, LONGEST_DETAIL).toString();
  return /^\s*</.test(text) ? undefined : asDetail([text]);
}

/** The codes of a login's refusal. Its sentences can quote what was sent, so only OAuth's and Microsoft's codes are taken. */
export function loginErrorOf(reply: Reply): string {
  const json = jsonOf(reply);
  const oauth = isObject(json) ? OAUTH_ERRORS.find((one) => one === json.error) : undefined;
  const codes = [oauth, /\bAADSTS\d{1,9}\b/.exec(reply.body.toString('latin1', 0, LONGEST_DETAIL))?.[0]].filter(
    Boolean,
  );
  return codes.length > 0 ? ` (${codes.join(', ')})` : '';
}

export function statusFault(reply: Reply, path: string, api: string): WmdaFault {
  const { status } = reply;
  const [code, remedy = ''] = STATUSES[status] ?? STATUSES[`${Math.floor(status / 100)}xx`] ?? ['WMDA_SERVER_ERROR'];
  return new WmdaFault(code, `WMDA answered ${path} with HTTP ${status}. ${remedy.replaceAll('*', api)}`.trim(), {
    retryAfterMs: retryAfterMs(reply),
    detail: code === 'WMDA_REJECTED' ? detailOf(reply) : undefined,
  });
}
