import { z } from 'zod';
import { ConfigError, type Mistake } from '../../config/config-error';
import { choice, text } from '../../config/scalars';
import { readTree } from '../../config/yaml/files';
import { child, entriesOf, itemsOf, mistakeAt } from '../../config/yaml/tree';
import { validate } from '../../config/yaml/validate';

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
    message: text
      .optional()
      .describe(
        "An EMDIS type, or a Match-Connect message's type or endpoint. `emdis:SMP_REQ` is one that stays on EMDIS.",
      ),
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

const caseSchema = z
  .strictObject({
    date: text.pipe(z.iso.date('Write the date as 2027-01-12.')).default('2027-01-12').describe("The case's today."),
    given: z.array(given).min(1, 'Give at least one input.').describe('The inputs, in order.'),
    expect: z.array(expected).default([]).describe('What must come out.'),
    stops: z.array(stop).default([]).describe('The messages that must be refused or held.'),
  })
  .refine(({ expect, stops }) => expect.length + stops.length > 0, 'Add expect or stops, or the case proves nothing.');

export type Case = z.output<typeof caseSchema>;

/** Throws a `ConfigError` that lists every mistake. */
export function readCase(file: string): Case {
  const mistakes: Mistake[] = [];
  const tree = readTree(file, caseSchema, mistakes);
  // Elsewhere an empty value is unset, which here would pass without a check.
  for (const [at, item] of itemsOf(child(tree, 'expect')).entries()) {
    for (const [name, field] of entriesOf(child(item, 'fields'))) {
      if (field.value !== '') continue;
      const remedy = 'Give one, or list the field under absent.';
      mistakes.push(mistakeAt(field, ['expect', at, 'fields', name], 'It has no value.', remedy));
    }
  }
  const read = tree && validate(tree, caseSchema, mistakes);
  if (!read || mistakes.length > 0) throw new ConfigError(mistakes);
  return read;
}
