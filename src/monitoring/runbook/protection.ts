import { DISCARD, type Entries } from './entry';

export const PROTECTION = {
  ENCRYPTION_KEY_MISSING: [
    'Postgres has data that was encrypted with a key which this process does not have.',
    'Set that key as `BRIDGE_ENCRYPTION_KEY`, or add it to `BRIDGE_ENCRYPTION_OLD_KEYS`, on every replica, and restart. Without it the data cannot be read.',
  ],
  STORED_VALUE_DAMAGED: [
    'A value in Postgres has been altered or cut.',
    `Check Postgres's storage, and who can write to it. The value can only come back from a backup, or by being sent again. If a message is held for it, tell its sender, then ${DISCARD}.`,
  ],
  RECORD_DAMAGED: [
    'What the gateway remembers of a patient, donor, address or reservation cannot be read. Messages that need it are held.',
    `To give the record up, ${DISCARD}. Then have the hub send that patient or address again, or import the inventory. For a reservation, ask the partner whether it stands.`,
  ],
  AWAITING_RECORD: [
    'The message needs a record that is damaged.',
    'Deal with the entry that is held as `RECORD_DAMAGED`. If this one is still held after that, retry it.',
  ],
  ERASED: ['Its patient was erased. The entry keeps only its type, partner, state and times.', 'Nothing.'],
  ERASE_REFUSED: [
    'Nothing was erased, because the patient has work under way or other work kept the rows locked.',
    "Have the hub cancel or release the patient's requests, let the messages finish, and run it again. `--force` abandons them and tells nobody.",
  ],
  ERASE_INCOMPLETE: [
    'The patient was erased, except from the messages that the command lists.',
    'Retry or discard those, then run `emdis-bridge erase` again.',
  ],
  REKEY_UNFINISHED: [
    'Not all data is under the current key, or a process still writes with another one.',
    'Keep every key. Restart each gateway with the same keys, then run `emdis-bridge rekey` until it succeeds.',
  ],
} satisfies Entries;
