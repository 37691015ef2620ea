import { z } from 'zod';
import { DAY_MS } from '../../common/durations';
import { choice, flag } from '../../config/scalars';
import { QUEUES } from '../../journal/journal';
import { STATES } from '../../journal/states';

const LIMIT = 'Give a whole number from 1 to 1000.';
const TIME = 'Give a day such as 2027-01-31, or a time such as 2027-01-31T08:00:00Z.';

export const DIRECTIONS = ['outbound', 'inbound'] as const;
export const REQUEST_STATES = ['open', 'answered', 'rejected', 'cancelled', 'denied'] as const;
export const KINDS = ['typing', 'sample', 'idm', 'reservation', 'cordReport', 'workup', 'generic'] as const;
export const SIDES = ['hub', 'partner'] as const;
export const NETWORKS = ['match-connect', 'emdis'] as const;

const paging = {
  limit: z.coerce.number(LIMIT).int(LIMIT).min(1, LIMIT).max(1000, LIMIT).default(100),
  before: z
    .string('Give it once.')
    .regex(/^\d{1,18}$/, 'Give the `next` of the page before.')
    .optional()
    .describe('The `next` of the page before.'),
};

export const id = z
  .string('Give it once.')
  .trim()
  .regex(/^[^\0]{1,200}$/, 'Give an id of 1 to 200 characters.');

/** A day is one of UTC, and stands for the moment that lies `intoDayMs` into it. */
export function moment(intoDayMs: number): z.ZodType<Date, string> {
  return z
    .union([z.iso.date(TIME), z.iso.datetime({ offset: true, error: TIME })], TIME)
    .transform((text) => new Date(Date.parse(text) + (text.includes('T') ? 0 : intoDayMs)));
}

function oneOf<const Word extends string>(words: readonly Word[]): z.ZodOptional<z.ZodType<Word, string>> {
  return choice(words).meta({ enum: words }).optional();
}

/** Strict, because a misspelt filter that is ignored would pass everything off as a match. */
function query<Shape extends z.ZodRawShape>(shape: Shape): z.ZodObject<Shape, z.core.$strict> {
  return z.strictObject(shape, `The parameters are: ${Object.keys(shape).join(', ')}.`);
}

const names = {
  refCode: id.optional().describe('REF_CODE.'),
  referenceMessageId: id.optional().describe("Match-Connect's id of a message."),
  patient: id.optional().describe('P_ID.'),
  donor: id.optional().describe("A D_ID, a GRID or a cord unit's id."),
  partner: id.toUpperCase().optional().describe('A hub code.'),
  inDoubt: flag.optional().describe('`true` or `false`.'),
  from: moment(0).optional().describe('The first day (UTC) or moment.'),
  to: moment(DAY_MS).optional().describe('The last day (UTC), or the moment before which to stop.'),
};

export const messagesQuery = query({
  state: oneOf(STATES),
  ...names,
  queue: oneOf(QUEUES),
  direction: oneOf(DIRECTIONS),
  type: id.optional().describe('Such as `TYP_REQ` or `typingRequest`.'),
  code: id.toUpperCase().optional().describe('Such as `DONOR_UNKNOWN`.'),
  ...paging,
});

export const correlationsQuery = query({
  ...names,
  state: oneOf(REQUEST_STATES),
  kind: oneOf(KINDS),
  requester: oneOf(SIDES),
  urgent: flag.optional().describe('`true` or `false`.'),
  overdue: flag
    .optional()
    .describe('`true` for open requests that lack an acknowledgement, or are past their due time.'),
  network: oneOf(NETWORKS),
  ...paging,
});

export const reservationsQuery = query({
  patient: names.patient,
  donor: id.optional().describe('D_ID.'),
  partner: names.partner,
  expiring: flag.optional().describe('`true` for those whose last day is near.'),
  ...paging,
});

export const attachmentsQuery = query({ refCode: id.optional(), ...paging });
