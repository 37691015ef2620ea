import { DISCARD, type Entries, RESEND, RETRY } from './entry';

const BROKEN = `Have the hub send a corrected statement, since a retry cannot mend this one. If it is held, make sure that the hub's users know, then ${DISCARD}.`;
const BROKEN_JSON = `Read it with \`emdis-bridge messages show ID\`. Ask its sender or WMDA for a sound copy, since neither has been told. Then ${DISCARD}.`;

export const READING = {
  FML_SYNTAX: [
    "The hub's text is not FML, or not in the charset that the mapping names. The cause gives the line.",
    BROKEN,
  ],
  FML_BLOCK: ['A block lacks its beginning, its end or the right count, so its rows may be incomplete.', BROKEN],
  FML_LIST: ['A `/FIELDS` list is malformed, or a row has too many or too few values.', BROKEN],
  FML_LIMIT: [
    'A value, statement, block or file is beyond a limit of the FML reader.',
    `The cause names the limit, and says if the rest of the file was left unread. Have the hub send what is missing in smaller parts, then ${DISCARD}.`,
  ],
  UNKNOWN_TYPE: ["The statement's type is not an EMDIS message.", RESEND],
  FIELD_MISSING: ['A field that the other side needs is absent. The cause names it.', RESEND],
  FIELD_VALUE: [
    'A value has no meaning on the other side, or does not fit there. The cause names the field.',
    "If the value is wrong, the sender must correct it. If it is right, add it to the profile's code tables and restart. Then have the message sent again, and discard this copy if it is held.",
  ],
  FIELD_FORMAT: ['A value is not of the kind that EMDIS prescribes for its field.', RESEND],
  FIELD_LENGTH: ['A value is longer than its EMDIS field.', RESEND],
  FIELD_DATE: ['A date is not a day of the calendar, written as YYYYMMDD or YYYY-MM-DD.', RESEND],
  FIELD_REPEATED: ['A field is given twice with different values, and the gateway does not choose.', RESEND],
  GRID_CHECKSUM: [
    'The check digits of a GRID are wrong. `strictGridChecksum` makes that a refusal, and otherwise it is a note.',
    'Have the GRID checked at its source. It may name another donor than the one meant.',
  ],
  JSON_MALFORMED: ['A message or file is not well-formed JSON.', BROKEN_JSON],
  JSON_TOO_DEEP: ['A message is nested more deeply than any that Match-Connect defines.', BROKEN_JSON],
  JSON_LIMIT: ['A message is far larger than any that Match-Connect defines.', BROKEN_JSON],
  UNREADABLE: ['A message from WMDA has no id or no content, or is not JSON.', BROKEN_JSON],
  TYPE_UNKNOWN: [
    'WMDA handed out a type of message that no profile has.',
    `Read the message. If it is a known type under a new name, add its \`key\` and \`retrieve\` path to the profile, restart, then ${RETRY}. Otherwise deal with it by hand and discard it.`,
  ],
  NO_COUNTERPART: [
    'The other protocol, or the profile in use, has no such message or kind of donor.',
    'Settle the matter with the partner outside the gateway.',
  ],
  ADDRESS_MISMATCH: [
    "A statement's hub code, ION and folder do not name the same registry.",
    `Check \`ion\` and \`otherIons\` in the mappings. ${RESEND}`,
  ],
  SENDER_UNKNOWN: [
    'HUB_SND or REG_SND is not the registry in `local.yaml`.',
    `If the statement is this registry's, mend \`hubCode\`, \`ion\` or \`otherIons\`, restart, then ${RETRY}. Otherwise ${DISCARD}.`,
  ],
  RECEIVER_UNKNOWN: [
    "A partner's message is addressed to an ION that `local.yaml` does not have.",
    `If the ION is this registry's, add it to \`otherIons\`, restart, then ${RETRY}. Otherwise tell WMDA and the sender, then ${DISCARD}.`,
  ],
  PARTNER_CHANGED: [
    "A post waited for WMDA while its partner's `ion` was changed. It was not sent.",
    'If the old ION was right, put it back, restart and retry the post. Otherwise discard it, and have the hub send it again.',
  ],
  PARTNER_UNKNOWN: [
    'The message is from or for a registry that has no mapping file.',
    "Add a file for this registry to `partners/`, or its ION to a partner's `otherIons`, and restart. Then run `emdis-bridge messages retry --code PARTNER_UNKNOWN`. If the cause says that the hub has already had the message, a retry gives it a second copy.",
  ],
} satisfies Entries;
