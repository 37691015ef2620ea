export interface Listed {
  /** Stays the same from one visit to the next, for as long as the mail is there. */
  id: string;
  size: number;
}

export interface Fetched {
  /** Only the mail's beginning, with its headers, if it is `truncated`. */
  raw: Buffer;
  truncated: boolean;
}

/** One visit to an inbox. Every method fails with a `Failure` whose code is ECS_INBOX_FAILED. */
export interface Inbox {
  /** Oldest first. */
  list(): Promise<Listed[]>;
  /** Gives nothing if the mail has gone, or if the server refuses this one mail. */
  fetch(mail: Listed, maxBytes: number): Promise<Fetched | undefined>;
  /** POP3 deletes only at `close`, so a deleted mail can come again after a crash. */
  delete(mail: Listed): Promise<void>;
  /** Always call it, also after a failure. */
  close(): Promise<void>;
}

/** How much of a mail above the limit is kept. */
export const HEAD_BYTES = 16 * 1024;
