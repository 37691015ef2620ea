import { z } from 'zod';
import { normalId } from '../../match-connect/envelope';
import { gridChecksumOk, isGrid } from '../../emdis';
import { fitsFml } from '../../translation/fields/ids';

const REASON = 'Say why, in 1 to 1000 characters.';
const D_ID = 'Give a D_ID of up to 17 plain characters.';

export const rowId = z.string().regex(/^[1-9]\d{0,17}$/, 'Give an `id` from a search, which is a number.');

const word = z
  .string('Give it as text.')
  .trim()
  .regex(/^[ -~]{1,200}$/, 'Give 1 to 200 plain characters.');
const replace = z.boolean().default(false).describe('Replace a link that contradicts this one.');

function body<Shape extends z.ZodRawShape>(shape: Shape): z.ZodObject<Shape, z.core.$strict> {
  return z.strictObject(shape, `Send an application/json object. Its keys are: ${Object.keys(shape).join(', ')}.`);
}

export const discardBody = body({ reason: z.string(REASON).trim().min(1, REASON).max(1000, REASON) });

export const retryBody = body({
  code: word.toUpperCase().describe('The code with which they are held.'),
  partner: word.toUpperCase().optional().describe("Only this partner's."),
});

export const donorLinkBody = body({
  donorId: word.refine((id) => fitsFml(id, 17), D_ID).describe('D_ID.'),
  grid: word
    .overwrite((grid) => grid.replaceAll(' ', '').toUpperCase())
    .refine((grid) => isGrid(grid) && gridChecksumOk(grid), 'Give a GRID of 19 characters with right check digits.')
    .optional(),
  cordId: word.optional().describe("A cord unit's id in Match-Connect, instead of `grid`."),
  owner: word.toUpperCase().optional().describe("The hub code of the donor's registry, if the ids do not tell."),
  replace,
}).refine(({ grid, cordId }) => !grid !== !cordId, 'Give either grid or cordId.');

export const requestLinkBody = body({ referenceMessageId: word.transform(normalId), replace });
