import { z } from 'zod';
import { choice, text, whole } from './scalars';

const path = text.regex(/^[\w./{}-]+$/, 'Write the path below the base URL, such as searches/{searchId}.');
const source = z.strictObject({ type: text.min(1), results: path });

/** The part of a profile that describes Search & Match. */
export const searchProfile = z.strictObject({
  start: path,
  status: path,
  ofPatient: path,
  adult: source,
  cbu: source,
  completed: z.array(text),
  failed: z.array(text),
  pageSize: whole.refine((size) => size >= 1 && size <= 2000, 'Write a number from 1 to 2000.'),
  loci: z.record(z.string(), text.min(1)).default({}),
  mostResults: whole.default(40_000),
  flatHla: choice(['serology', 'dna']).default('serology'),
  names: z.record(z.string(), text.min(1)).default({}),
});
