import type { Entries } from './entry';

const AGAIN = 'Then import it again, which doubles nothing.';

export const INVENTORY = {
  NOTHING_FOUND: ['The paths hold neither FML nor an inventory.', 'Check the paths. Decrypt `.gpg` files first.'],
  FILE_UNKNOWN: [
    'A file is in no format that the import reads.',
    'Give FML or inventory XML, plain or in a zip or gzip file. Decrypt `.gpg` files first.',
  ],
  SKIPPED: [
    'A file in a folder or archive is neither FML nor an inventory, or lies in a working folder of ECS, and was passed over.',
    'Nothing, unless it was meant to go in.',
  ],
  INTERRUPTED: ['A signal stopped the import. What was committed stays.', 'Run it again, which doubles nothing.'],
  ARCHIVE_DAMAGED: [
    'An archive is truncated, altered or locked with a password.',
    `Copy or pack it anew, without a password. ${AGAIN}`,
  ],
  ARCHIVE_NESTED: [
    'A zip file lies inside an archive, and is not read.',
    'Unpack the outer one, and import what it held.',
  ],
  INVENTORY_ROOT: [
    'The root element of the XML is not `INVENTORIES`.',
    'Give the file that the registry exports for WMDA.',
  ],
  INVENTORY_DTD: [
    'The file has a DTD or defines an entity. The rest of it was not read.',
    `Export it without. ${AGAIN}`,
  ],
  INVENTORY_TRUNCATED: [
    'The file ends before its last end tag. The records before that are in.',
    `Copy or export it anew. ${AGAIN}`,
  ],
  INVENTORY_ENCODING: [
    'The encoding is unknown, or a record has bytes that it does not define.',
    `Save the file as UTF-8, and declare that. ${AGAIN}`,
  ],
  INVENTORY_SYNTAX: [
    'The XML is not well-formed. The record, or the rest of the file, was left out.',
    `Mend the tags at the place given. ${AGAIN}`,
  ],
  INVENTORY_ENTITY: [
    'A record has an ampersand that starts no reference known to XML, and was left out.',
    `Write it as \`&amp;\`. ${AGAIN}`,
  ],
  INVENTORY_ELEMENT: [
    'An unknown element stands between the records, and was left out.',
    `If it is a misspelt record, mend the export. ${AGAIN}`,
  ],
  INVENTORY_TOO_LARGE: [
    'A record has more than 262,144 characters, and was left out.',
    `Check its end tag and its values. ${AGAIN}`,
  ],
  INVENTORY_VALUE: [
    'A record has a malformed id, date or status, repeats an element or lacks its id, and was left out.',
    `Correct the element that the cause names. ${AGAIN}`,
  ],
  INVENTORY_FOREIGN: [
    "A record's pool and listing organisation are another registry's, so it was left out.",
    `If the ION is this registry's, add it to \`otherIons\` in \`local.yaml\`. ${AGAIN}`,
  ],
  SCHEMA_UNKNOWN: [
    'The schema version is absent, or is not one of 2.1 to 2.3. The file was read like those, and kept whole.',
    'If you use the DIFF upload, set `WMDA_UPLOAD_XSD_FILE` to the XSD of that version.',
  ],
  TIME_UNKNOWN: [
    'The inventory has no valid time, so it replaces no dated facts and cannot serve the DIFF upload.',
    `Export it with a \`SNAPSHOT_TIME\`. ${AGAIN}`,
  ],
  TIME_AHEAD: [
    "The inventory's time is in the future, and counts as the start of the import.",
    'Check that the export writes UTC.',
  ],
  NO_ID: [
    'A donor has no `ID`, so the import gives the directory no D_ID.',
    'Export the D_ID as `ID`, or set `donorIdFromGrid` if the ids are built that way.',
  ],
  ID_UNFIT: [
    'An `ID` does not fit a D_ID of 17 plain characters. Only the record is kept.',
    "Export the hub's D_ID as `ID`.",
  ],
  ID_RULE_DISPROVED: [
    'The inventory has a donor for whom `donorIdFromGrid` gives another D_ID, so the rule is no longer applied.',
    'Remove `donorIdFromGrid` from `local.yaml`, and import the inventory regularly. A request for an unlisted donor is then held.',
  ],
  NO_GRID: ['A donor has no GRID, so no partner can name it.', 'Export in schema 2.2 or later, with GRIDs.'],
} satisfies Entries;
