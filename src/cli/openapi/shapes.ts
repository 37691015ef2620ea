import { isObject, type Json, type JsonObject } from '../../common/json';
import { objectAt, target } from './document';

/** One form that a schema allows, with its `$ref` and `allOf` worked in. */
export interface Shape {
  types?: string[];
  values?: Json[];
  maxLength?: number;
  format?: string;
  items?: Json;
  properties: Map<string, Json>;
  required: string[];
  /** It says that it takes properties which it does not list. */
  open?: boolean;
  /** A `$ref` that leads nowhere in the document. */
  lost?: string;
}

const MOST_SHAPES = 64;

const listOf = (json: Json | undefined): Json[] => (Array.isArray(json) ? json : []);

function ownShape(schema: JsonObject): Shape {
  const { type, format, maxLength, items, additionalProperties } = schema;
  return {
    types: type === undefined ? undefined : [type].flat().map(String),
    values: Array.isArray(schema.enum) ? schema.enum : schema.const === undefined ? undefined : [schema.const],
    maxLength: typeof maxLength === 'number' ? maxLength : undefined,
    format: typeof format === 'string' ? format : undefined,
    items,
    properties: new Map(Object.entries(objectAt(schema, 'properties')) as [string, Json][]),
    required: listOf(schema.required).map(String),
    open: Boolean(additionalProperties),
  };
}

function common<T>(one?: T[], other?: T[]): T[] | undefined {
  return one && other ? one.filter((value) => other.includes(value)) : (one ?? other);
}

function both(one: Shape, other: Shape): Shape {
  const properties = new Map(one.properties);
  for (const [name, schema] of other.properties) properties.set(name, { allOf: [properties.get(name) ?? {}, schema] });
  const lengths = [one.maxLength, other.maxLength].filter((length) => length !== undefined);
  return {
    types: common(one.types, other.types),
    values: common(one.values, other.values),
    maxLength: lengths.length > 0 ? Math.min(...lengths) : undefined,
    format: one.format ?? other.format,
    items: { allOf: [one.items ?? {}, other.items ?? {}] },
    properties,
    required: [...new Set([...one.required, ...other.required])],
    open: one.open || other.open,
    lost: one.lost ?? other.lost,
  };
}

/** Every form that a schema allows, and at least one. Null is left out: the gateway never writes it. */
export function shapesOf(document: JsonObject, schema: Json | undefined, within: Json[] = []): Shape[] {
  if (!isObject(schema) || within.includes(schema)) return [ownShape({})];
  const inner = (part: Json): Shape[] => shapesOf(document, part, [...within, schema]);
  const demands = listOf(schema.allOf).map(inner);
  if (typeof schema.$ref === 'string') {
    const found = target(document, schema.$ref);
    demands.push(found ? inner(found) : [{ ...ownShape({}), lost: schema.$ref }]);
  }
  for (const choices of [schema.oneOf, schema.anyOf]) {
    const shapes = listOf(choices)
      .flatMap(inner)
      .filter(({ types }) => types?.join() !== 'null');
    if (shapes.length > 0) demands.push(shapes);
  }
  return demands.reduce(
    (shapes, demand) => shapes.flatMap((one) => demand.map((other) => both(one, other))).slice(0, MOST_SHAPES),
    [ownShape(schema)],
  );
}
