import { z } from 'zod';

/** YAML is read with every scalar as text, so that `NO` and `0201` stay what they are. These give text its type. */

export const text = z.string().trim();

export const whole = text.regex(/^\d{1,15}$/, 'Write a whole number, such as 10.').transform(Number);

export function between(least: number, most: number): typeof whole {
  return whole.refine((number) => number >= least && number <= most, `Write a number from ${least} to ${most}.`);
}

export const flag = text.pipe(
  z.stringbool({ truthy: ['true', 'yes', 'on'], falsy: ['false', 'no', 'off'], error: 'Write true or false.' }),
);

/** One of the given words, in any letter case. */
export function choice<const Word extends string>(words: readonly Word[]): z.ZodType<Word, string> {
  return text
    .transform((given): unknown => words.find((word) => word.toLowerCase() === given.toLowerCase()))
    .pipe(z.enum(words, `Write one of: ${words.join(', ')}.`) as z.ZodType<Word>);
}

/** The beginning of that day in UTC. */
export const day = text.pipe(z.iso.date('Write the day as YYYY-MM-DD.')).transform((given) => new Date(given));
