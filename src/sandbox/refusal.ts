import type { z } from 'zod';

/** A call that WMDA would turn down, with its HTTP status. Each of `errors` reads "field: cause". */
export class Refusal extends Error {
  constructor(
    readonly status: number,
    readonly title: string,
    readonly errors: string[] = [],
  ) {
    super([title, ...errors].join(' '));
  }
}

export function invalid(...errors: string[]): Refusal {
  return new Refusal(400, 'Validation failed.', errors);
}

function describe(issue: z.core.$ZodIssue): string[] {
  const at = (...below: string[]): string => [...issue.path.map(String), ...below].join('.') || 'body';
  if (issue.code === 'unrecognized_keys') return issue.keys.map((key) => `${at(key)}: is not a known field`);
  return [`${at()}: ${issue.message}`];
}

export function checked<T>(schema: z.ZodType<T>, value: unknown): T {
  const result = schema.safeParse(value);
  if (result.success) return result.data;
  const { issues } = schema.safeParse(value, { error: ({ input }) => (input == null ? 'is required' : undefined) })
    .error as z.ZodError;
  throw invalid(...issues.slice(0, 50).flatMap(describe).slice(0, 50));
}
