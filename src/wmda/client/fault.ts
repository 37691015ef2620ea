import { Failure } from '../../common/failure';

/** `retry`: WMDA has not acted on the call. `doubt`: it may have. The other two are final. */
export type Fate = 'retry' | 'doubt' | 'rejected' | 'held';

interface Rule {
  fate: Fate;
  /** Any other call would fail too. A `lasting` outage takes a person to end, so it is tried less often. */
  outage?: 'passing' | 'lasting';
}

export const FAULTS = {
  WMDA_UNREACHABLE: { fate: 'retry', outage: 'passing' },
  WMDA_UNAVAILABLE: { fate: 'retry', outage: 'passing' },
  WMDA_RATE_LIMITED: { fate: 'retry', outage: 'passing' },
  WMDA_UNAUTHORIZED: { fate: 'retry', outage: 'passing' },
  WMDA_LOGIN_FAILED: { fate: 'retry', outage: 'passing' },
  WMDA_LOGIN_REFUSED: { fate: 'retry', outage: 'lasting' },
  WMDA_FORBIDDEN: { fate: 'retry', outage: 'lasting' },
  WMDA_LOOKUP_FAILED: { fate: 'retry' },
  WMDA_NOT_RETRIEVED: { fate: 'retry' },
  WMDA_TRANSFER_FAILED: { fate: 'retry' },
  WMDA_TIMEOUT: { fate: 'doubt' },
  WMDA_CONNECTION_LOST: { fate: 'doubt' },
  WMDA_SERVER_ERROR: { fate: 'doubt' },
  WMDA_REPLY_UNREADABLE: { fate: 'doubt' },
  WMDA_REPLY_TOO_LARGE: { fate: 'doubt' },
  WMDA_REJECTED: { fate: 'rejected' },
  WMDA_TOO_LARGE: { fate: 'rejected' },
  WMDA_NOT_DELIVERED: { fate: 'rejected' },
  WMDA_NOT_FOUND: { fate: 'held' },
  WMDA_REDIRECTED: { fate: 'held' },
  WMDA_UNEXPECTED_STATUS: { fate: 'held' },
  ATTACHMENT_GONE: { fate: 'held' },
  ATTACHMENT_TOO_LARGE: { fate: 'held' },
  ATTACHMENT_NOT_PDF: { fate: 'held' },
} as const satisfies Record<string, Rule>;
export type FaultCode = keyof typeof FAULTS;

export class WmdaFault extends Failure {
  readonly fate: Fate;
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
    this.fate = rule.fate;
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
    return this.fate === 'rejected' || this.fate === 'held';
  }
}

/** For `catch`: hands a fault back as a value, and lets anything else fly on. */
export function asFault(error: unknown): WmdaFault {
  if (error instanceof WmdaFault) return error;
  throw error;
}
