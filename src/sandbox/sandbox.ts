import type { Meta, Posted } from './exchange';
import type { Fault } from './faults/faults';
import type { Hooks } from './http/call';
import type { Body } from './json';
import type { Patient } from './patients';

/** What a test or a rehearsal can see and do, besides calling WMDA's own routes. */
export interface Controls {
  /** Every accepted message, oldest first, with those of the made-up partners. */
  readonly posted: readonly Posted[];
  readonly patients: readonly Patient[];
  readonly hooks: Hooks;
  /** The named faults. `add` throws a `Refusal` for one that it does not know. */
  readonly faults: { add(fault: Fault): void; list(): Fault[]; clear(): void };
  /** The WMDA_* settings for that registry's gateway. */
  env(ion: number): Record<string, string>;
  /** Posts as that registry, or throws a `Refusal`. The patient need not be known to the Patient API. */
  send(fromIon: number, path: string, body: unknown): Meta;
  /** Queues a message unchecked. `meta` is laid over the usual meta block. */
  inject(toIon: number, retrievePath: string, originalMessage: unknown, meta?: Partial<Meta> | Body): Meta;
  /** How many messages wait: in all, for one registry, or at one of its Retrieve endpoints. */
  unread(ion?: number, retrievePath?: string): number;
}

export interface Sandbox extends Controls {
  readonly url: string;
  close(): Promise<void>;
}
