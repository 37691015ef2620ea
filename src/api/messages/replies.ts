import { z } from 'zod';
import { QUEUES } from '../../journal/journal';
import { STATES } from '../../journal/states';
import { DIRECTIONS, KINDS, NETWORKS, REQUEST_STATES, SIDES } from '../search/queries';

/** The replies, as the OpenAPI document gives them and the commands read them. A later release may add fields. */

const text = z.string().nullable();
const time = z.iso.datetime();
const ids = z.array(z.string());

export const message = z.looseObject({
  id: z.string(),
  state: z.enum(STATES),
  queue: z.enum(QUEUES),
  direction: z.enum(DIRECTIONS),
  sourceId: text.describe('The message that it was made from.'),
  type: z.string(),
  partner: z.string(),
  patient: text,
  donor: text,
  refCode: text,
  referenceMessageId: text,
  code: text,
  cause: text,
  waitKey: text,
  waitUntil: time.nullable(),
  account: z.record(z.string(), z.array(z.unknown())).nullable().describe('What became of each field.'),
  attempts: z.int(),
  inDoubt: z.boolean(),
  retryAt: time.nullable(),
  createdAt: time,
  finishedAt: time.nullable(),
});

export const correlation = z.looseObject({
  id: z.string(),
  refCode: z.string(),
  referenceMessageId: text,
  partner: z.string(),
  requester: z.enum(SIDES),
  kind: z.enum(KINDS),
  patient: z.string(),
  donor: z.string(),
  state: z.enum(REQUEST_STATES),
  inDoubt: z.boolean(),
  createdAt: time,
  updatedAt: time,
});

const next = text.describe('The `before` of the following page; null on the last.');
export const messagePage = z.looseObject({ items: z.array(message), next });
const request = correlation.extend({
  urgent: z.boolean(),
  network: z.enum(NETWORKS),
  imported: z.boolean().describe('It is known from an archive.'),
  dated: z.boolean().describe('False if its times are those of an import.'),
  closedAt: time.nullable(),
  dueAt: time.nullable(),
  overdue: z.boolean(),
  overdueFor: z.enum(['acknowledgement', 'result']).nullable(),
});
export const correlationPage = z.looseObject({ items: z.array(request), next });
export const conversation = z.looseObject({ correlation: request, items: z.array(message) });

const reservation = z.looseObject({
  partner: z.string(),
  patient: z.string(),
  donor: z.string(),
  requester: z.enum(SIDES).describe('Whose patient it is.'),
  until: z.iso.date().nullable().describe('Its last day.'),
  expiring: z.boolean(),
  network: z.enum(NETWORKS),
  requests: ids.describe('The correlations that caused it.'),
});
export const reservationPage = z.looseObject({ items: z.array(reservation), next });

const tally = z.object({ count: z.int(), oldestSeconds: z.int().nullable() });
const partner = z.looseObject({
  hubCode: z.string(),
  ion: z.int(),
  transport: z.string(),
  onMatchConnect: z.array(z.string()),
  keepOnEmdis: z.array(z.string()),
  lastSent: time.nullable(),
  lastHeard: time.nullable(),
  openRequests: z.int(),
  overdueRequests: z.int(),
  refusedRequests: z.int().describe('Those that were denied or rejected in the last 30 days.'),
  refusedCancellations: z.int(),
  expiringReservations: z.int(),
  uncollectedFiles: z.int(),
  backlog: z.object({ pending: tally, waiting: tally, held: tally }),
});
export const partnerList = z.looseObject({ items: z.array(partner) });

export const shown = message.extend({
  content: z.object({ format: z.enum(['fml', 'json']), text: z.string(), truncated: z.boolean() }).nullable(),
  source: message.nullable(),
  deliveries: z.array(message),
  correlation: correlation.nullable(),
  advice: z.object({ meaning: z.string(), remedy: z.string() }).nullable(),
  discarded: z.object({ reason: z.string(), by: z.string() }).nullable(),
  actions: z.array(z.enum(['retry', 'discard', 'clear-doubt'])),
  noRetry: text.describe('Why an entry that is held cannot be retried.'),
  correctable: z.boolean().describe('An operator can change its text in the console.'),
  corrections: z
    .array(z.object({ by: z.string(), at: time, text: z.string() }))
    .describe("What it held before each correction, the hub's original first."),
});

export const failure = z.object({ code: z.string(), cause: z.string() });
export const acted = z.looseObject({ id: z.string() });
export const retried = z.looseObject({ retried: ids, skipped: z.array(failure.extend({ id: z.string() })) });
export const discarded = acted.extend({
  told: ids.describe('The types of the messages by which the sender is told.'),
  inDoubt: z.boolean().describe('The receiver may have it all the same.'),
});
export const linked = z.looseObject({ retried: ids.describe('The held entries that were tried again.') });
export const donorLinked = linked.extend({ owner: z.string(), replaced: z.boolean() });
export const stored = z.looseObject({ ids, repeated: z.boolean() });

export const started = z.object({ started: z.int() });
