import { readFileSync } from 'node:fs';
import type { z } from 'zod';
import { decodeText } from '../../common/charset';
import { errorCode } from '../../common/error-code';
import { ConfigError, type Mistake } from '../config-error';
import { type Declaration, declare, type SettingsShape } from './declarations';

export type Environment = Readonly<Record<string, string | undefined>>;

/** A variable's text, and the variable that really supplied it. */
interface Given {
  key: string;
  value?: string;
}

function given(env: Environment, { variable, secret }: Declaration): Given | Mistake {
  const value = env[variable]?.trim() || undefined;
  const key = `${variable}_FILE`;
  const file = secret ? env[key]?.trim() : undefined;
  if (!file) return { key: variable, value };
  if (value) return { key, cause: `${variable} is set too.`, remedy: 'Set only one of the two.' };
  // The path is not quoted: people paste the secret itself into this variable.
  const remedy = `Name a readable file that holds the value of ${variable}.`;
  try {
    const content = decodeText(readFileSync(file)).text.trim();
    // A secret that failed to arrive must not pass for unset, which would start an empty embedded database.
    return content ? { key, value: content } : { key, cause: 'The file is empty.', remedy };
  } catch (error) {
    return { key, cause: `The file cannot be read (${errorCode(error)}).`, remedy };
  }
}

function mistakeOf({ key, value }: Given, { description, secret }: Declaration, error: z.ZodError): Mistake {
  if (value !== undefined) return { key, cause: 'The value is not valid.', remedy: error.issues[0]?.message ?? '' };
  return { key, cause: 'It is not set.', remedy: `Set it${secret ? ` or ${key}_FILE` : ''}. ${description}`.trim() };
}

export interface Inspected<Values> {
  /** Those with a mistake are missing. */
  settings: Partial<Values>;
  mistakes: Mistake[];
}

/** No mistake quotes a value, since even a plain URL can hold a password. */
export function inspectVariables<Shape extends SettingsShape>(
  shape: Shape,
  env: Environment,
): Inspected<z.output<z.ZodObject<Shape>>> {
  const settings: Record<string, unknown> = {};
  const mistakes: Mistake[] = [];
  for (const [variable, schema] of Object.entries(shape)) {
    const declaration = declare(variable, schema);
    const found = given(env, declaration);
    if ('cause' in found) {
      mistakes.push(found);
      continue;
    }
    const result = schema.safeParse(found.value);
    if (result.success) settings[variable] = result.data;
    else mistakes.push(mistakeOf(found, declaration, result.error));
  }
  return { settings: settings as z.output<z.ZodObject<Shape>>, mistakes };
}

/** Reads the variables of a shape, or throws a `ConfigError` that lists every mistake. */
export function readSettings<Shape extends SettingsShape>(
  shape: Shape,
  env: Environment,
): z.output<z.ZodObject<Shape>> {
  const { settings, mistakes } = inspectVariables(shape, env);
  if (mistakes.length > 0) throw new ConfigError(mistakes);
  return settings as z.output<z.ZodObject<Shape>>;
}
