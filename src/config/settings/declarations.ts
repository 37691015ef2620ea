import { z } from 'zod';

export type SettingsShape = Record<string, z.ZodType>;

/** What the reference page says about a variable. */
export interface Declaration {
  variable: string;
  description: string;
  required: boolean;
  default?: unknown;
  /** A secret can also be read from the file that `<variable>_FILE` names. */
  secret: boolean;
}

/** The schema and those inside it, because `.meta()` may come before `.optional()` as well as after. */
function layers(schema: z.core.$ZodType): z.core.$ZodType[] {
  const { innerType, in: input } = schema._zod.def as { innerType?: z.core.$ZodType; in?: z.core.$ZodType };
  const inner = innerType ?? input;
  return inner ? [schema, ...layers(inner)] : [schema];
}

export function declare(variable: string, schema: z.ZodType): Declaration {
  const notes = layers(schema).map((layer) => z.globalRegistry.get(layer));
  const unset = schema.safeParse(undefined);
  return {
    variable,
    description: notes.find((note) => note?.description)?.description ?? '',
    required: !unset.success,
    default: unset.data,
    secret: notes.some((note) => note?.secret === true),
  };
}
