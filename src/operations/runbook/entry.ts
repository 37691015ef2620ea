export interface Remedy {
  meaning: string;
  remedy: string;
}

/** By code: what it means, and what the operator does. Commands and settings stand between backticks. */
export type Entries = Record<string, readonly [meaning: string, remedy: string]>;
