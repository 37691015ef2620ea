/**
 * The ways in which a translation ends early. They are thrown, but are no errors and carry no stack.
 * A cause names fields and never quotes a value, since it is logged.
 */

/** The sender is told. */
export class Refusal {
  constructor(
    readonly code: string,
    readonly cause: string,
  ) {}
}

/** An operator must look. With a key, the entry is also tried again when that fact arrives. */
export class Hold {
  constructor(
    readonly code: string,
    readonly cause: string,
    readonly key?: string,
  ) {}
}

/** The entry is tried again when the fact named by the key arrives, or when its time is up. */
export class Wait {
  constructor(
    readonly code: string,
    readonly cause: string,
    readonly key: string,
    /** A wait for one of the gateway's own deliveries has no deadline: it ends when the delivery does. */
    readonly deadline = true,
  ) {}
}

/** A value has no form on the other side. The cause reads on from the field's name. */
export class Unfit {
  constructor(readonly cause: string) {}
}
