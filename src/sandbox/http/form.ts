import type { Body } from '../json';
import { invalid, Refusal } from '../refusal';
import { type Call, hasType } from './call';

/** A multipart body's fields. `readFile` gives the value of each that is a file. */
export async function formOf(call: Call, readFile: (file: File) => unknown): Promise<Body> {
  if (!hasType(call, 'multipart/form-data')) throw new Refusal(415, 'The Content-Type must be multipart/form-data.');
  const headers = { 'content-type': call.headers['content-type'] ?? '' };
  const form = await new Response(call.body, { headers }).formData().catch(() => {
    throw new Refusal(400, 'The multipart body is malformed.');
  });
  const fields = new Map<string, unknown>();
  for (const [name, value] of form) {
    if (fields.has(name)) throw invalid(`${name}: is given twice`);
    fields.set(name, typeof value === 'string' ? value : await readFile(value));
  }
  return Object.fromEntries(fields);
}
