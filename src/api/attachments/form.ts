import type { FastifyInstance } from 'fastify';
import { type FormData, type FormDataEntryValue, Response } from 'undici';
import { z } from 'zod';
import { Failure } from '../../common/failure';
import { choice } from '../../config/scalars';
import type { Upload } from '../../repairs/request-actions';
import { DESCRIPTIONS } from '../../translation/operator/descriptions';
import { check } from '../http/checked';

const FORM = 'multipart/form-data';

export const formOptions = z.strictObject(
  {
    document: z.string().min(1, "Give an attachment's id.").toUpperCase().optional(),
    description: z.enum(DESCRIPTIONS, `Give one of: ${DESCRIPTIONS.join(', ')}.`).optional(),
    confirmed: choice(['true', 'false'])
      .transform((word) => word === 'true')
      .optional(),
  },
  'Beside files, the form takes document, description and confirmed.',
);

export function takeForms(server: FastifyInstance, bodyLimit: number): void {
  server.addContentTypeParser(FORM, { parseAs: 'buffer', bodyLimit }, (_request, body, done) => done(null, body));
}

export async function parseForm(body: unknown, type = ''): Promise<FormData> {
  const form =
    Buffer.isBuffer(body) &&
    (await new Response(body, { headers: { 'content-type': type } }).formData().catch(() => undefined));
  if (!form) throw new Failure('BAD_REQUEST', `Send the files as ${FORM}.`);
  return form;
}

/** Takes every file of the form, whatever its part is called. */
export async function uploadOf(parts: Iterable<[string, FormDataEntryValue]>): Promise<Upload> {
  const files: Upload['files'] = [];
  const fields = new Map<string, string>();
  for (const [name, part] of parts) {
    if (typeof part !== 'string') files.push({ fileName: part.name, bytes: Buffer.from(await part.arrayBuffer()) });
    else if (fields.has(name))
      throw new Failure('BAD_REQUEST', 'Give document, description and confirmed at most once.');
    else fields.set(name, part);
  }
  return { files, ...check(formOptions, Object.fromEntries(fields)) };
}
