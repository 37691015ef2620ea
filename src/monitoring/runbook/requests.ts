import { DISCARD, type Entries, RESEND, RETRY } from './entry';

const LINK = '`emdis-bridge messages link-request REF_CODE referenceMessageId`';
const NO_RETRY = 'A retry does not help.';

export const REQUESTS = {
  REQUEST_UNKNOWN: [
    'The message cites a request that the gateway does not know. It is refused, unless that request is itself waiting or held.',
    `If that request is waiting or held, deal with it first, and this message follows by itself. If the partner knows it by another id, run ${LINK} and have the message sent again. A request that never went through the gateway must be settled with the partner directly.`,
  ],
  REQUEST_NEVER_SEEN: [
    'A result or cancellation was denied because its request is unknown here, as after a restore. Only its sender has been told.',
    `Look at the entry that the cause names, and tell the other side what it says. Then ${DISCARD}.`,
  ],
  REQUEST_AMBIGUOUS: [
    'The message or command fits more than one request.',
    `For a partner's message, ask which request it answers and run ${LINK}. For one of the hub's, have it sent again with P_ID. For a command, add \`--partner\` or \`--id\`.`,
  ],
  REF_CODE_IN_USE: [
    'The hub sent another request under a REF_CODE that this patient already has with this partner.',
    'Have the hub send it under a new REF_CODE.',
  ],
  DUPLICATE_REQUEST: [
    'A partner repeated a request that is still open. The copy was denied, and the hub has the first.',
    'Nothing. Follow-ups under either id reach the hub.',
  ],
  WRONG_SIDE: ["A result came from the side that made the request, and not from the donor's.", RESEND],
  PATIENT_REJECTED: [
    "The patient's latest PAT_UPD was denied, was discarded or was fit only for EMDIS, so the stored data may be wrong.",
    'Correct the patient in the hub as the MSG_DEN or WARNING says. Have the hub send PAT_UPD, and then the request again.',
  ],
  PATIENT_CONTRADICTION: [
    "A partner's message cites a request of one patient and names another. Nothing went to the hub.",
    `Ask the partner at once which is meant, since it may be a cancellation. Have it sent again correctly, then ${DISCARD}.`,
  ],
  DONOR_CONTRADICTION: [
    "A donor's id, GRID or type differs from what the directory, the request or the imported inventory has. Nothing was passed on.",
    "Ask the donor's registry which ids are right, and never guess. If the gateway's are wrong, `emdis-bridge messages link-donor D_ID GRID --replace` corrects them and retries the message. Otherwise have the message or inventory corrected, and discard what stays held.",
  ],
  RESULT_INCOMPLETE: [
    'A result lacks something that the other side requires. Its content has already gone as text.',
    `Ask the sender for a result with the fields that the cause names. A complete one from the hub replaces this entry. Otherwise make sure that the receiver has acted on the text, then ${DISCARD}.`,
  ],
  EXTRACTION_DATE_MISSING: [
    "The hub's result lacks the date on which the sample was taken. Its content has already gone as text.",
    `Have the hub send the result with D_EXTR_DATE, or an SMP_ARR with the collection date. If the text is enough for the partner, ${DISCARD}.`,
  ],
  MESSAGE_UNKNOWN: [
    'A warning or denial cannot be tied to a message, so it was not passed on.',
    `Ask its sender what it is about, since a request may have been denied. If it is about a request in doubt, ${LINK} passes it on. Otherwise tell the other side yourself, then ${DISCARD}.`,
  ],
  MESSAGE_AMBIGUOUS: [
    "The hub's WARNING or MSG_DEN fits several messages from the partner, so it was not passed on.",
    `Find out which message the hub means. Have it sent again with REF_CODE and D_ID, or tell the partner yourself. Then ${DISCARD}.`,
  ],
  OVERTAKEN: [
    'The message was not sent, because what it would act on has changed since. Its sender has been told.',
    'Nothing. If the sender still means it, it can send it again.',
  ],
  PATIENT_IDS_IN_CONFLICT: [
    'The hub has one patient under two P_IDs, or two patients under one. The message itself was passed on.',
    `Ask the partner which patient is which, and correct the records in the hub. Then ${DISCARD}, which sends nothing.`,
  ],
  STOPPED_OUT_OF_ORDER: [
    'A STP on EMDIS reached the hub after a request that the partner made later. The hub has had a text that says so.',
    `Ask the partner whether the patient is active, and see that the hub keeps the request. Then ${DISCARD}, which sends nothing.`,
  ],
  REFERENCE_REUSED: [
    'Match-Connect used an id that already names another message, so answers could reach the wrong request.',
    `Tell WMDA. If the message is your hub's, the partner already has it, so ask for its true id and run ${LINK}. If it is a partner's, have it sent again and discard this one.`,
  ],
  WMDA_ID_REUSED: [
    'The Patient API gave a patient the `wmdaId` of another one. Its requests wait.',
    `Ask WMDA to check both patients, since one may have overwritten the other. Only when that is mended, ${RETRY}.`,
  ],
  DENIED_IN_DOUBT: [
    'A partner denied a request that was sent twice, probably as a duplicate. The hub has had a WARNING, and the request stays open.',
    `Ask the partner whether it still has one copy, and if not, have the hub cancel the request. If it has one under another id, run ${LINK}. Then ${DISCARD}.`,
  ],
  WITHDRAWAL_IN_DOUBT: [
    'The hub cancelled a request that the partner may have under an id which the gateway never learnt.',
    `Cancel it with the partner by phone or mail at once, then ${DISCARD}. ${NO_RETRY}`,
  ],
  WITHDRAWAL_DENIED: [
    'A cancellation or release was denied, so the request or reservation may still stand. Its sender has been told.',
    `Settle it with the partner at once, then ${DISCARD}. ${NO_RETRY}`,
  ],
  COMPANION_DENIED: [
    'A message arrived, but the text or update that the gateway sent along with it was denied, by the partner or by the hub.',
    `Give its receiver that content another way, then ${DISCARD}. Do not have the hub repeat the message itself.`,
  ],
  LIST_ROW_UNFIT: [
    "Some rows of a match list could not be written as DONOR_CB. The page's other rows went, and the hub has had a WARNING.",
    `Ask the partner to correct those donors at WMDA, and the hub will get them with a later list. Then ${DISCARD}. ${NO_RETRY}`,
  ],
} satisfies Entries;
