import type { ErrorCode } from '../../common/codes';
import { Failure } from '../../common/failure';

/** `retry`: WMDA has not acted on the call. `doubt`: it may have. The other two are final. */
export type Handling = 'retry' | 'doubt' | 'rejected' | 'held';

interface Rule {
  handling: Handling;
  /** Any other call would fail too. A `lasting` outage takes a person to end, so it is tried less often. */
  outage?: 'passing' | 'lasting';
}

export const FAULTS = {
  WMDA_UNREACHABLE: { handling: 'retry', outage: 'passing' },
  WMDA_UNAVAILABLE: { handling: 'retry', outage: 'passing' },
  WMDA_RATE_LIMITED: { handling: 'retry', outage: 'passing' },
  WMDA_UNAUTHORIZED: { handling: 'retry', outage: 'passing' },
  WMDA_LOGIN_FAILED: { handling: 'retry', outage: 'passing' },
  WMDA_LOGIN_REFUSED: { handling: 'retry', outage: 'lasting' },
  WMDA_FORBIDDEN: { handling: 'retry', outage: 'lasting' },
  WMDA_LOOKUP_FAILED: { handling: 'retry' },
  WMDA_NOT_RETRIEVED: { handling: 'retry' },
  WMDA_TRANSFER_FAILED: { handling: 'retry' },
  WMDA_TIMEOUT: { handling: 'doubt' },
  WMDA_CONNECTION_LOST: { handling: 'doubt' },
  WMDA_SERVER_ERROR: { handling: 'doubt' },
  WMDA_REPLY_UNREADABLE: { handling: 'doubt' },
  WMDA_REPLY_TOO_LARGE: { handling: 'doubt' },
  WMDA_REJECTED: { handling: 'rejected' },
  WMDA_TOO_LARGE: { handling: 'rejected' },
  WMDA_NOT_DELIVERED: { handling: 'rejected' },
  WMDA_NOT_FOUND: { handling: 'held' },
  WMDA_REDIRECTED: { handling: 'held' },
  WMDA_UNEXPECTED_STATUS: { handling: 'held' },
  ATTACHMENT_GONE: { handling: 'held' },
  ATTACHMENT_TOO_LARGE: { handling: 'held' },
  ATTACHMENT_NOT_PDF: { handling: 'held' },
} as const satisfies Partial<Record<ErrorCode, Rule>>;
export type FaultCode = keyof typeof FAULTS;

export class WmdaFault extends Failure {
  readonly handling: Handling;
  readonly outage: Rule['outage'];
  readonly retryAfterMs: number;
  readonly #detail?: string;

  constructor(
    override readonly code: FaultCode,
    cause: string,
    more: { retryAfterMs?: number; detail?: string } = {},
  ) {
    super(code, cause);
    const rule: Rule = FAULTS[code];
    this.handling = rule.handling;
    this.outage = rule.outage;
    this.retryAfterMs = more.retryAfterMs ?? 0;
    this.#detail = more.detail;
  }

  /** WMDA's own words, which can quote the message. A private field stays out of a logged error. */
  get detail(): string | undefined {
    return this.#detail;
  }

  /** Trying again would change nothing. */
  get final(): boolean {
    return this.handling === 'rejected' || this.handling === 'held';
  }
}

/** For `catch`: hands a fault back as a value, and lets anything else fly on. */
export function asFault(error: unknown): WmdaFault {
  if (error instanceof WmdaFault) return error;
  throw error;
}
