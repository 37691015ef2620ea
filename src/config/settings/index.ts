import type { z } from 'zod';
import { ConfigError, type Mistake } from '../config-error';
import { nearest } from '../nearest';
import { noticeMistakes, noticeSettings } from './notices';
import { signOnMistakes, signOnSettings } from './sign-on';
import { adapterSettings } from './adapter';
import { type Declaration, declare } from './declarations';
import { ecsSettings } from './ecs';
import { hubSettings, spoolMistakes } from './hub';
import { protectionSettings } from './protection';
import { type Environment, type Inspected, inspectVariables, readSettings } from './read-settings';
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
  ...noticeSettings,
  ...signOnSettings,
};

export type Settings = z.output<z.ZodObject<typeof SETTINGS>>;

const COMBINATIONS = [tokenMistakes, spoolMistakes, uploadMistakes, noticeMistakes, signOnMistakes];

export function inspectSettings(env: Environment): Inspected<Settings> {
  const proxies = PROXY_VARIABLES.map((name) => [name, env[name.toLowerCase()] || env[name]] as const);
  const { settings, mistakes } = inspectVariables(SETTINGS, { ...env, ...Object.fromEntries(proxies) });
  // A variable with a mistake of its own would pass for unset.
  return {
    settings,
    mistakes: mistakes.length > 0 ? mistakes : COMBINATIONS.flatMap((find) => find(settings as Settings)),
  };
}

/** Throws a `ConfigError` that lists every mistake, and with them the `unknown` variables that may be their cause. */
export function loadSettings(env: Environment, unknown: readonly Mistake[] = []): Settings {
  const { settings, mistakes } = inspectSettings(env);
  if (mistakes.length > 0) throw new ConfigError([...mistakes, ...unknown]);
  return settings as Settings;
}

/** Amazon's container service, which is also called ECS, sets variables of its own. */
const MEANT_FOR_US = /^(BRIDGE|WMDA|OIDC|ECS(?!_CONTAINER_METADATA|_AGENT_URI))_/i;

/** The variables that look like ours and are not. All of a settings file's `names` are meant for us. */
export function unknownVariables(env: Environment, names: readonly string[] = []): Mistake[] {
  const own = settingDeclarations().flatMap(({ variable, secret }) =>
    secret ? [variable, `${variable}_FILE`] : variable,
  );
  const known = [...own, 'BRIDGE_CONFIG', ...PROXY_VARIABLES.map((name) => name.toLowerCase())];
  return [...new Set([...names, ...Object.keys(env).filter((name) => MEANT_FOR_US.test(name))])]
    .filter((key) => !known.includes(key))
    .map((key) => ({
      key,
      cause: 'No setting has this name, so it is ignored.',
      remedy: `The nearest is ${nearest(key, known)?.name}.`,
    }));
}

/** Every variable, in the order of the reference page. */
export function settingDeclarations(): Declaration[] {
  return Object.entries(SETTINGS).map(([variable, schema]) => declare(variable, schema));
}
