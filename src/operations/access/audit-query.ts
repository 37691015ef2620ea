import { z } from 'zod';
import { choice } from '../../config/scalars';
import { ROLES } from '../../config/settings/tokens';

const LIMIT = 'Give a whole number from 1 to 1000.';
const TIME = 'Give a day such as 2027-01-31, or a time such as 2027-01-31T08:00:00Z.';
const DAY_MS = 86_400_000;

const word = z
  .string('Give it once.')
  .trim()
  .regex(/^[^\0]{1,200}$/, 'Give 1 to 200 characters.');
const id = z.string('Give it once.').regex(/^[1-9]\d{0,17}$/, 'Give an id, which is a number.');

/** A day is one of UTC, and stands for the moment that lies `intoDayMs` into it. */
function moment(intoDayMs: number): z.ZodType<Date, string> {
  return z
    .union([z.iso.date(TIME), z.iso.datetime({ offset: true, error: TIME })], TIME)
    .transform((text) => new Date(Date.parse(text) + (text.includes('T') ? 0 : intoDayMs)));
}

const shape = {
  name: word.optional().describe("The token's name."),
  role: choice(ROLES).optional(),
  action: word.optional().describe('An action such as `message.show`, or a family such as `message`.'),
  message: id.optional().describe('The id of a journal entry that was seen or changed.'),
  correlation: id.optional().describe('The id of a request that was seen or changed.'),
  attachment: word.toUpperCase().optional().describe('The id of an attachment that was seen or sent.'),
  patient: word.optional().describe('A patient whose messages, requests or attachments were seen or changed.'),
  from: moment(0).optional().describe('The first day (UTC) or moment.'),
  to: moment(DAY_MS).optional().describe('The last day (UTC), or the moment before which to stop.'),
  limit: z.coerce.number(LIMIT).int(LIMIT).min(1, LIMIT).max(1000, LIMIT).default(100),
  before: id.optional().describe('The `next` of the page before.'),
};

export const auditQuery = z.strictObject(shape, `The parameters are: ${Object.keys(shape).join(', ')}.`);
