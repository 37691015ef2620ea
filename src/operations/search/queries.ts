import { z } from 'zod';
import { choice } from '../../config/scalars';
import { STATES } from '../../store/journal';

const LIMIT = 'Give a whole number from 1 to 1000.';

const paging = {
  limit: z.coerce.number(LIMIT).int(LIMIT).min(1, LIMIT).max(1000, LIMIT).default(100),
  before: z
    .string('Give it once.')
    .regex(/^\d{1,18}$/, 'Give the `next` of the page before.')
    .optional(),
};

const id = z
  .string('Give it once.')
  .trim()
  .regex(/^[^\0]{1,200}$/, 'Give an id of 1 to 200 characters.');

/** Strict, because a misspelt filter that is ignored would pass everything off as a match. */
function query<Shape extends z.ZodRawShape>(shape: Shape): z.ZodObject<Shape, z.core.$strict> {
  return z.strictObject(shape, `The parameters are: ${Object.keys(shape).join(', ')}.`);
}

export const messagesQuery = query({ state: choice(STATES).optional(), ...paging });

export const correlationsQuery = query({ refCode: id.optional(), referenceMessageId: id.optional(), ...paging });

export const attachmentsQuery = query({ refCode: id.optional(), ...paging });
