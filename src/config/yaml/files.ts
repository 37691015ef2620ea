import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import type { z } from 'zod';
import { decodeText, lineOfMixedEncoding } from '../../common/charset';
import { errorCode } from '../../common/error-code';
import { ConfigError, type Mistake } from '../config-error';
import { conform } from './conform';
import { parseTree } from './parse';
import type { Tree } from './tree';
import { validate } from './validate';

const MAX_BYTES = 1024 * 1024;
const YAML_ENDING = /\.ya?ml$/i;

function unreadable(file: string, error: unknown): Mistake {
  const code = errorCode(error);
  if (code === 'ENOENT') return { file, cause: 'It does not exist.', remedy: 'Create it, or correct the path.' };
  return { file, cause: `It cannot be read (${code}).`, remedy: "Check the path, and let the gateway's user read it." };
}

function decode(file: string, bytes: Buffer, mistakes: Mistake[]): string {
  const line = lineOfMixedEncoding(bytes);
  if (line) {
    mistakes.push({
      file,
      line,
      cause: 'The file mixes encodings.',
      remedy: 'Check its accents, and save it as UTF-8.',
    });
  }
  return decodeText(bytes).text;
}

function readText(file: string, mistakes: Mistake[]): string | undefined {
  try {
    const stats = statSync(file);
    if (stats.isFile() && stats.size <= MAX_BYTES) return decode(file, readFileSync(file), mistakes);
    mistakes.push({ file, cause: 'It is not a file of at most 1 MiB.', remedy: 'Move it out of this folder.' });
  } catch (error) {
    mistakes.push(unreadable(file, error));
  }
  return undefined;
}

/** A file's values under the schema's own keys, ready to be merged and validated. */
export function readTree(file: string, schema: z.ZodType, mistakes: Mistake[]): Tree | undefined {
  const text = readText(file, mistakes);
  const tree = text === undefined ? undefined : parseTree(file, text, mistakes);
  return tree && conform(tree, schema, mistakes);
}

/** Reads one YAML file, with every scalar as text. Throws a `ConfigError` that lists every mistake. */
export function readYaml<Schema extends z.ZodType>(file: string, schema: Schema): z.output<Schema> {
  const mistakes: Mistake[] = [];
  const tree = readTree(file, schema, mistakes);
  const value = tree && validate(tree, schema, mistakes);
  if (mistakes.length > 0) throw new ConfigError(mistakes);
  return value as z.output<Schema>;
}

function namesIn(folder: string, mistakes: Mistake[]): string[] {
  try {
    return readdirSync(folder).sort();
  } catch (error) {
    if (errorCode(error) !== 'ENOENT') mistakes.push(unreadable(folder, error));
    return [];
  }
}

/** A folder's YAML files in order of name, keyed by that name in lower case and without its ending. */
export function yamlFiles(folder: string, mistakes: Mistake[]): Map<string, string> {
  const files = new Map<string, string>();
  // Editors, macOS and Kubernetes leave hidden files beside the real ones.
  for (const entry of namesIn(folder, mistakes).filter((name) => YAML_ENDING.test(name) && !/^[.~]/.test(name))) {
    const name = entry.replace(YAML_ENDING, '').toLowerCase();
    const file = join(folder, entry);
    const twin = files.get(name);
    if (twin) mistakes.push({ file, cause: `${twin} has the same name.`, remedy: 'Keep one of the two.' });
    else files.set(name, file);
  }
  return files;
}
