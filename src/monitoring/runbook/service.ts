import { type Entries, REPORT, RETRY, DISCARD } from './entry';

export const SERVICE = {
  DATABASE_DOWN: [
    'Postgres cannot be used, is read-only, or does not answer in time.',
    'Check the server, its disk, its connection limit and `DATABASE_URL`. A pooler must allow 25 connections for each replica. Files stay in the spool and messages at WMDA, and a running gateway resumes by itself.',
  ],
  DATABASE_BUSY: [
    'Another session in Postgres was in the way, so a transaction was undone. No message is to blame.',
    'The gateway tries again by itself. If it lasts, look in Postgres for a session that holds locks.',
  ],
  DATABASE_UNSUITABLE: [
    'The server, the database or a pooler is not what the gateway needs.',
    'Do what the cause says. A database that already has data still opens, unless the mode of a pooler is at fault. Only another version or encoding calls for a move with `pg_dump`.',
  ],
  DATABASE_TOO_NEW: [
    'A newer release has migrated this database.',
    'Run that release, or restore a backup from before the upgrade.',
  ],
  MIGRATION_FAILED: [
    'The schema could not be brought up to date, and is as it was.',
    "Read the cause in Postgres's log. The user in `DATABASE_URL` must be able to create tables, in a database that is the gateway's alone. Then start again.",
  ],
  EMBEDDED_POSTGRES_FAILED: [
    'The embedded Postgres could not be set up or started.',
    'Supply what the cause names, or read the log that it points to. With `DATABASE_URL` set, the embedded one is not needed.',
  ],
  DATA_DIR_IN_USE: [
    'Another gateway or command has `BRIDGE_DATA_DIR`.',
    'Stop it, or let it end. Replicas need a shared Postgres in `DATABASE_URL`.',
  ],
  DATA_DIR_UNUSABLE: [
    '`BRIDGE_DATA_DIR` cannot be made, read or written.',
    "Check its owner and permissions, and run commands as the gateway's user.",
  ],
  CONFIG_INVALID: [
    'A setting or a mapping file is wrong, so nothing was started.',
    'Mend each mistake that is listed. `emdis-bridge check` tests the mappings without starting anything.',
  ],
  SET_UP_NOT_WRITTEN: [
    '`init` found files of an earlier set-up, or could not write.',
    'Name a new folder that this user can write to. To add a partner to a set-up, copy a file in `mappings/partners`.',
  ],
  NOTICE_FAILED: [
    'The webhook or the mail server did not take a notice.',
    'Check `BRIDGE_NOTIFY_URL`, and that its server is up. The notice is tried again by itself.',
  ],
  CANNOT_LISTEN: [
    'The port is taken or not allowed, or the host is not an address of this machine.',
    'Change `HOST` or `PORT`, or stop the program that has the port.',
  ],
  EXPIRY_NEAR: [
    'A key or secret expires within 30 days, or has expired.',
    'Renew it, give a new public key to the other side, and restart. For a client secret, also set its new day of expiry.',
  ],
  NOT_STORED: [
    'Postgres refused a message under its ids, or refused its translation. Its bytes are kept, and nothing was sent.',
    `Find the cause in Postgres's log, mend it, then ${RETRY}. If the message itself is at fault, have it corrected and sent again, then ${DISCARD}.`,
  ],
  INTERNAL: [
    'A fault of the gateway itself. The cause names the place in the code.',
    `${REPORT} Retry a held message once you run a release that mends the fault. If it was being delivered, first ask the receiver whether it arrived.`,
  ],
} satisfies Entries;
