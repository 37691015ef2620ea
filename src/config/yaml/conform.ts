import { z } from 'zod';
import type { Mistake } from '../config-error';
import { suggest } from '../nearest';
import { repeatedKey } from './parse';
import { entriesOf, mistakeAt, type Path, type Tree } from './tree';

type Schema = z.core.$ZodType;

/** The keys that a map may have, and the schema of any other if it may have more. */
interface Keys {
  known: Map<string, Schema>;
  other?: Schema;
}

/** The schema that meets the input, under any `.optional()`, `.default()` or `.transform()`. */
function bare(schema: Schema): Schema {
  const { innerType, in: input } = schema._zod.def as { innerType?: Schema; in?: Schema };
  const inner = innerType ?? input;
  return inner ? bare(inner) : schema;
}

function keysOf(schema: Schema): Keys | undefined {
  if (schema instanceof z.ZodObject) {
    const { shape, catchall } = schema.def;
    const known = new Map(Object.entries<Schema>(shape));
    return { known, other: catchall instanceof z.ZodNever ? undefined : catchall };
  }
  if (!(schema instanceof z.ZodRecord)) return undefined;
  const { keyType, valueType } = schema.def;
  if (!(keyType instanceof z.ZodEnum)) return { known: new Map(), other: valueType };
  return { known: new Map(keyType.options.map((key) => [String(key), valueType])) };
}

/** `hub_code`, `Hub Code` and `HUBCODE` can only mean `hubCode`. */
function folded(key: string): string {
  return key.toLowerCase().replace(/[\s_-]/g, '');
}

function conformMap(tree: Tree, { known, other }: Keys, mistakes: Mistake[], path: Path): Tree {
  const names = [...known.keys()];
  const entries = new Map<string, Tree>();
  for (const [given, value] of entriesOf(tree)) {
    const key = known.has(given) ? given : (names.find((name) => folded(name) === folded(given)) ?? given);
    const schema = known.get(key) ?? other;
    const first = entries.get(key);
    if (!schema) mistakes.push(mistakeAt(value, [...path, key], 'There is no such key.', suggest(key, names)));
    else if (first) mistakes.push(repeatedKey(first, value, [...path, key]));
    else entries.set(key, conform(value, schema, mistakes, [...path, key]));
  }
  return { place: tree.place, value: entries };
}

function conformList(tree: Tree, element: Schema, mistakes: Mistake[], path: Path): Tree {
  const { place, value } = tree;
  // One word needs no brackets. Several could be one item or a list, so validation asks for brackets.
  if (typeof value === 'string') return /^[^\s,;]+$/.test(value) ? { place, value: [tree] } : tree;
  if (!Array.isArray(value)) return tree;
  // Where empty text is a valid item, its position may count.
  const items = z.safeParse(element, '').success ? value : value.filter((item) => item.value !== '');
  return { place, value: items.map((item, at) => conform(item, element, mistakes, [...path, at])) };
}

/** Spells the keys as the schema does, and reports and drops the unknown ones. Values are checked after merging. */
export function conform(tree: Tree, schema: Schema, mistakes: Mistake[], path: Path = []): Tree {
  const expected = bare(schema);
  if (expected instanceof z.ZodArray) return conformList(tree, expected.element, mistakes, path);
  const keys = keysOf(expected);
  return keys && tree.value instanceof Map ? conformMap(tree, keys, mistakes, path) : tree;
}

/** What the schema says about the key at a path. */
export function descriptionAt(schema: Schema, [key, ...rest]: Path): string | undefined {
  if (key === undefined) return z.globalRegistry.get(schema)?.description;
  const expected = bare(schema);
  const keys = keysOf(expected);
  const next = expected instanceof z.ZodArray ? expected.element : (keys?.known.get(String(key)) ?? keys?.other);
  return next && descriptionAt(next, rest);
}
