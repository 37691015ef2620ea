import { DISCARD, type Entries } from './entry';

const AGAIN = "It is tried again under the same number, and the partner's later messages wait.";

export const ADAPTER = {
  ADAPTER_FAILED: [
    `The adapter command did not exit with 0. ${AGAIN}`,
    `Look in the command's own log, since the gateway keeps none of its output. If the hub can never take this message, ${DISCARD}, which denies it to the partner.`,
  ],
  ADAPTER_TIMEOUT: [
    `The adapter command was killed at its time limit, and the hub may have the message. ${AGAIN}`,
    'Find what the command waits for, or raise `BRIDGE_ADAPTER_TIMEOUT_MS` and restart.',
  ],
  ADAPTER_NOT_STARTED: [
    `The adapter command cannot be started. ${AGAIN}`,
    "Check that `BRIDGE_ADAPTER_COMMAND` is still executable for the gateway's user, and that a script's `#!` line names an installed interpreter.",
  ],
  ADAPTER_UNWRITABLE: [
    "The adapter command's file cannot be written. The partner's messages wait in the journal.",
    'Free space, or mend the permissions of the folder in the cause. Without a spool, set `BRIDGE_DATA_DIR` to a writable folder.',
  ],
} satisfies Entries;
