import { DISCARD, type Entries, NOTHING } from './entry';

const IMPORT = 'Run `emdis-bridge import` on the current inventory. The change is then checked again by itself.';
const MEND =
  'Import a mended record, or have the hub send the right values. The change is then checked again by itself.';

export const UPLOAD = {
  AWAITING_UPLOAD: [
    'A donor change goes with the next DIFF file. One file leaves per `BRIDGE_UPLOAD_INTERVAL_MS`.',
    NOTHING,
  ],
  UNCHANGED: ['The change leaves the record as WMDA has it, so nothing is uploaded.', NOTHING],
  UPLOAD_NOT_IMPORTED: ['No record of the donor has been imported, so there is none to lay the change over.', IMPORT],
  UPLOAD_IMPORT_STALE: [
    "The donor's imported record is older than `BRIDGE_UPLOAD_MAX_AGE_HOURS`, or has no date.",
    IMPORT,
  ],
  UPLOAD_NOT_LISTED: [
    'The latest inventory lacks or deletes the donor, whom an upload would bring back.',
    `If that is right, ${DISCARD}. ${IMPORT.replace('Run', 'If not, run')}`,
  ],
  UPLOAD_RECORD_INVALID: [
    'With the change the record would be invalid, and WMDA would delete the donor. The cause names the elements.',
    MEND,
  ],
  UPLOAD_XSD_INVALID: [
    "WMDA's XSD refuses the record.",
    `Check that \`WMDA_UPLOAD_XSD_FILE\` is of the inventory's schema version. ${MEND}`,
  ],
  UPLOAD_FOLDER_UNUSABLE: [
    '`BRIDGE_UPLOAD_DIR` cannot be written to.',
    'Free space, or mend the mount or the permissions. The gateway tries again by itself.',
  ],
  UPLOAD_NOT_COLLECTED: [
    'The last DIFF file is still in `BRIDGE_UPLOAD_DIR`, and the next one needs its name.',
    'Check the job that sends these files to WMDA. Do not delete a file that has not been sent: its changes count as done.',
  ],
  PGP_KEY_UNREADABLE: ['A key file does not hold exactly one OpenPGP key.', 'Export that one key again, and restart.'],
  PGP_KEY_UNUSABLE: [
    'An OpenPGP key has expired, is revoked, is too weak or cannot encrypt.',
    "Get the owner's current key, such as WMDA's for `WMDA_UPLOAD_PUBLIC_KEY_FILE`, and restart.",
  ],
} satisfies Entries;
