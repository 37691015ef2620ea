import type { z } from 'zod';
import { type Declaration, declare } from './declarations';
import { hubSettings } from './hub';
import { type Environment, readSettings } from './read-settings';
import { serviceSettings } from './service';
import { wmdaSettings } from './wmda';

export { ConfigError } from '../config-error';
export { readSettings };
export type { Declaration, Environment };

export const SETTINGS = { ...serviceSettings, ...hubSettings, ...wmdaSettings };

export type Settings = z.output<z.ZodObject<typeof SETTINGS>>;

/** Throws a `ConfigError` that lists every mistake. */
export function loadSettings(env: Environment): Settings {
  return readSettings(SETTINGS, env);
}

/** Every variable, in the order of the reference page. */
export function settingDeclarations(): Declaration[] {
  return Object.entries(SETTINGS).map(([variable, schema]) => declare(variable, schema));
}
