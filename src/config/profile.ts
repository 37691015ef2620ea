import { z } from 'zod';
import { choice, flag, text, whole } from './scalars';
import { searchProfile } from './search-profile';

export const CONNECT_TYPES = [
  'typingRequest',
  'typingResult',
  'sampleRequest',
  'sampleInfo',
  'sampleArrival',
  'sampleResult',
  'idmRequest',
  'idmResult',
  'reservationRequest',
  'reservationResponse',
  'release',
  'cancellation',
  'rejection',
  'reminder',
  'genericRequest',
  'cordReportRequest',
  'cordReport',
  'documents',
  'patientUpdate',
  'text',
  'messageResponse',
  'alert',
  'alertUpdate',
  'ping',
] as const;
export type ConnectType = (typeof CONNECT_TYPES)[number];

const path = text.regex(/^[\w./-]+$/, 'Write the path below the base URL, such as sampleRequestRequest.');

export const JSON_TYPES = ['string', 'integer', 'boolean', 'date', 'date-time', 'array', 'object'] as const;
export type JsonType = (typeof JSON_TYPES)[number];

/** A field goes by its path in the message reference, such as `patient.patientId`; `*.city` is a city anywhere. */
const fieldRules = {
  names: z.record(z.string(), text.min(1)).default({}).describe('The name to write for a field.'),
  types: z
    .record(z.string(), choice(JSON_TYPES))
    .default({})
    .describe(`The type to write a field in: ${JSON_TYPES.map((type) => `\`${type}\``).join(', ')}.`),
  absent: z.array(text).default([]).describe('Fields that this version lacks. Their values go as text.'),
  required: z.array(text).default([]).describe('Fields that only this version requires.'),
  lengths: z
    .record(z.string(), whole)
    .default({})
    .describe(
      'The longest text that a field takes. For a field of the patient or an address, the shortest holds in all messages. The ids of requests and donors are never shortened.',
    ),
};

/** For the Patient API and searches. A field goes by its path in the call's body, such as `hla.a.field1`. */
const callRules = z
  .strictObject({ names: fieldRules.names, types: fieldRules.types, absent: z.array(text).default([]) })
  .prefault({});

const messageSchema = z.strictObject({
  send: path.optional().describe('Where to post it. Without a path, this version lacks the message.'),
  sendCord: path.optional().describe('Where to post it for a cord unit, if elsewhere.'),
  retrieve: z.array(path).default([]).describe('Where to fetch it.'),
  key: text.optional().describe('Its key in `availableMessages`.'),
  wrapper: text.default('').describe('The key around its own fields; empty for none.'),
  inside: z
    .array(text)
    .default([])
    .describe('Blocks that go inside the wrapper and not beside it, such as `attachment`.'),
  ...fieldRules,
});

/** A profile's file holds only what differs from the one that it `extends`; the loader merges them. */
export const profileSchema = z.strictObject({
  extends: text.optional().describe('The profile that this one changes.'),
  paths: z
    .strictObject({
      available: path,
      recover: path,
      uploadAttachment: path,
      downloadAttachment: path,
      patients: path,
      patientList: path,
      patientStatus: path,
    })
    .describe('The endpoints that are not messages.'),
  search: searchProfile.describe('Paths, codes, field names and page size of Search & Match.'),
  patientApi: callRules.describe("`names`, `types` and `absent` for the Patient API's calls, by their paths there."),
  searchCalls: callRules.describe('The same for the calls of Search & Match.'),
  messages: z.record(z.enum(CONNECT_TYPES), messageSchema).describe('Endpoints and field rules of each message.'),
  ...fieldRules,
  codes: z
    .record(z.string(), z.record(z.string(), text))
    .describe('Code tables, from EMDIS to Match-Connect. An empty value takes a code out.'),
  markers: z.array(text).describe('The name of each MARKER position.'),
  markerWidth: whole.describe("The digits that a cord result's `marker` is padded to."),
  receptionDays: choice(['integer', 'string']).describe('How `acceptableReceptionDaysOfWeek` is written.'),
  stillOfInterest: choice(['letter', 'boolean']).describe('How `donorStillOfInterest` is written.'),
  requestIdInFollowUps: flag.describe('Whether follow-ups repeat the `requestId`.'),
  cordUnits: flag.describe('Whether results have a cord block.'),
  attachments: flag.describe('Whether messages take attachments.'),
  attachmentBlock: choice(['list', 'single']).describe('Whether `attachment` is an array, or one block alone.'),
  reservedStatus: text.describe('The `status` of a reserved donor.'),
  removedStatus: text.describe('The `status` of a donor whom the hub has removed (DE).'),
  adultSampleType: text.describe("The sample type of an adult's sample arrival."),
  patientApiHla: choice(['dna-else-serology', 'dna']).describe("What the Patient API's flat HLA takes."),
  uploadPath: path.describe('Where to post a DIFF file, below `WMDA_UPLOAD_URL`.'),
  uploadField: text.describe('The multipart field of a DIFF file.'),
  uploadHeader: choice(['attributes', 'elements']).describe("How a DIFF file's header fields are written."),
  uploadIdsLast: z.array(text).optional().describe('It has no effect, since each record shows its own order.'),
  uploadPlainCmv: z
    .array(text)
    .default(['2.0', '2.1'])
    .describe('The inventory schemas with `CMV` for `ANTI_CMV`, where the export shows neither.'),
  uploadCordMarkers: choice(['unit', 'mother'])
    .default('unit')
    .describe("Whose markers a cord unit's results are in a DIFF file."),
  uploadSchemaVersion: text.optional().describe("`SCHEMA_VERSION` of a DIFF file, if it is not the import's."),
  cordStatusReasons: z
    .array(text)
    .default(['QR', 'AD', 'CD', 'DS', 'XP'])
    .describe('Codes that only a cord unit has as its `statusReason`.'),
  failedResponseType: text.describe('The `responseType` that means not delivered, even with HTTP 200.'),
});

export type CallRules = z.output<typeof callRules>;
export type MessageProfile = z.output<typeof messageSchema>;
export type Profile = z.output<typeof profileSchema> & { name: string };

/** The code tables that every profile has. */
export const CODE_TABLES = [
  'resolution',
  'institutionType',
  'requestType',
  'resultType',
  'kir',
  'product',
  'sampleType',
  'informationType',
  'cancellationReason',
  'changeReason',
  'rejectionReason',
  'statusReason',
  'diagnosis',
  'diseasePhase',
  'ethnicity',
  'sex',
  'ccr5',
  'collectionType',
  'lymphocyteCulture',
  'markerResult',
  'antibodyResult',
] as const;
export type CodeTable = (typeof CODE_TABLES)[number];
