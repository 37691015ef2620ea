import { z } from 'zod';
import { formOptions } from '../attachments/form';
import * as replies from '../messages/replies';

export interface Description {
  summary: string;
  /** The JSON reply, or the media type of another. */
  reply: z.ZodType | string;
  /** A body that is not JSON. */
  body?: [mediaType: string, schema: z.ZodType];
  headers?: Record<string, string>;
  /** What 204 means, if it occurs. */
  empty?: string;
}

const ok = z.object({ status: z.literal('ok') });
const bytes = z.string().meta({ format: 'binary' });
const words = <Name extends string>(...names: Name[]): Record<Name, z.ZodString> =>
  Object.fromEntries(names.map((name) => [name, z.string()])) as Record<Name, z.ZodString>;
const pageOf = (item: z.ZodType): z.ZodType => z.object({ items: z.array(item), next: z.string().nullable() });
const confirmation = z.object({ id: z.string(), repeated: z.boolean() });
const offer = z.object({
  ...words('id', 'partner', 'type', 'createdAt', 'charset', 'text', 'base64'),
  number: z.int(),
});
const status = z.looseObject({
  status: z.enum(['ok', 'degraded']),
  database: z.enum(['up', 'down']),
  problems: z.array(z.string()),
});

/** What a route's decorators cannot say. A test fails for a route that has no row here. */
export const DESCRIPTIONS: Record<string, Description> = {
  'GET /health/live': { summary: 'Whether the process runs', reply: ok },
  'GET /health/ready': { summary: 'Whether it can store messages', reply: ok },
  'GET /health/status': { summary: 'What is wrong, and what to do', reply: status },
  'GET /metrics': { summary: 'Prometheus metrics', reply: 'text/plain' },
  'GET /api/v1/openapi.json': { summary: 'This document', reply: z.looseObject({ openapi: z.string() }) },
  'POST /api/v1/emdis': {
    summary: 'Store FML from the hub',
    reply: replies.stored,
    body: ['application/octet-stream', bytes],
    headers: { 'Idempotency-Key': 'A body that comes again under the same key is stored once.' },
  },
  'GET /api/v1/hub/messages': { summary: "The hub's next messages", reply: z.object({ items: z.array(offer) }) },
  'GET /api/v1/hub/next': { summary: "The hub's next message, as FML", reply: 'text/plain', empty: 'There is none.' },
  'GET /api/v1/hub/messages/{id}': { summary: 'A message for the hub, as FML', reply: 'text/plain' },
  'POST /api/v1/hub/messages/{id}/confirm': { summary: 'Confirm that the hub has a message', reply: confirmation },
  'POST /api/v1/hub/confirm': { summary: 'Confirm several', reply: z.object({ items: z.array(confirmation) }) },
  'GET /api/v1/messages': { summary: 'Search the journal, newest first', reply: replies.messagePage },
  'GET /api/v1/messages/{id}': { summary: 'An entry with its content, source and deliveries', reply: replies.shown },
  'POST /api/v1/messages/{id}/retry': { summary: 'Try an entry again', reply: replies.acted },
  'POST /api/v1/messages/retry': { summary: 'Try again all that are held with a code', reply: replies.retried },
  'POST /api/v1/messages/{id}/discard': { summary: 'Give an entry up, and tell its sender', reply: replies.discarded },
  'POST /api/v1/messages/{id}/clear-doubt': { summary: 'Clear the in-doubt flag of an entry', reply: replies.acted },
  'POST /api/v1/donors/link': { summary: "Link a D_ID to a GRID or a cord unit's id", reply: replies.donorLinked },
  'POST /api/v1/searches/start': {
    summary: 'Start the central searches that active patients lack',
    reply: replies.started,
  },
  'GET /api/v1/correlations': { summary: 'Search the requests, newest first', reply: replies.correlationPage },
  'GET /api/v1/correlations/{id}': { summary: 'A request and all its messages', reply: replies.conversation },
  'POST /api/v1/correlations/{id}/link': { summary: 'Give a request a referenceMessageId', reply: replies.linked },
  'POST /api/v1/correlations/{id}/close': {
    summary: 'Close a cord report request, or a request on EMDIS',
    reply: replies.acted,
  },
  'POST /api/v1/correlations/{id}/attachments': {
    summary: 'Send PDFs about a request',
    reply: replies.acted.extend({ type: z.string().optional(), attachments: z.array(z.string()) }),
    body: ['multipart/form-data', formOptions.extend({ file: z.array(bytes) })],
  },
  'GET /api/v1/reservations': {
    summary: 'The standing reservations, by their last day',
    reply: replies.reservationPage,
  },
  'GET /api/v1/partners': { summary: 'How things stand with each partner', reply: replies.partnerList },
  'GET /api/v1/attachments': { summary: 'List attachments', reply: pageOf(z.looseObject(words('id', 'partner'))) },
  'GET /api/v1/attachments/{id}': { summary: 'Download an attachment', reply: 'application/pdf' },
  'GET /api/v1/audit': {
    summary: 'Search the audit trail, newest first',
    reply: pageOf(z.object({ ...words('id', 'at', 'name', 'role', 'action'), subject: z.looseObject({}) })),
  },
};
