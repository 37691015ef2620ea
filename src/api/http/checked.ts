import type { PipeTransform } from '@nestjs/common';
import type { z } from 'zod';
import { Failure } from '../../common/failure';

export function check<Output>(schema: z.ZodType<Output>, given: unknown): Output {
  const result = schema.safeParse(given);
  if (result.success) return result.data;
  const problems = result.error.issues.map(({ path, message }) => [...path, message].join(': '));
  throw new Failure('BAD_REQUEST', problems.join(' '));
}

/** A pipe that lets a parameter reach its controller only in the schema's shape. The OpenAPI document shows that schema. */
export function checked<Output>(schema: z.ZodType<Output>): PipeTransform<unknown, Output> & { schema: z.ZodType } {
  return { schema, transform: (given) => check(schema, given) };
}
