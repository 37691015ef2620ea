import type { Meta, Posted } from './exchange';
import type { Fault } from './faults/faults';
import type { Hooks } from './http/call';
import type { Body } from './json';
import type { Patient } from './patients';
import type { Search } from './search/searches';
import type { Upload } from './uploads';

/** The made-up donors and cord units, as the rows of a search. Changes are not checked, so a row can be made bad. */
export interface PoolControls {
  /** Best first: of all registries, or of one. */
  donors(ion?: number): Body[];
  cords(ion?: number): Body[];
  /** The new one ranks first. */
  addDonor(ion: number, changes?: Body): Body;
  addCord(ion: number, changes?: Body): Body;
  /** By GRID or cord id. `hla` is flat, and replaces only the loci that it names. */
  change(id: string, changes: Body): Body;
}

/** What a test or a rehearsal can see and do, besides calling WMDA's own routes. */
export interface Controls {
  /** Every accepted message, oldest first, with those of the made-up partners. */
  readonly posted: readonly Posted[];
  readonly patients: readonly Patient[];
  /** Every search that was started, oldest first. */
  readonly searches: readonly Search[];
  readonly pool: PoolControls;
  /** The inventory files that the Data Manager took. */
  readonly uploads: readonly Upload[];
  readonly hooks: Hooks;
  /** The named faults. `add` throws a `Refusal` for one that it does not know. */
  readonly faults: { add(fault: Fault): void; list(): Fault[]; clear(): void };
  /** The WMDA_* settings for that registry's gateway. */
  env(ion: number): Record<string, string>;
  /** The two further settings of a gateway that uploads. */
  uploadEnv(): Record<string, string>;
  /** Forgets the patient and its searches, as WMDA does six months after a stop. */
  erasePatient(wmdaId: number): void;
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
