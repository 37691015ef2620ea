import { z } from 'zod';
import { HOUR_MS } from '../../common/durations';
import { between, day, text } from '../scalars';

export const LOOPBACK = /^(localhost|127(\.\d+){3}|\[::1\])$/;

function isProtected(address: string): boolean {
  if (!URL.canParse(address)) return false;
  const { protocol, hostname, username, password } = new URL(address);
  return !username && !password && (protocol === 'https:' || (protocol === 'http:' && LOOPBACK.test(hostname)));
}

export const url = text.refine(
  isProtected,
  'Write an https:// URL with no password in it; http:// is for loopback only.',
);
export const baseUrl = url.refine((address) => !/[?#]/.test(address), 'Write the base URL without ? or #.');
export const filled = text.min(1, 'Write the value that WMDA issued.');

/** Like curl, it takes `host:port` for an HTTP proxy. */
const proxy = text
  .overwrite((address) => (address.includes('://') ? address : `http://${address}`))
  .refine(
    (address) => URL.canParse(address) && /^https?:/i.test(address),
    'Write it as http://user:password@host:port.',
  )
  .optional();

/** Other programs read these too, mostly in small letters. */
export const PROXY_VARIABLES = ['HTTPS_PROXY', 'HTTP_PROXY', 'NO_PROXY'] as const;

export const wmdaSettings = {
  WMDA_TOKEN_URL: url.describe("The OAuth2 token endpoint of WMDA's login."),
  WMDA_CLIENT_ID: filled.describe("The registry's client id."),
  WMDA_CLIENT_SECRET: filled.meta({ secret: true, description: 'The client secret, which expires within a year.' }),
  WMDA_CLIENT_SECRET_EXPIRES: day
    .optional()
    .describe('The day on which that secret expires, such as 2027-11-30. It is announced 30 days ahead.'),
  WMDA_CONNECT_URL: baseUrl.describe('The base URL of the Connect API, with its version prefix.'),
  WMDA_CONNECT_RESOURCE: filled.describe('The `resource` that a token for the Connect API is asked for.'),
  WMDA_SEARCH_URL: baseUrl.describe('The base URL of the Search API, which holds patients, with its version prefix.'),
  WMDA_SEARCH_RESOURCE: filled.describe('The `resource` that a token for the Search API is asked for.'),
  WMDA_CONCURRENCY: between(1, 256)
    .default(16)
    .describe(
      'The most messages on their way to WMDA at one time. One that takes over a second counts only for its own partner.',
    ),
  WMDA_TIMEOUT_MS: between(1, HOUR_MS).default(30_000).describe('The longest time that one call to WMDA may take.'),
  WMDA_MAX_REPLY_BYTES: between(1024, 2 ** 28)
    .default(2 ** 26)
    .describe('The size of the largest reply that is read from WMDA.'),
  WMDA_RETRIEVE_LIMIT: between(1, 1000).default(100).describe('The most messages asked for in one Retrieve call.'),
  HTTPS_PROXY: proxy.meta({
    secret: true,
    description: 'The proxy for all calls by HTTPS, as `http://user:password@host:port`. Loopback is reached directly.',
  }),
  HTTP_PROXY: proxy.meta({ secret: true, description: 'Serves in its place if `HTTPS_PROXY` is unset.' }),
  NO_PROXY: text
    .optional()
    .describe('The hosts that are reached without the proxy. All three may be written in small letters.'),
  BRIDGE_POLL_MS: between(1, 24 * HOUR_MS)
    .default(30_000)
    .describe('The time between polls of WMDA.'),
  BRIDGE_RETRY_MS: between(1, HOUR_MS).default(1000).describe('The delay before the first retry, which then doubles.'),
  BRIDGE_RETRY_MAX_MS: between(1, HOUR_MS).default(60_000).describe('The longest delay between retries.'),
};

export type WmdaSettings = z.output<z.ZodObject<typeof wmdaSettings>>;
