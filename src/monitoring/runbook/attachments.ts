import { DISCARD, type Entries, RETRY } from './entry';

export const ATTACHMENTS = {
  WMDA_TRANSFER_FAILED: [
    'An attachment could not be moved to or from WMDA. The partner has seen nothing of the attempt.',
    'Tell WMDA if it lasts. The gateway tries again by itself.',
  ],
  ATTACHMENT_GONE: [
    "WMDA does not have a partner's file, or the gateway no longer has one that it was to send.",
    `Ask the partner to send it again, or attach your own again, then ${DISCARD}.`,
  ],
  ATTACHMENT_TOO_LARGE: [
    'A file is over 10 MB, or a download over `WMDA_MAX_REPLY_BYTES`.',
    `Have the file split or compressed and sent again, and discard any held entry. If it is under 10 MB, raise \`WMDA_MAX_REPLY_BYTES\` instead, restart, then ${RETRY}.`,
  ],
  ATTACHMENT_NOT_PDF: [
    'A file is not a PDF, and WMDA takes nothing else.',
    `Have it sent again as a PDF. If an entry is held, ${DISCARD}.`,
  ],
  ATTACHMENT_COUNT: [
    'There is no file, or there are more than one message takes: ten, or one in some profiles.',
    'Attach them in several calls.',
  ],
  DOCUMENTS_DENIED: [
    'WMDA or the partner denied documents that an operator sent. The hub has the reason in a TXT_MSG.',
    `Attach corrected ones with \`emdis-bridge messages attach\`, then ${DISCARD}.`,
  ],
  REQUEST_DENIED: ['The request was denied, so nothing can be sent about it.', 'Choose the request that replaced it.'],
  REQUEST_NOT_POSTED: [
    'Match-Connect has not yet accepted the request, so there is no id to cite.',
    'Wait until its entry in queue `wmda` is done, or mend what holds it. Then repeat the command.',
  ],
  NOT_AN_OPEN_CORD_REPORT: [
    "Only a partner's cord report request that is still open can be confirmed or closed. An open request on EMDIS can be closed too.",
    'Check the REF_CODE, or attach the files without `--confirmed`.',
  ],
  RESERVATION_STANDS: [
    "`confirmed` contradicts the hub's own reservation of the cord unit.",
    'Leave it out, or change the reservation in the hub first.',
  ],
  CORD_INCOMPLETE: [
    'The directory lacks data of the cord unit that a cord report needs. The cause names the fields.',
    'Have the hub send CBU_FULL or DONOR_CB for the unit, then attach the report again.',
  ],
} satisfies Entries;
