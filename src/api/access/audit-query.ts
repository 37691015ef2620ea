import { z } from 'zod';
import { DAY_MS } from '../../common/durations';
import { choice } from '../../config/scalars';
import { ROLES } from '../../config/settings/tokens';
import { id as word, moment } from '../search/queries';

const LIMIT = 'Give a whole number from 1 to 1000.';

const id = z.string('Give it once.').regex(/^[1-9]\d{0,17}$/, 'Give an id, which is a number.');

const shape = {
  name: word.optional().describe("The token's name."),
  role: choice(ROLES).meta({ enum: ROLES }).optional(),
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
