import { z } from 'zod';
import { text } from '../scalars';

const KEY = /^[^\s,]{32,}$/;
const KEY_FORM = '32 or more random characters without spaces or commas, such as `openssl rand -base64 32` prints';
const DAYS_REMEDY = 'Write a number of days up to 36500, such as 90 or 0.5, or `never`.';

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
  BRIDGE_RETENTION_DAYS: text
    .regex(/^(never|\d*\.?\d+)$/i, DAYS_REMEDY)
    .transform((days) => (/never/i.test(days) ? ('never' as const) : Number(days)))
    // Some read 0 as "at once" and others as "off".
    .pipe(
      z.custom<number | 'never'>(
        (days) => days === 'never' || (Number(days) > 0 && Number(days) <= 36_500),
        DAYS_REMEDY,
      ),
    )
    .default(90)
    .describe(
      'The bodies and attachments of finished work are removed for good after this many days. Fractions are allowed, and `never` keeps them.',
    ),
};
