import type { Entries } from './entry';

export const PROTECTION: Entries = {
  ENCRYPTION_KEY_MISSING: [
    'Postgres has data that was encrypted with a key which this process does not have.',
    'Set that key as `BRIDGE_ENCRYPTION_KEY`, or add it to `BRIDGE_ENCRYPTION_OLD_KEYS`, on every replica, and restart. Without it the data cannot be read.',
  ],
  STORED_VALUE_DAMAGED: [
    'An encrypted value in Postgres has been altered or cut.',
    "Check Postgres's storage, and who can write to it. The value can only come back from a backup, or by being sent again.",
  ],
};
