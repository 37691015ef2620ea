import type { InnerPoint } from '../faults/kill-points';
import type { TestGateway } from '../support/gateway';
import type { Env } from '../support/program';

export interface Handed {
  number: number;
  bytes: Buffer;
}

/** The hub's end of one partner's transport. */
export interface HubEnd {
  /** Lines for the partner's mapping file. */
  mapping: string;
  env?: Env;
  /** Does the hub's part, and gives all that it has been handed so far, in order and with repeats. */
  collect(gateway: TestGateway): Promise<Handed[]> | Handed[];
  /** From now on the hub takes nothing. */
  fail(gateway: TestGateway): void;
  /** Leaves the gateway waiting for an answer, if the transport has a way to. Resolves once it waits. */
  hang?(): Promise<unknown>;
  mend(gateway: TestGateway): void;
}

export interface Driver {
  name: string;
  /** What /health/status says while the hub fails, if the gateway can tell. */
  trouble?: string;
  /** Where the hub has a message, and the gateway has not recorded that. */
  midDelivery: InnerPoint;
  /** Whether a crash there may show the hub that message again. */
  repeats: boolean;
  /** `home` is a folder that the partners share. */
  open(partner: string, firstNumber: number, home: string): Promise<HubEnd> | HubEnd;
}

/** The commit that marks a delivery as done. */
export const SETTLING = { when: 'before', commit: 'state = given.state' } as const;
