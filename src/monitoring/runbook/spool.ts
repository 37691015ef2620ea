import { DISCARD, type Entries, RETRY } from './entry';

const BY_ITSELF = 'It goes on by itself.';

export const SPOOL = {
  PARTNER_UNMAPPED: [
    'The spool has files for a partner without a mapping file, or the journal has messages from one.',
    "Add the partner's file to `partners/` and restart. The messages then go on by themselves.",
  ],
  SPOOL_NOT_SET: [
    'No spool is set, so the messages of a partner with `transport: spool`, or documents from the old ECS, cannot reach the hub. They wait.',
    'Set `BRIDGE_SPOOL_DIR` and restart. If the hub has no folders, give the partner another `transport`, though documents always need the spool.',
  ],
  SPOOL_MARK_MISSING: [
    "A spool has lost its mark or shows an older copy of it, as when a share is not mounted. Nothing is read or written there, and without the hub's spool nothing is fetched from WMDA.",
    `Mount it again. ${BY_ITSELF} If the spool is new on purpose, stop the gateway and run \`emdis-bridge recover\`.`,
  ],
  SPOOL_FOREIGN: [
    'The spool has the mark of another database, so all work has stopped.',
    "Check `DATABASE_URL`, or `BRIDGE_DATA_DIR` and the working folder, and restart. Only if the spool's database is lost for good, stop the gateway and run `emdis-bridge recover`.",
  ],
  DATABASE_BEHIND: [
    'The database is older than the spool, as after a restore, so all work has stopped.',
    'If there is a newer copy, use that. Otherwise stop the gateway and run `emdis-bridge recover`.',
  ],
  RESTORED: [
    'The message was unfinished in a database that has been restored, so it may have gone since.',
    `Ask its receiver. If it has not arrived and is still wanted, ${RETRY}. Otherwise discard it: a file for the hub then counts as delivered, and any other message is denied to its sender.`,
  ],
  GATEWAY_RUNNING: ['A gateway is working on this database.', 'Stop every replica, and run the command again.'],
  LEGACY_SPOOL_NOT_SET: [
    'Messages belong on EMDIS, by `keepOnEmdis` or because their request began there, but no old ECS is set. They wait.',
    'Set `BRIDGE_LEGACY_SPOOL_DIR` and restart. If ECS is gone for good, tell the partner by other means, discard them and close their requests.',
  ],
  REF_CODE_ON_BOTH_WAYS: [
    "A partner's request came on EMDIS under the REF_CODE and P_ID of one that came through Match-Connect. The hub has both, and its answers go through Match-Connect.",
    'Ask the partner whether it is one request or two. If two, have it send the second under another REF_CODE. Then discard this entry.',
  ],
  SPOOL_UNREADABLE: [
    'A `to_XX` folder or a file in it cannot be read.',
    `Check the mount, and give the gateway's user the right to read what the hub writes. ${BY_ITSELF}`,
  ],
  SPOOL_UNREMOVABLE: [
    'A file is stored in the journal, but cannot be moved out of `to_XX` or removed from `.taken`.',
    `Give the gateway's user the right to write in both. Do not copy or rename the file, which would make it a new one. ${BY_ITSELF}`,
  ],
  SPOOL_UNWRITABLE: [
    "Files cannot be written in the hub's `from_XX`, or in the old ECS's `to_XX`. They wait in the journal.",
    `Free space, or mend the mount or the permissions. ${BY_ITSELF}`,
  ],
  SPOOL_NUMBER_TAKEN: [
    'Another program wrote a file under the next number in `from_XX`.',
    'Stop that program, such as the old ECS. Delivery goes on once the hub has taken the file.',
  ],
  SPOOL_NUMBER_TOO_LARGE: [
    'The next number in `from_XX` would have more than ten digits.',
    `Check \`firstSpoolNumber\`, and look for a stray file with a very high number. If the gateway has itself used such numbers, ask its maintainers.`,
  ],
  SPOOL_IN_DOUBT: [
    '`from_XX` or a staged file vanished during a delivery, so the hub may or may not have the file.',
    `Look in the hub for the file number that the cause gives. If the hub has it, ${DISCARD}, which counts it as delivered. If not, ${RETRY}.`,
  ],
  SPOOL_DOCUMENT: [
    'A `to_XX` folder has documents, which the spool does not carry. They are left alone.',
    'Send each with `emdis-bridge messages attach REF_CODE FILE`, and remove it from the folder.',
  ],
  SPOOL_FILES_LEFT: [
    'A folder that the gateway reads has files that it does not take: links, or names that do not end in `.msg`.',
    'Look into the folder. A message must be a plain file whose name ends in `.msg`. Move anything else away.',
  ],
  FILE_EMPTY: [
    'A spool file stayed empty and was removed.',
    'Check in the hub that it did not fail to write a message.',
  ],
  FILE_INCOMPLETE: [
    'A spool file ended in the middle of a statement for longer than `BRIDGE_WAIT_MS`. Its whole statements have gone on, and the unfinished text is kept.',
    `A retry cannot complete it. Have the hub send that statement again, whole and in a new file, then ${DISCARD}.`,
  ],
  FILE_TOO_LARGE: [
    'A spool file is over `BRIDGE_MAX_BYTES`. It is set aside where the cause says.',
    `Split the file, or raise \`BRIDGE_MAX_BYTES\` and restart. Put it back into \`to_XX\` under a new name, without any part that the cause says was already stored. Then ${DISCARD}.`,
  ],
} satisfies Entries;
