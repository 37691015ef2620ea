import type { ErrorCode } from '../../common/codes';

/**
 * The ways in which a translation ends early. They are thrown, but are no errors and carry no stack.
 * A cause names fields and never quotes a value, since it is logged.
 */

/** The sender is told. */
export class Refusal {
  constructor(
    readonly code: ErrorCode,
    readonly cause: string,
    /** For the sender in place of the cause. They may quote a value. */
    readonly words = cause,
  ) {}
}

/** An operator must look. With a key, the entry is also tried again when that fact arrives. */
export class Hold {
  constructor(
    readonly code: ErrorCode,
    readonly cause: string,
    readonly key?: string,
  ) {}
}

/** The entry is tried again when the fact named by the key arrives, or when its time is up. */
export class Wait {
  constructor(
    readonly code: ErrorCode,
    readonly cause: string,
    readonly key: string,
    /** A wait for one of the gateway's own deliveries has no deadline: it ends when the delivery does. */
    readonly deadline = true,
  ) {}
}

/** A value has no form on the other side. The cause reads on from the field's name. */
export class InvalidValue {
  constructor(readonly cause: string) {}
}

/** A result that went as text. It is held so that it can be completed, and keeps nothing back. */
export const INCOMPLETE: readonly ErrorCode[] = ['RESULT_INCOMPLETE', 'EXTRACTION_DATE_MISSING'];

/** The message was passed on in full, and is held only so that an operator sees what it has shown. */
export const PATIENT_IDS_IN_CONFLICT = 'PATIENT_IDS_IN_CONFLICT';
export const STOPPED_OUT_OF_ORDER = 'STOPPED_OUT_OF_ORDER';
export const PASSED_ON: readonly ErrorCode[] = [PATIENT_IDS_IN_CONFLICT, STOPPED_OUT_OF_ORDER];

/** The message would act on a state that has passed. */
export const OVERTAKEN = 'OVERTAKEN';

export const heldWords = (cause: string): string => `It is held for the gateway's operator: ${cause}`;
