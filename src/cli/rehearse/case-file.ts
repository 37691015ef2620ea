import { z } from 'zod';
import { choice, text } from '../../config/scalars';

const given = z
  .strictObject({
    file: text.optional().describe('An FML or JSON file, from the folder of the case.'),
    text: z.string().optional().describe('FML or JSON.'),
    type: text.optional().describe('The type of JSON that names none.'),
    partner: text.optional().describe('The hub code that FML without addressing is for.'),
  })
  .refine(({ file, text }) => !file !== !text, 'Give either file or text.');

const expected = z
  .strictObject({
    message: text.optional().describe("An EMDIS type, or a Match-Connect message's type or endpoint."),
    file: text.optional().describe('All the FML that the hub gets, or the whole JSON body of the message.'),
    fields: z.record(z.string(), text).default({}).describe('Values, by field name or dotted path.'),
    absent: z.array(text).default([]).describe('Fields that the message must not have.'),
  })
  .refine(
    ({ message, file, fields, absent }) => message ?? (file && Object.keys(fields).length + absent.length === 0),
    'Name the message. Only a file of FML stands alone.',
  );

const stop = z.strictObject({
  state: choice(['refused', 'held']).default('refused').describe('How the message ends.'),
  code: text.toUpperCase().describe('The code that `translate` shows, such as FIELD_VALUE.'),
  field: text.optional().describe('A field that the cause names.'),
});

export const caseSchema = z
  .strictObject({
    date: text.pipe(z.iso.date('Write the date as 2027-01-12.')).default('2027-01-12').describe("The case's today."),
    given: z.array(given).min(1, 'Give at least one input.').describe('The inputs, in order.'),
    expect: z.array(expected).default([]).describe('What must come out.'),
    stops: z.array(stop).default([]).describe('The messages that must be refused or held.'),
  })
  .refine(({ expect, stops }) => expect.length + stops.length > 0, 'Add expect or stops, or the case proves nothing.');

export type Case = z.output<typeof caseSchema>;
