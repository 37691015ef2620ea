import { z } from 'zod';

export type Shape = Record<string, z.ZodType>;

/** An object of required and optional fields, and no others. The pages allow null for what is optional. */
export function block(required: Shape, optional: Shape = {}): z.ZodType {
  const nullable = Object.entries(optional).map(([name, schema]) => [name, schema.nullish()] as const);
  return z.strictObject({ ...required, ...Object.fromEntries(nullable) });
}

export function words(list: string): string[] {
  return list.trim().split(/\s+/);
}

export function oneOf(list: string): z.ZodType<string> {
  return z.enum(words(list));
}

/** The same rule for each of several fields. */
export function each(names: string, schema: z.ZodType): Shape {
  return Object.fromEntries(words(names).map((name) => [name, schema]));
}

export function upTo(length: number): z.ZodString {
  return z.string().max(length);
}

/** Blank means "no value" to WMDA, so a required string must hold something. */
export function filled(length = Infinity): z.ZodString {
  return upTo(length).regex(/\S/, 'is blank');
}

export function between(least: number, most: number): z.ZodType<number> {
  return z.int().min(least).max(most);
}

/** A row of bits written as a decimal integer, which has lost its leading zeros. */
export function bits(width: number): z.ZodType {
  const pattern = new RegExp(`^[01]{1,${width}}$`);
  const fits = (value: unknown): boolean => ['number', 'bigint'].includes(typeof value) && pattern.test(String(value));
  return z.custom(fits, `is not an integer of up to ${width} digits, each 0 or 1`);
}

export const ion = between(1000, 9999);
export const ionOrDigits = z.union([ion, z.string().regex(/^[1-9]\d{3}$/)], 'is not a four-digit ION');
export const wmdaId = z.int().positive();
export const count = between(0, 2 ** 31 - 1);
export const uuid = z.guid();
export const date = z.iso.date();
export const dateTime = z.iso.datetime({ offset: true });
export const country = z.string().regex(/^[A-Z]{2}$/, 'is not two capital letters');
