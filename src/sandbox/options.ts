import { z } from 'zod';
import { ion } from './rules/scalars';

export const PROFILES = ['v2', 'v2-early', 'v1'] as const;
export type Profile = (typeof PROFILES)[number];

const poolSize = z.int().min(0).max(1_000_000);

const registry = z
  .strictObject({
    ion,
    clientId: z.string().min(1).optional(),
    clientSecret: z.string().min(1).optional(),
    /** Makes it a made-up partner, which reads its own queue and answers. */
    answers: z.boolean().default(false),
    /** Patients that it has from the start, for messages whose wmdaId is already written. */
    wmdaIds: z.array(z.int().positive()).default([]),
    /** Its share of the pool. Absent: the sizes in `pool` if it answers, and else none. */
    donors: poolSize.optional(),
    cords: poolSize.optional(),
  })
  .transform((given) => ({
    ...given,
    clientId: given.clientId ?? `sandbox-${given.ion}`,
    clientSecret: given.clientSecret ?? `sandbox-secret-${given.ion}`,
  }));

function distinct(values: unknown[]): boolean {
  return new Set(values).size === values.length;
}

const options = z.strictObject({
  host: z.string().min(1).default('127.0.0.1'),
  port: z.int().min(0).max(65_535).default(0),
  profile: z.enum(PROFILES).default('v2'),
  registries: z
    .array(registry)
    .min(1)
    .refine((all) => distinct(all.map(({ ion }) => ion)), 'an ION is given twice')
    .refine((all) => distinct(all.map(({ clientId }) => clientId)), 'a clientId is given twice')
    .refine((all) => distinct(all.flatMap(({ wmdaIds }) => wmdaIds ?? [])), 'a wmdaId is given twice')
    .prefault([{ ion: 9991 }, { ion: 9992, answers: true }]),
  /** The made-up donors and cord units of each registry that answers. */
  pool: z
    .strictObject({
      donors: poolSize.default(5),
      cords: poolSize.default(2),
      seed: z.int().default(1),
      /** WMDA does not publish which of its two forms a row has. */
      hla: z.enum(['flat', 'nested']).default('flat'),
    })
    .prefault({}),
  /** How long a search runs. */
  searchMs: z.int().min(0).default(50),
  firstWmdaId: z.int().positive().default(123_456),
  tokenSeconds: z.int().positive().default(3600),
  /** False leaves the bodies out of `posted`, which saves a benchmark's memory. */
  keepBodies: z.boolean().default(true),
  /** The clock, in milliseconds, for tests of what expires. */
  now: z.custom<() => number>((value) => typeof value === 'function').default(() => () => Date.now()),
});

export type SandboxOptions = z.input<typeof options>;
export type Settings = z.output<typeof options>;
export type Registry = Settings['registries'][number];

export function settingsFrom(given: SandboxOptions): Settings {
  const result = options.safeParse(given);
  if (!result.success) throw new Error(`The sandbox's options are wrong:\n${z.prettifyError(result.error)}`);
  return result.data;
}
