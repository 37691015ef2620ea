import { readFileSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { decodeText } from '../../common/charset';
import { errorCode } from '../../common/error-code';
import { ConfigError, type Mistake } from '../config-error';
import type { Environment } from './read-settings';

const LINE = /^(?:export\s+)?([A-Za-z_]\w*)\s*=(.*)$/;
const QUOTED = /^(["'])(.*?)\1(?:\s+#.*)?$/;
const NAMES_A_PATH = /_(DIR|FILE|COMMAND)$/;

function readText(file: string): string {
  try {
    return decodeText(readFileSync(file)).text;
  } catch (error) {
    const remedy = 'Give --config or BRIDGE_CONFIG the path of bridge.env.';
    throw new ConfigError([{ file, cause: `The settings file cannot be read (${errorCode(error)}).`, remedy }]);
  }
}

/** Node's own parser would cut a password at its `#`. Here that starts a comment only after a space. */
function valueOf(written: string): string | undefined {
  const text = written.trim();
  return /^["']/.test(text) ? QUOTED.exec(text)?.[2] : written.replace(/\s#.*/, '').trim();
}

/** The last line with a name counts. A relative path starts at the file's folder, so it holds wherever a command runs. */
export function readSettingsFile(file: string): Record<string, string> {
  const values: Record<string, string> = {};
  const mistakes: Mistake[] = [];
  for (const [at, line] of readText(file)
    .split(/\r\n?|\n/)
    .entries()) {
    if (/^\s*(#|$)/.test(line)) continue;
    const [, name, written = ''] = LINE.exec(line.trim()) ?? [];
    const value = valueOf(written);
    const remedy = 'Write NAME=value on one line, and close any quote.';
    if (!name || value === undefined) mistakes.push({ file, line: at + 1, cause: 'This is no setting.', remedy });
    else values[name] = value && NAMES_A_PATH.test(name) ? resolve(dirname(file), value) : value;
  }
  if (mistakes.length > 0) throw new ConfigError(mistakes);
  return values;
}

/** The file's values that the environment has in no form: plain, as `_FILE` or, for a proxy, in other letters. */
export function notInEnvironment(values: Record<string, string>, env: Environment): Record<string, string> {
  const settingOf = (name: string): string => (/_proxy$/i.test(name) ? name.toUpperCase() : name).replace(/_FILE$/, '');
  const given = new Set(Object.keys(env).flatMap((name) => (env[name]?.trim() ? settingOf(name) : [])));
  return Object.fromEntries(Object.entries(values).filter(([name, value]) => value && !given.has(settingOf(name))));
}
