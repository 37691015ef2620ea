import { z } from 'zod';
import { ecsMapping } from './ecs-mapping';
import type { Profile } from './profile';
import { between, choice, flag, text, whole } from './scalars';

const hubCode = text
  .toUpperCase()
  .regex(/^[A-Z0-9]{1,3}$/, 'Write the hub code as one to three letters or digits, such as XA.');
const ion = text.regex(/^\d{4}$/, 'Write the ION as four digits, such as 9991.').transform(Number);
const fieldName = z.string().regex(/^[A-Z][A-Z0-9_]*$/, 'Write an EMDIS field name in capitals, such as D_CMV.');
const name = text.max(30, 'Write at most 30 characters.');

export const REQUEST_FAMILIES = ['typing', 'sample', 'idm', 'reservation', 'workup', 'search'] as const;
const RENAMED = ['D_ANTI_CMV', 'D_ANTI_CMV_DATE', 'D_ANTI_HIV_12', 'D_SYPHILIS', 'CB_CT_SMPL_TYPE'] as const;
export const PATIENT_ESSENTIALS = ['P_FNAME', 'P_LNAME', 'P_SEX', 'P_BIRTH_DATE', 'P_DIAG'] as const;

const days = text.regex(/^\d{0,4}\.?\d{1,9}$/, 'Write a number of days, such as 14 or 0.5.').transform(Number);

/** A work-up has no message that answers it, so it is never due. */
type DueDays = Record<'typing' | 'sample' | 'idm' | 'reservation' | 'cordReport', number>;

function daysByKind(usual: DueDays): z.ZodType<DueDays> {
  const shape = Object.fromEntries(
    Object.entries(usual).map(([kind, count]) => [kind, days.default(count).describe(`For a ${kind} request.`)]),
  );
  return z.strictObject(shape).prefault({}) as unknown as z.ZodType<DueDays>;
}

/** Choices on the EMDIS side. `local.yaml` sets them for every partner, and a partner's file for that partner. */
export const hubChoices = z.strictObject({
  charset: choice(['ISO-8859-1', 'ISO-8859-2', 'ISO-8859-15', 'windows-1250', 'windows-1252', 'UTF-8', 'US-ASCII'])
    .default('ISO-8859-1')
    .describe('The charset of files for the hub, and of its files that are not Unicode.'),
  fieldNames: z
    .partialRecord(z.enum(RENAMED), fieldName)
    .default({})
    .describe('The name to write for a renamed field, such as `D_ANTI_CMV: D_CMV`.'),
  quote: choice(['apostrophe', 'double'])
    .default('apostrophe')
    .describe('What a `"` inside text becomes in FML: an apostrophe, or two quotes.'),
  fmlBlockCount: flag.default(true).describe('Whether `BLOCK_END n` counts the statements of its block.'),
  fmlComments: flag.default(true).describe('Whether `#` outside a value starts a comment.'),
  fmlNoValue: z.array(text).default(['?', '!']).describe('The bare marks that stand for no value.'),
  fmlBackslashEscapes: flag.default(false).describe('Whether a backslash inside quotes escapes the next character.'),
  acknowledge: choice(['accepted', 'partner'])
    .default('accepted')
    .describe('When the hub gets its MSG_ACK: once Match-Connect has accepted, or once the partner acknowledges.'),
  serologyRequests: choice(['low', 'refuse'])
    .default('low')
    .describe('For S in RESOLUT: ask for `low` and send a WARNING, or refuse.'),
  strictGridChecksum: flag.default(false).describe('Refuse a GRID with wrong check digits, rather than note it.'),
  sendPatientNames: flag.default(true).describe("Whether patients' names go to the partner."),
  patientStandIns: z
    .strictObject({
      P_FNAME: name,
      P_LNAME: name,
      P_SEX: text.regex(/^[a-z]$/i, 'Write one letter.'),
      P_BIRTH_DATE: text.regex(/^\d{4}(-?)(0[1-9]|1[0-2])\1([0-2]\d|3[01])$/, 'Write a date, such as 19000101.'),
      P_DIAG: text.regex(/^[a-z]{1,3}$/i, 'Write a code of up to three letters, such as OND.'),
    })
    .partial()
    .default({})
    .describe("The value to write when a partner's patient lacks a field that EMDIS requires."),
  denyPatientsWithout: z
    .array(choice(PATIENT_ESSENTIALS))
    .default([])
    .describe('Deny a request whose patient lacks one of these fields.'),
  partnerMaxDonors: whole.default(0).describe("P_MAX_DON_* of a partner's patient; 0 is taken to mean no match list."),
  matchLists: flag.default(true).describe("Whether the hub gets the partner's matches from Search & Match."),
  maxDonors: whole.default(1000).describe('The most donors in a match list, where PAT_UPD has no P_MAX_DON_DR.'),
  maxCords: whole.default(100).describe('The most cord units in a match list, where PAT_UPD has no P_MAX_DON_CB.'),
  dueDays: daysByKind({ typing: 14, sample: 42, idm: 14, reservation: 5, cordReport: 5 }).describe(
    'After how many days a request that is still open is overdue.',
  ),
  urgentDueDays: daysByKind({ typing: 7, sample: 21, idm: 7, reservation: 2, cordReport: 2 }).describe(
    'The same for an urgent request, where it is shorter.',
  ),
  reservationWarningDays: between(0, 365)
    .default(7)
    .describe('How many days before its last day a reservation is reported.'),
});

const identity = {
  hubCode: hubCode.describe("The registry's EMDIS hub code."),
  ion: ion.describe("The registry's four-digit ION."),
  otherIons: z.array(ion).default([]).describe('Further IONs under which it lists donors and cord units.'),
};

export const localSchema = hubChoices.extend({
  ...identity,
  profile: text
    .default('v2')
    .describe('The version of Match-Connect: `v2`, `v2-early`, `v1` or a profile of your own.'),
  legalTerms: flag.default(false).describe("Accept WMDA's legal terms, which lets the Patient API hold the patientId."),
  donorIdFromGrid: choice(['as-is', 'strip-zeros'])
    .optional()
    .describe("Derive an unknown donor's D_ID from the hub code and the GRID's middle 13 characters."),
  alertsFrom: hubCode.optional().describe("The partner in whose name the hub gets WMDA's alerts; the first if unset."),
  matchEngine: whole.default(2).describe('The engine of a central search: 2 is HAP-E, 3 is ATLAS.'),
  donorMismatches: whole.default(0).describe('The most mismatches of a search for donors. WMDA allows 2.'),
  cordMismatches: whole
    .default(2)
    .describe('The same for cord units. WMDA allows 4, or 3 for a patient without HLA-C.'),
  listRefreshMinutes: between(1, 10_080)
    .optional()
    .describe("How often an ACT patient's lists are read for changes. Unset: every 10 to 120 times BRIDGE_POLL_MS."),
  searchPatienceMinutes: between(1, 10_080)
    .default(120)
    .describe('How long a search may take before it counts as failed, and how long until a failed one is tried again.'),
  keepAliveDays: between(1, 30)
    .default(7)
    .describe('How often a PRE or ACT patient is looked at, since WMDA stops one after 42 days without.'),
});

/** The loader lays a partner's file over the hub choices that `local.yaml` makes. */
export const partnerSchema = hubChoices.extend({
  ...identity,
  transport: choice(['spool', 'http', 'adapter', 'ecs'])
    .default('spool')
    .describe(
      "How this partner's messages reach the hub. With `http` the hub [fetches them](../hub.md#http), and with `adapter` a [command](../hub.md#a-command) gets them. With `ecs` they go by [mail](../hub.md#ecs-mail).",
    ),
  keepOnEmdis: z
    .array(choice(REQUEST_FAMILIES))
    .default([])
    .describe(
      'The types of new request that [stay on EMDIS](routing.md#beside-the-old-ecs). With `search`, no match lists are fetched.',
    ),
  firstSpoolNumber: whole
    .default(1)
    .describe('The number of the first file in `from_XX`, or of the first message by `http` or `adapter`.'),
  ecs: ecsMapping.prefault({}).describe('With `transport: ecs`: this [mail node](../hub.md#ecs-mail).'),
  cordReportEmail: text
    .optional()
    .describe("EMAIL of this partner's CBR_REQ, which EMDIS requires. Unset, it is UNKNOWN, and a TXT_MSG says so."),
  cordReportFax: text.optional().describe("FAX of this partner's CBR_REQ, likewise."),
});

export type HubChoices = z.output<typeof hubChoices>;
export type Local = z.output<typeof localSchema>;
export type Partner = z.output<typeof partnerSchema>;

export interface Mappings {
  local: Local;
  /** In order of file name. */
  partners: readonly Partner[];
  /** The profile that is written. */
  profile: Profile;
  /** Every known profile, that one first: all their spellings are read. */
  profiles: readonly Profile[];
}
