import type { ErrorCode } from '../../common/codes';

export interface Remedy {
  meaning: string;
  remedy: string;
}

/** By code: what it means, and what the operator does. Commands and settings stand between backticks. */
export type Entries = Partial<Record<ErrorCode, readonly [meaning: string, remedy: string]>>;

/** Advice that many entries share. */
export const RETRY = 'run `emdis-bridge messages retry ID`';
export const DISCARD = 'run `emdis-bridge messages discard ID --reason TEXT`';
export const NOTHING = 'Nothing.';
export const RESEND = `The sender must correct it and send it again. If this copy is held, make sure that the sender knows, then ${DISCARD}.`;
export const REPORT = "Report the code and cause to the gateway's maintainers.";
