export interface Remedy {
  meaning: string;
  remedy: string;
}

/** By code: what it means, and what the operator does. Commands and settings stand between backticks. */
export type Entries = Record<string, readonly [meaning: string, remedy: string]>;

/** Advice that many entries share. */
export const RETRY = '`emdis-bridge messages retry ID`';
export const DISCARD = '`emdis-bridge messages discard ID --reason TEXT`';
export const NOTHING = 'Nothing.';
export const RESEND = `The sender corrects it and sends it again. If it is held and not refused, tell the sender yourself, then ${DISCARD}.`;
export const REPORT = "Report the code and cause to the gateway's maintainers.";
