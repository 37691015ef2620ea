import { isObject, type Json } from '../../common/json';
import { stringifyJson } from '../../match-connect/json';
import { asText } from '../../translation/fields/field-account';

/** Every value by its dotted path, so that layout and order do not count. */
function flatten(json: Json | undefined, path = ''): [string, Json][] {
  if (json === undefined) return [];
  const parts = isObject(json) || Array.isArray(json) ? Object.entries(json) : [];
  if (parts.length === 0) return path ? [[path, json]] : [];
  return parts.flatMap(([key, value]) => flatten(value, path ? `${path}.${key}` : key));
}

const shown = (value: Json | undefined): string => (value === undefined ? 'nothing' : stringifyJson(value));

function difference(path: string, expected: Json | undefined, found: Json | undefined): string {
  return `${path}: expected ${shown(expected)}, found ${shown(found)}`;
}

/** Names and JSON types count, as they do for the receiver. */
export function compareWhole(expected: Json, found: Json): string[] {
  const [wanted, given] = [new Map(flatten(expected)), new Map(flatten(found))];
  return [...new Set([...wanted.keys(), ...given.keys()])]
    .filter((path) => shown(wanted.get(path)) !== shown(given.get(path)))
    .map((path) => difference(path, wanted.get(path), given.get(path)));
}

/** YAML gives every value as text, so these are compared as text. */
export function compareFields(fields: Record<string, string>, absent: readonly string[], found: Json): string[] {
  const given = flatten(found);
  const wrong = Object.entries(fields).flatMap(([path, expected]) => {
    const value = given.find(([name]) => name.toLowerCase() === path.toLowerCase())?.[1];
    return value !== undefined && asText(value) === expected ? [] : difference(path, expected, value);
  });
  const unwanted = given.filter(([name]) =>
    absent.some((path) => `${name}.`.toLowerCase().startsWith(`${path}.`.toLowerCase())),
  );
  return [...wrong, ...unwanted.map(([name, value]) => difference(name, undefined, value))];
}
