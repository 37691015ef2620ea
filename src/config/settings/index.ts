import type { z } from 'zod';
import { ConfigError } from '../config-error';
import { adapterSettings } from './adapter';
import { type Declaration, declare } from './declarations';
import { ecsSettings } from './ecs';
import { hubSettings, spoolMistakes } from './hub';
import { protectionSettings } from './protection';
import { type Environment, readSettings } from './read-settings';
import { serviceSettings } from './service';
import { tokenMistakes } from './tokens';
import { uploadMistakes, uploadSettings } from './upload';
import { PROXY_VARIABLES, wmdaSettings } from './wmda';

export { ConfigError, readSettings };
export type { Declaration, Environment };

export const SETTINGS = {
  ...serviceSettings,
  ...hubSettings,
  ...adapterSettings,
  ...ecsSettings,
  ...wmdaSettings,
  ...uploadSettings,
  ...protectionSettings,
};

export type Settings = z.output<z.ZodObject<typeof SETTINGS>>;

/** Throws a `ConfigError` that lists every mistake. */
export function loadSettings(env: Environment): Settings {
  const proxies = PROXY_VARIABLES.map((name) => [name, env[name.toLowerCase()] || env[name]] as const);
  const settings = readSettings(SETTINGS, { ...env, ...Object.fromEntries(proxies) });
  const mistakes = [...tokenMistakes(settings), ...spoolMistakes(settings), ...uploadMistakes(settings)];
  if (mistakes.length > 0) throw new ConfigError(mistakes);
  return settings;
}

/** Every variable, in the order of the reference page. */
export function settingDeclarations(): Declaration[] {
  return Object.entries(SETTINGS).map(([variable, schema]) => declare(variable, schema));
}
