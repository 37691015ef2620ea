import { z } from 'zod';
import { choice, text, whole } from '../scalars';
import { tokenList } from './tokens';

const LOG_LEVELS = ['fatal', 'error', 'warn', 'info', 'debug', 'trace', 'silent'] as const;
const PORT_REMEDY = 'Write a port from 0 to 65535.';

/** Postgres allows a user without a host, for its Unix socket; a web URL does not. */
function isPostgresUrl(url: string): boolean {
  return /^postgres(ql)?:\/\//.test(url) && URL.canParse(url.replace('@/', '@localhost/'));
}

export const serviceSettings = {
  DATABASE_URL: text
    .refine(isPostgresUrl, 'Write it as postgres://user:password@host:5432/database, with the password URL-encoded.')
    .optional()
    .meta({ secret: true, description: 'The Postgres database. Unset: an embedded one, kept in `BRIDGE_DATA_DIR`.' }),
  BRIDGE_DATA_DIR: text.default('.data').describe('The folder of the embedded Postgres.'),
  BRIDGE_MAPPINGS_DIR: text.describe(
    'The folder that holds `local.yaml`, `partners/*.yaml` and, if wanted, `profiles/*.yaml`.',
  ),
  HOST: text.default('127.0.0.1').describe('The address that the gateway listens on.'),
  PORT: text
    .regex(/^\d{1,5}$/, PORT_REMEDY)
    .transform(Number)
    .pipe(z.number().max(65_535, PORT_REMEDY))
    .default(3000)
    .describe('The port that the gateway listens on; 0 takes any free one.'),
  LOG_LEVEL: choice(LOG_LEVELS)
    .default('info')
    .describe(`The lowest level that is logged: ${LOG_LEVELS.join(', ')}.`),
  BRIDGE_API_TOKEN: text
    .regex(/^[!-~]+$/, 'Write the token in ASCII without spaces, so that it fits an Authorization header.')
    .optional()
    .meta({ secret: true, description: "An operator's bearer token. Without a token the API is closed." }),
  BRIDGE_API_TOKENS: tokenList.optional().meta({
    secret: true,
    description:
      'Named tokens, as `name:role:token`, one a line or with commas between. The roles are hub, viewer and operator.',
  }),
  BRIDGE_DATABASE_TIMEOUT_MS: whole
    // Postgres gets twice this as a limit on idle transactions, and takes only 32 bits.
    .pipe(z.number().min(1, 'Write 1 or more.').max(86_400_000, 'Write at most 86400000, which is a day.'))
    .default(30_000)
    .describe('How long Postgres may take to answer before it counts as down.'),
};
