const HOUR_MS = 3_600_000;

/** How long WMDA keeps a message or a file that nobody has fetched. */
export const UNREAD_MS = 90 * 24 * HOUR_MS;

/** How long it keeps one after that. */
export const READ_MS = 72 * HOUR_MS;
