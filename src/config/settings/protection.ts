import { z } from 'zod';
import { text } from '../scalars';

const KEY = /^[^\s,]{32,}$/;
const KEY_FORM = '32 or more random characters without spaces or commas, such as `openssl rand -base64 32` prints';
const DAYS_REMEDY = 'Write a number of days up to 36500, such as 90 or 0.5, or `never`.';

const days = text
  .regex(/^(never|\d*\.?\d+)$/i, DAYS_REMEDY)
  .transform((given) => (/never/i.test(given) ? ('never' as const) : Number(given)))
  // Some read 0 as "at once" and others as "off".
  .pipe(
    z.custom<number | 'never'>(
      (given) => given === 'never' || (Number(given) > 0 && Number(given) <= 36_500),
      DAYS_REMEDY,
    ),
  );

export const protectionSettings = {
  BRIDGE_ENCRYPTION_KEY: text
    .regex(KEY, `Write ${KEY_FORM}.`)
    .optional()
    .meta({
      secret: true,
      description: `Encrypts personal details in Postgres: ${KEY_FORM}. Unset: they are stored unencrypted.`,
    }),
  BRIDGE_ENCRYPTION_OLD_KEYS: text
    .transform((keys) => keys.split(/[\s,]+/).filter(Boolean))
    .refine((keys) => keys.every((key) => KEY.test(key)), `Write each key as ${KEY_FORM}.`)
    .optional()
    .meta({
      secret: true,
      description: 'Keys that only decrypt, for the time of a rotation, separated by commas or white space.',
    }),
  BRIDGE_RETENTION_DAYS: days
    .default(90)
    .describe(
      'The bodies and attachments of finished work are removed for good after this many days. Fractions are allowed, and `never` keeps them.',
    ),
  BRIDGE_AUDIT_RETENTION_DAYS: days
    .default('never')
    .describe('Lines of the audit trail are removed after this many days.'),
};
